package biofmu.cli.run;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import biofmu.cli.Cli;
import biofmu.cli.loading.Components;
import biofmu.cli.loading.Scenarios;
import biofmu.library.observers.KalmanFilter;
import biofmu.model.Component;
import biofmu.scenario.Result;
import biofmu.scenario.Scenario;
import biofmu.scenario.SensorLog;
import biofmu.scenario.SensorLog.Delivery;
import biofmu.scenario.SensorPlayer;
import biofmu.simulation.Simulation;
import biofmu.table.ReadOptions;
import biofmu.table.Table;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Sensors at their own rates and late analyses, from logs and in scenarios. The logs' values are invented. */
class SensorsTest {
    private static final double DAY = 86_400;
    private static final Path EXAMPLE = Path.of("examples/late-analyses.toml");
    private static final String LOG = """
            time [d],Q,S2
            0,0.11,0.09
            0.25,0.12,
            0.5,,0.12
            0.75,0.13,
            1.1,0.12,0.13
            1.2,0.14,
            2.5,0.13,
            4,0.12,
            """;

    @TempDir
    private Path folder;

    @Test
    void eachReadingCountsOnceWhateverTheOtherSensorDoes() throws IOException {
        String told = Cli.succeed(replay(LOG));
        assertEquals(List.of(0, 1, 3, 5, 10, 16), raised("valid_Q"));
        assertEquals(List.of(0, 2, 5), raised("valid_S2"));
        assertTrue(told.contains("2 readings of Q share a sample") && told.contains("1 reading of S2 lies between"),
                told);
        var filter = new Simulation(filter());
        double[] gas = {0.11, 0.12, 0, 0.13, 0, 0.13, 0, 0, 0, 0, 0.13, 0, 0, 0, 0, 0, 0.12};
        double[] acids = Arrays.copyOf(new double[] {0.09, 0, 0.12, 0, 0, 0.13}, gas.length);
        for (int k = 0; k < gas.length; k++) {
            Map.of("Q", gas[k], "S2", acids[k]).forEach((sensor, value) -> {
                filter.set(sensor, value);
                filter.set("valid_" + sensor, Math.signum(value));
            });
            filter.advanceTo((k + 1) * DAY / 4);
            assertEquals(filter.get("S2Hat"), column("S2Hat")[k], 1e-8);
        }
    }

    @Test
    void aSlowSecondSensorHelps() throws IOException {
        Result plant = Scenarios.load(EXAMPLE.toString()).run();
        var log = new StringBuilder("time [d],Q,S2,truth\n");
        double[] acids = plant.values("plant.S2");
        double[] gas = plant.values("plant.Q");
        IntStream.range(0, acids.length).forEach(k -> log.append(k / 4.0 + "," + gas[k] + ","
                + (k % 28 == 0 ? acids[k] : "") + "," + acids[k] + "\n"));
        double[] errors = new double[2];
        for (int i = 0; i < 2; i++) {
            String told = Cli.succeed(replay(log.toString(), "--drift", "S1in", "--map", "S2Hat=truth", "--set",
                    i == 0 ? "valid_S2=false" : "D2=0"));
            errors[i] = Double.parseDouble(told.replaceFirst("(?s).*?\nS2Hat +(\\S+).*", "$1"));
        }
        assertEquals(241, raised("valid_Q").size());
        assertTrue(errors[1] < errors[0], Arrays.toString(errors));
    }

    /** The last analysis lies between samples, and so needs one more slot of history than its delay. */
    @ParameterizedTest
    @CsvSource({"2d, 8", "1.95d, 8", "1h, 1"})
    void lateAnalysesEndAsPromptOnesDo(String delay, int first) throws IOException {
        Cli.succeed(replay(LOG, "--max-age", "1d"));
        double[] prompt = column("S2Hat");
        String told = Cli.succeed(replay(LOG, "--delay", "S2=" + delay));
        assertFalse(told.contains("Warning"), told);
        assertEquals(first, raised("valid_S2").get(0));
        assertEquals(prompt[16], column("S2Hat")[16], 1e-8);
        assertTrue(Math.abs(prompt[2] - column("S2Hat")[2]) > 1e-4);
        String page = Files.readString(folder.resolve("run.html"));
        assertTrue(page.contains("\"readings\" data-style=\"points\" data-x=\"[0,0.5,1.1]\"")
                && page.contains("95 % of readings"));
    }

