package biofmu.cli.fit;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import biofmu.cli.Cli;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.List;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ObserverScoresCommandTest {
    private static final String FILTER = "--observer kalman --measure S2 --bias S2 --set samplePeriod=1d ";
    private static final int DAYS = 56;
    private static final double[] ACIDS = new Random(1).doubles(DAYS, 3, 4).toArray();

    @TempDir
    Path folder;

    private Path log(String name, String headings, IntFunction<String> cells) throws IOException {
        return Files.write(folder.resolve(name + ".csv"), Stream.concat(Stream.of("date," + headings),
                IntStream.range(0, DAYS)
                        .mapToObj(day -> LocalDate.of(2024, 1, 1).plusDays(day) + "," + cells.apply(day))).toList());
    }

    private String fit(String options, Object... more) {
        return Cli.succeed(Stream.of(new Object[] {"fit", "TwoStageDigester"}, more, options.split(" "),
                new Object[] {"--out", folder.resolve("out")}).flatMap(Stream::of).toArray());
    }

    private List<String> lines(String file) throws IOException {
        return Files.readAllLines(folder.resolve("out").resolve(file)).stream().map(line -> line.replace("\"", ""))
                .toList();
    }

    @Test
    void theTunedSetGivesTheSameScoresAgain() throws IOException {
        Path log = log("plant", "S2", day -> "" + ACIDS[day]);
        String options = FILTER + "--thin S2=Mon,Thu --delay S2=2d --hold-back 14d";
        String text = fit(options + " --set Q_X1=1e-9 --estimate noise", log);
        assertTrue(text.contains("Gaussian score") && text.contains("On the 14 held-back readings of S2"), text);
        assertTrue(lines("fit-estimates.csv").stream().noneMatch(line -> line.startsWith("Q_X1,")));
        assertEquals(16, lines("fit-predictions.csv").stream().filter(line -> "1".equals(line.split(",")[3])).count());
        List<String> scores = lines("fit-baselines.csv");
        assertEquals(1 + 2 * 5, scores.size());
        Path set = Files.copy(folder.resolve("out/fit-parameters.toml"), folder.resolve("tuned.toml"));
        assertTrue(Files.readString(set).matches("(?s).*calibrated.*\\[values].*R_S2 = \\d.*"), Files.readString(set));
        fit(options, log, "--parameters", set);
        assertEquals(scores, lines("fit-baselines.csv"));
    }

    @Test
    void aSensorFromACounterLooksAheadUnlessItIsDelayed() throws IOException {
        Path log = log("plant", "Q [L]", day -> "" + 0.11 * day);
        String options = "--observer kalman --measure Q --counter Q";
        fit(options, log);
        assertTrue(String.join(" ", lines("fit.html")).contains("--delay of 24 h"));
        fit(options + " --delay Q=1d", log);
        assertTrue(lines("fit.html").stream().noneMatch(line -> line.contains("sees ahead")));
    }

    @Test
    void aReadingWithAnAgeIsScoredAtTheTimeItWasDrawn() throws IOException {
        fit(FILTER + "--delay S2=2d", log("drawn", "D1,S2", day -> "0.04," + (day % 7 == 1 ? ACIDS[day] : "")));
        List<String> expected = lines("fit-predictions.csv");
        fit(FILTER + "--max-age 2d", log("arrived", "D1,S2,age_S2 [s]",
                day -> "0.04," + (day % 7 == 3 ? ACIDS[day - 2] + ",172800" : ",")));
        assertEquals(1 + 8, expected.size());
        assertEquals(expected, lines("fit-predictions.csv"));
    }

    @Test
    void analysesThatTheObserverDoesNotReadStillServeTheBaselines() throws IOException {
        IntFunction<String> cells = day -> "1," + day;
        fit("--observer kalman --measure Q --set samplePeriod=1d --output S2Hat --thin S2=7d --delay S2=1d "
                + "--hold-back 7d", log("a", "Q,S2", cells), log("b", "Q,S2", cells));
        // The held analysis of a ramp is 1 to 7 behind.
        String row = lines("fit-baselines.csv").stream()
                .filter(line -> line.startsWith("all,S2,held back,held analysis,14,")).findFirst().orElseThrow();
        assertEquals(Math.sqrt(140 / 7.0), Double.parseDouble(row.split(",")[5]), 1e-6);
    }
}
