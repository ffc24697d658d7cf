package biofmu.cli.run;

import static biofmu.Checks.assertRelative;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import biofmu.cli.Cli;
import biofmu.table.ReadOptions;
import biofmu.table.Table;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RunCommandTest {
    private static final String METHANE = "models/whey/w1-synthetic-methane.csv";

    @TempDir
    private Path folder;

    @Test
    void aScenarioGivesMetricsATableAndAPage() throws IOException {
        String printed = Cli.succeed("run", "models/hydrogen/nominal.toml", "--set", "pi.antiWindup=true", "--set",
                "pi.tOn=3000 min", "--out", folder);
        // 19.39 is a check value of an independent solver.
        assertTrue(printed.matches("(?s).*piItse +19\\.3[89].*"), printed);
        assertEquals(1001, csv().rows());
        assertEquals("1/h", csv().unit("pi.u"));
        String page = Files.readString(folder.resolve("run.html"));
        assertTrue(page.contains("<svg") && page.contains("calibrated: to the paper") && page.contains("piItse"));
    }

    @Test
    void aUsersReactorRunsAloneAndInAScenario() throws IOException {
        Files.copy(Path.of("examples/MyReactor.java"), folder.resolve("MyReactor.java"));
        Path file = Files.writeString(folder.resolve("s.toml"), "format = 1\ndescription = '<script>x'\nstop = '2 h'\n"
                + "step = '1 h'\ncomponents.tank.type = 'MyReactor.java'");
        String wired = Cli.succeed("run", file, "--out", folder);
        String alone = Cli.succeed("run", "examples/MyReactor.java", "--stop", "2h", "--step", "1h");
        assertTrue(wired.contains(alone.substring(alone.indexOf('\n'))), wired + alone);
        assertFalse(Files.readString(folder.resolve("run.html")).contains("<script>x"));
    }

    @Test
    void replayingTheSamplesOfW1GivesItsKalmanEstimate() throws IOException {
        Files.writeString(folder.resolve("p.toml"), "format = 1\ncomponent = 'WheyKalmanFilter'\nvalues = { "
                + "S1Hat_start = 24.40104, S2Hat_start = 32.57172, XhHat_start = 0.79752, XaHat_start = 0.8376, "
                + "XmHat_start = 0.36157, AHat_start = 75.63512 }");
        Cli.succeed("run", "WheyKalmanFilter", "--input", METHANE, "--parameters", folder.resolve("p.toml"), "--out",
                folder);
        // A check value of an independent solver.
        assertRelative(564.16, csv().column("AHat")[1200], 1e-4);
    }

    @Test
    void gapsHoldTheInputsAndPauseTheCorrection() throws IOException {
        Path log = Files.writeString(folder.resolve("log.csv"), """
                Time;Gas [mL/d];D1;S2
                2024-03-01 00:00;120;0,025;0,1
                2024-03-01 05:58;;0,03;
                2024-03-01 11:00;130;;
                2024-03-02 00:00;140;0,04;0,2
                """);
        assertTrue(Cli.refuse("run", "TwoStageKalmanFilter", "--input", log).contains("--map Q=COLUMN"));
        assertTrue(Cli.succeed("run", "TwoStageKalmanFilter", "--input", log, "--map", "Q=Gas")
                .contains("from mL/d to L/d: x 0.001"));
        String printed = Cli.succeed("run", "TwoStageKalmanFilter", "--input", log, "--map", "Q=gas*1e-3", "--out",
                folder);
        assertArrayEquals(new double[] {1, 0, 1, 0, 1}, csv().column("valid"));
        assertArrayEquals(new double[] {0.12, 0.12, 0.13, 0.13, 0.14}, csv().column("Q"), 1e-15);
        assertArrayEquals(new double[] {0.025, 0.03, 0.03, 0.03, 0.04}, csv().column("D1"));
        double[] acids = csv().column("S2Hat");
        double nmse = 2 * (Math.pow(acids[0] - 0.1, 2) + Math.pow(acids[4] - 0.2, 2)) / ((acids[0] + acids[4]) * 0.3);
        assertRelative(nmse, Double.parseDouble(printed.replaceFirst("(?s).*\nS2Hat +(\\S+).*", "$1")), 1e-4);
        assertTrue(printed.contains("time 0 is 2024-03-01") && printed.contains("S1in = 7.5"), printed);
    }

    /** The sensors report in different rows of the filter's period, which is 6 h. */
    @Test
    void fitAndRunGiveAFilterTheSameReadings() throws IOException {
        Path log = Files.writeString(folder.resolve("log.csv"),
                "time [h],Q,S1,S2\n0,,,0.1\n2,0.3,,\n4,,0.2,\n6,,,0.1\n8,0.4,,\n12,,,0.1\n14,,0.3,\n18,,,0.1\n");
        String options = "TwoStageDigester --observer kalman --measure Q,S1 --out " + folder;
        Cli.succeed((Object[]) ("run " + options + " --input " + log).split(" "));
        Cli.succeed((Object[]) ("fit " + options + " " + log).split(" "));
        assertArrayEquals(new double[] {0, 1, 1, 0}, csv().column("valid_Q"));
        assertArrayEquals(new double[] {0, 1, 0, 1}, csv().column("valid_S1"));
        double[] fitted = Table.read(folder.resolve("fit.csv"), ReadOptions.DEFAULT).column("S2Hat model");
        assertArrayEquals(csv().column("S2Hat"), new double[] {fitted[0], fitted[3], fitted[5], fitted[7]}, 1e-6);
        assertTrue(Math.abs(fitted[3] - fitted[0]) > 1e-3);
    }

    @Test
    void aReplayTakesAPartOfTheLog() {
        Cli.succeed("run", "WheyKalmanFilter", "--input", METHANE, "--from", "20h", "--to", "50h", "--out", folder);
        assertEquals(4, Arrays.stream(csv().column("valid")).sum());
        assertEquals(3.676, csv().column("CH4")[0]);
    }

    @Test
    void aValueThatIsSetWinsOverAColumnOfItsName() throws IOException {
        Path log = Files.writeString(folder.resolve("log.csv"), "time [h],D,Sin\n0,0.1,-0.5\n2,0.2,10\n");
        String printed = Cli.succeed("run", "HydrogenReactor", "--input", log, "--set", "D=0", "--set", "X_start=0",
                "--out", folder);
        assertTrue(printed.matches("(?s).*Sin should be >= 0, but in 1 of.*constant: D = 0\\..*"), printed);
        assertEquals(4.5, csv().column("S")[40]);
        assertTrue(Cli.refuse("run", "HydrogenReactor", "--input", log, "--set", "D=0", "--map", "D=D")
                .contains("D cannot be set"));
        assertEquals(Cli.succeed("run", "WheyKalmanFilter", "--set", "valid=false").replaceFirst("(?s)Note.*", ""),
                Cli.succeed("run", "WheyKalmanFilter", "--set", "valid=false", "--input", METHANE)
                        .replaceFirst("(?s)Note.*", ""));
    }

    @Test
    void resultsNeverReplaceTheLog() throws IOException {
        Path log = Files.copy(Path.of(METHANE), folder.resolve("run.csv"));
        assertTrue(Cli.refuse("run", "WheyDigester", "--input", log, "--out", folder).contains("would replace"));
        assertEquals(-1, Files.mismatch(log, Path.of(METHANE)));
    }

    @Test
    void aReactorsKalmanFilterIsDerivedForTheReplay() {
        String derived = Cli.succeed("run", "WheyDigester", "--observer", "kalman", "--measure", "CH4", "--set",
                "R_CH4=0.01", "--set", "P0_CH4=0.01", "--input", METHANE);
        // The catalogue's filter leaves out the biogas.
        assertEquals(Cli.succeed("run", "WheyKalmanFilter", "--input", METHANE).replaceAll("^\\w+| ", ""),
                derived.replaceAll("^\\w+| |biogas(Hat|Std) .*\\R", ""));
    }

    @Test
    void tunedGainsShowAsCalibratedInTheNextRun() throws IOException {
        String printed = Cli.succeed("tune", "models/hydrogen/nominal.toml", "--gain", "pi.kp=0.01:1,pi.ki", "--set",
                "pi.antiWindup=true", "--out", folder);
        String itse = printed.replaceFirst("(?s).*start, (\\S+) after.*", "$1");
        assertTrue(Double.parseDouble(itse) <= 19.32 && printed.contains("pi.kp ended at its upper bound"), printed);
        assertTrue(Cli.succeed("run", "models/hydrogen/nominal.toml", "--parameters",
                folder.resolve("tune-parameters.toml"), "--out", folder).matches("(?s).*piItse +" + itse + " .*"));
        assertTrue(Files.readString(folder.resolve("run.html")).contains("calibrated: tuned on piItse of nominal"));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', value = {"run none.toml | no such file", "run HydrogenReactor --set Ks=-1 | Ks must be",
        "run models/whey/dosing.toml --set dosed.pump=1 | it follows relay.u",
        "run HydrogenReactor --step 0h | above 0", "run HydrogenReactor --step 1ms | the limit is",
        "run HydrogenReactor --time-unit h | need --input",
        "run WheyLuenbergerObserver --input models/digesters/plant-log-synthetic.csv | CH4 has no column",
        "run models/whey/w1.toml --input a.csv | one component",
        "run HydrogenReactor --input " + METHANE + " | no column of the log",
        "run WheyKalmanFilter --input " + METHANE + " --map CH5=CH4 | the nearest is 'CH4'",
        "run models/cadmium/s4-s6-pi.toml --set s5Plant.muMax=1e308 | s5Plant: CadmiumReactor at 0 s",
        "tune PiController --gain kp | needs a scenario file",
        "tune models/hydrogen/nominal.toml --gain pi.bias | with its bounds"})
    void badInputLeavesNoOutput(String line, String message) {
        String said = Cli.refuse((Object[]) (line + " --out " + folder).split(" "));
        assertTrue(said.contains(message), said);
        assertEquals(0, folder.toFile().list().length);
    }

    private Table csv() {
        return Table.read(folder.resolve("run.csv"), ReadOptions.DEFAULT);
    }
}