    @Test
    void aScenarioAndAPlayerReadALogAsRunDoes() throws IOException {
        Cli.succeed(replay(LOG, "--delay", "S2=2d"));
        Result result = Scenarios.load(Files.writeString(folder.resolve("logged.toml"), """
                format = 1
                stop = "4 d"
                step = "2 h"
                record = "6 h"
                sensors = [{ to = "Q", file = "log.csv", column = "Q" },
                           { to = "S2", file = "log.csv", column = "S2", delay = "2 d" }]
                [components.filter]
                type = "TwoStageDigester"
                observer = { kind = "kalman", measure = ["Q", "S2"] }
                set = { samplePeriod = "6 h" }
                """).toString()).run();
        assertArrayEquals(column("S2Hat"), result.aligned("S2Hat"), 1e-8);

        Table log = Table.read(folder.resolve("log.csv"), ReadOptions.DEFAULT);
        double[] seconds = Arrays.stream(log.column("time")).map(day -> day * DAY).toArray();
        var run = new Simulation(result.scenario().instance("filter").component());
        new SensorPlayer(run, List.of(SensorLog.of("Q", seconds, log.column("Q"), 0),
                SensorLog.of("S2", seconds, log.column("S2"), 2 * DAY))).advanceTo(4.1 * DAY);
        assertEquals(column("S2Hat")[16], run.get("S2Hat"), 1e-8);
    }

    @Test
    void columnsOfFlagsAndAgesBelongToTheirRows() throws IOException {
        String told = Cli.succeed(replay("""
                time [d],Q,S2,valid_S2,age_S2 [d]
                0,0.11,9,0,
                3,0.11,0.1,1,0.5
                4,0.11,0.1,1,3
                5,0.11,0.1,1,4.5
                """, "--max-age", "1d"));
        assertEquals(List.of(12, 16, 20), raised("valid_S2"));
        assertEquals(DAY / 2, column("age_S2")[12]);
        assertTrue(told.contains("left out 1 reading of S2"), told);
        assertEquals(1, told.lines().filter(line -> line.startsWith("Warning")).count(), told);
        assertTrue(told.contains("the first of 2 such warnings"), told);
    }

    @Test
    void analysesOfDifferentTimesThatArriveTogetherTakeTurns() {
        var log = new SensorLog("S2", new double[] {30, 0, 2}, new double[] {48, 50, 50}, new double[] {7, 1, 3});
        assertEquals(List.of(new Delivery(5, 2, 49, 2), new Delivery(6, 7, 30, 1)), log.deliveries(10, true));
    }

