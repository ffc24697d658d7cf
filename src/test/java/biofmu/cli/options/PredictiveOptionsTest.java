package biofmu.cli.options;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import biofmu.cli.Cli;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PredictiveOptionsTest {
    private static final String CONTROLLER = "TwoStageDigester --predictive --by D1 --maximize Q ";

    @TempDir
    private Path folder;

    private static Object[] words(String line) {
        return line.split(" +");
    }

    private static void assertRows(String listing, String... rows) {
        for (String row : rows) {
            assertTrue(listing.replaceAll(" +", " ").lines().anyMatch(line -> line.startsWith(row)), row + listing);
        }
    }

    @Test
    void everyOptionShowsInTheController() {
        assertRows(Cli.succeed(words("describe TwoStageDigester --predictive --by D1,D2 --track Q --horizon 7 "
                + "--keep S2=:4,S1=0.5:3 --keep X2=0.1: --drift S1in --drift-factor D1 --bias S2 --log-scale S2")),
                "TwoStageDigesterPredictiveController: Holds Q of TwoStageDigester at a set point by D1, D2, with "
                + "limits on S2, S1, X2, looking 7 samples ahead", "S2max 4 ", "S1min 0.5 ", "S1max 3 ", "X2min 0.1 ",
                "D1Factor 1 ", "S2Bias 0 1 ", "D2max ", "setPoint ");
    }

    @Test
    void valuesGoToTheReactorOrToTheController() throws IOException {
        Path set = Files.writeString(folder.resolve("tuned.toml"), """
                format = 1
                component = "TwoStageDigesterPredictiveController"
                provenance = "chosen"
                [values]
                moveWeight = 7
                """);
        assertRows(Cli.succeed(words("describe " + CONTROLLER + "--name Feeder --parameters " + set
                + " --set D1=0.07 --set S2_start=0.9 --set X2=0.25 --set D1max=0.3 --set samplePeriod=1d")),
                "Feeder: Maximizes Q", "moveWeight 7 ", "D10 0.07 ", "S2 0.9 ", "X2 0.25 ", "D1max 0.3 ",
                "samplePeriod 86400 ");
    }

    /** The first move is from IPOPT. */
    @Test
    void runTakesTheSamples() throws IOException {
        Cli.succeed(words("run examples/MyReactor.java --predictive --by D --track S --set setPoint=1 --set Dmax=0.4 "
                + "--set samplePeriod=0.5h --step 0.5h --stop 1h --out " + folder));
        List<String> rows = Files.readAllLines(folder.resolve("run.csv"));
        assertTrue(rows.get(0).split(",")[1].matches("\"?D\\b.*"), rows.get(0));
        assertEquals(0.056484, Double.parseDouble(rows.get(1).split(",")[1]), 1e-4);
    }

    @Test
    void modelicaIsRefusedWithAdvice() {
        Path out = folder.resolve("out");
        assertTrue(Cli.refuse(words("export " + CONTROLLER + "--modelica --out " + out)).contains("use its FMU"));
        assertFalse(Files.exists(out));
    }

    @Test
    void theOptionsAreForOneReactor() {
        for (String option : List.of("--predictive", "--keep S=:1", "--horizon 5", "--by D", "--track S")) {
            assertTrue(Cli.refuse(words("run examples/late-analyses.toml " + option)).contains("'predictive'"));
            assertTrue(Cli.refuse(words("export WheyDigester HydrogenReactor " + option)).contains("one component"));
        }
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', value = {"--predictive --track Q | needs --by", "--predictive --by D1 | either --track",
        "--predictive --by D1 --track Q --maximize Q | either --track", "--by D1 --track Q | need --predictive",
        "--linearize S2 --by D1 --horizon 5 | need --predictive", "--by D1 | needs --linearize OUTPUT or --predictive",
        "--linearize S2 --by D1,D2 | moves one input", "--linearize S2 --by D1 --drift S1in | need --observer or",
        "--predictive --by D1,D1 --track Q | named once", "--predictive --by d1 --track Q | the nearest is",
        "--predictive --by D1 --track q | the nearest is", "--predictive --by S1 --track Q | not a Real input"})
    void aWrongCombinationIsNamed(String options, String cause) {
        String message = Cli.refuse(words("describe TwoStageDigester " + options));
        assertTrue(message.contains(cause), message);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', value = {"--linearize S2 | --linearize or --predictive",
        "--observer kalman --measure Q | --observer or --predictive", "--measure Q | --measure needs --observer",
        "--fast-bias Q | need --observer kalman", "--keep S2 | such as X=:4", "--keep S2=4 | such as X=:4",
        "--keep S2<4 | such as X=:4", "--keep S2=1:2:3 | such as X=:4", "--keep =:4 | such as X=:4",
        "--keep S2=:0,5 | such as X=:4", "--keep S2=: | at least one", "--keep S2=3:1 | the lower first",
        "--keep S2=:4g/L | no unit", "--keep S2=:NaN | must be a number", "--keep S2=1e999: | at least one",
        "--keep S2=:4,S2=1: | twice", "--keep s2=:4 | the nearest is", "--keep D1=0:1 | D1min and D1max",
        "--horizon 0 | 1 to 2000", "--horizon 2001 | 1 to 2000", "--horizon 5d | whole number of sample periods",
        "--drift D1 | give it a drift factor", "--bias D2 | neither a state", "--log-scale q | the nearest is",
        "--set D1min=1 --set D1max=0.5 | D1min must not exceed D1max", "--set setPoint=1 | setPoint"})
    void aWrongAdditionIsNamed(String options, String cause) {
        String message = Cli.refuse(words("describe " + CONTROLLER + options));
        assertTrue(message.contains(cause), message);
    }
}