    @ParameterizedTest
    @CsvSource({"SEQUENTIAL, 6, 2 d, 8", "PARALLEL, 2, 2 d, 8", "SEQUENTIAL, 3, 7.1 d, 29", "PARALLEL, 6, 0 d, 0",
        "SEQUENTIAL, 6, 3.5 d, 14", "PARALLEL, 6, 6 h, 1"})
    void aDrawnSensorDeliversEachValueLate(Scenario.Coupling coupling, int hours, String delay, int lag)
            throws IOException {
        Result result = Scenarios.load(example("delay = \"2 d\"", "first = \"1 d\"\ndelay = \"" + delay + "\""))
                .withCoupling(coupling).withTimes(30 * DAY, hours * 3600).withRecordInterval(DAY / 4).run();
        for (int k = 0; k <= 120; k++) {
            boolean due = k - lag >= 4 && (k - lag - 4) % 14 == 0;
            assertEquals(due ? 1 : 0, result.aligned("filter.valid_S2")[k]);
            if (due) {
                assertEquals(result.values("plant.S2")[k - lag], result.aligned("filter.S2")[k]);
            }
        }
        assertEquals(DAY, result.readings().get(result.scenario().port("filter.S2")).times()[0]);
        assertEquals(List.of(), result.warnings());
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', value = {
        "--delay S2 | SENSOR=DURATION", "--delay S2=soon | --delay S2:", "--delay S2=-1d | 0 or more",
        "--delay S3=1d | unknown sensor", "--delay S2=1d,S2=2d | twice", "--delay S2=2d --max-age 1d | less than",
        "--delay S2=2d --set valid=true | flag is set", "--max-age 1d --set age_S2=1h | use --delay"})
    void badDelaysAreRefused(String options, String cause) throws IOException {
        String message = Cli.refuse(replay(LOG, options.split(" ")));
        assertTrue(message.contains(cause), message);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', value = {
        "run TwoStageDigester --observer luenberger --measure Q --bias Q | need --observer kalman",
        "export TwoStageDigester --observer sliding-mode --measure Q --delay Q=1d | with --observer kalman",
        "run TwoStageDigester --observer kalman --measure Q --delay Q=1d | needs --input",
        "describe TwoStageKalmanFilter --delay Q=1d | no input age_Q",
        "describe TwoStageDigester --delay Q=1d | no observer",
        "run examples/late-analyses.toml --step 4h | multiple of the step",
        "run examples/late-analyses.toml --set filter.valid_S2=true | it follows plant.S2"})
    void optionsThatCannotApplyAreRefused(String command, String cause) {
        String message = Cli.refuse((Object[]) command.split(" "));
        assertTrue(message.contains(cause), message);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', value = {
        "3.5 d | 3.4 d | no multiple", "\"filter.S2\" | \"filter.D1\" | no sensor of a Kalman filter",
        "of = \"plant.Q\" | of = \"plant.S1\" | is in g/L", "of = \"plant.Q\" | # | needs 'of'",
        "\"kalman\" | \"luenberger\" | kind must be", "drift = | max-age = \"1 d\", drift = | less than",
        "samplePeriod = \"6 h\" | age_S2 = 1 | already gets its value", "\"2 d\" | \"-2 d\" | not be negative",
        "drift = \"S1in\" | bias = \"X1\" | not measured"})
    void badSensorTablesAreRefused(String right, String wrong, String cause) throws IOException {
        String message = Cli.refuse("run", example(right, wrong));
        assertTrue(message.contains(cause), message);
    }

    @Test
    void anObserverWithoutFlagsHoldsItsReadings() throws IOException {
        String told = Cli.succeed("run", "TwoStageDigester", "--observer", "luenberger", "--measure", "Q", "--input",
                Files.writeString(folder.resolve("log.csv"), LOG), "--step", "6h", "--out", folder);
        assertArrayEquals(new double[] {0.11, 0.12, 0.12, 0.13, 0.13, 0.14}, Arrays.copyOf(column("Q"), 6));
        assertTrue(told.contains("Q has no reading in 1 of 8 rows"), told);
    }

    private static Component filter() {
        return KalmanFilter.of("Filter", Components.load("TwoStageDigester"), List.of("Q", "S2"))
                .with(Map.of("samplePeriod", DAY / 4));
    }

    private String example(String text, String replacement) throws IOException {
        return Files.writeString(folder.resolve("changed.toml"), Files.readString(EXAMPLE).replace(text, replacement))
                .toString();
    }

    private Object[] replay(String log, String... options) throws IOException {
        return Stream.concat(Stream.of("run", "TwoStageDigester", "--observer", "kalman", "--measure", "Q,S2", "--set",
                "samplePeriod=6h", "--input", Files.writeString(folder.resolve("log.csv"), log), "--out", folder),
                Stream.of(options)).toArray();
    }

    private double[] column(String name) {
        return Table.read(folder.resolve("run.csv"), ReadOptions.DEFAULT).column(name);
    }

    private List<Integer> raised(String flag) {
        double[] values = column(flag);
        return IntStream.range(0, values.length).filter(k -> values[k] == 1).boxed().toList();
    }
}
