package biofmu.cli.fit;

import static biofmu.Checks.assertRelative;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import biofmu.cli.Cli;
import biofmu.cli.loading.Components;
import biofmu.library.Catalogue;
import biofmu.model.Component;
import biofmu.scenario.ParameterSet;
import biofmu.simulation.Simulation;
import biofmu.table.ReadOptions;
import biofmu.table.Table;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FitCommandTest {
    private static final String PULSES = "fit AcetateDigester models/digesters/acetate-pulses-synthetic.csv ";

    @TempDir
    private Path folder;

    private static Object[] words(String text, Object... more) {
        return Stream.concat(Stream.of(text.split(" ")), Stream.of(more)).toArray();
    }

    /** The truth is the catalogue's defaults; the tolerances are those for this noise. */
    @Test
    void theShippedPulsesGiveBackTheirParameters() throws IOException {
        String printed = Cli.succeed(words(PULSES + "--set X2_start=0.01 --set mu2max=0.25 --set k2=4.2 --hold-back 20%"
                + " --set S2_start=0.201 --estimate X2_start=0.001:5,mu2max=0.06:1,k2=1: --out", folder));
        assertTrue(printed.contains("held back after 40 d") && printed.contains("D1 = 0.0375"), printed);
        assertFalse(printed.contains("Warning"), printed);
        Component fitted = ParameterSet.read(folder.resolve("fit-parameters.toml"))
                .applyTo(Catalogue.get("AcetateDigester"));
        assertRelative(0.9948, fitted.variable("X2_start").start(), 0.12);
        assertRelative(0.2561, fitted.variable("mu2max").start(), 0.04);
        assertRelative(5.533, fitted.variable("k2").start(), 0.02);
        assertEquals("calibrated: fitted to acetate-pulses-synthetic.csv", fitted.variable("k2").origin());
        assertEquals(0.201, fitted.variable("S2_start").start());
        assertEquals("chosen: set by the user", fitted.variable("S2_start").origin());
        Table curves = Table.read(folder.resolve("fit.csv"), ReadOptions.DEFAULT);
        assertRelative(new Simulation(fitted).get("Q"), curves.column("Q model")[0], 1e-12);
        assertTrue(Files.readString(folder.resolve("fit.html")).contains("Correlations"));
    }

    @Test
    void aUsersReactorOnAnUntidyLogInOtherUnits() throws IOException {
        var plant = new Simulation(Components.load("examples/MyReactor.java").with(Map.of("Y", 0.42, "Sin", 12.0)));
        var text = new StringBuilder("t [min];D;sugar [mg/L];X\n");
        for (int minute = 0; minute < 3000; minute += 60 + minute % 97) {
            if (minute > 0) {
                plant.advanceTo(60.0 * minute);
            }
            plant.set("D", minute < 1000 ? 0.1 : 0.2);
            text.append(minute + ";" + plant.get("D") + ";" + 1000 * plant.get("S") + ";"
                    + (minute % 3 == 0 ? plant.get("X") : "") + "\n");
        }
        Path log = Files.writeString(folder.resolve("log.csv"), text.toString().replace('.', ','));
        Cli.succeed(words("fit examples/MyReactor.java --map S=sugar --estimate Y,Sin", log,
                "--out", folder));
        Component fitted = ParameterSet.read(folder.resolve("fit-parameters.toml")).applyTo(plant.component());
        assertRelative(0.42, fitted.variable("Y").start(), 1e-6);
        assertRelative(12, fitted.variable("Sin").start(), 1e-6);
        assertTrue(fitted.variable("Sin").origin().startsWith("calibrated"));
    }

    /** At its default equilibrium the digester gives Q = k4 D1 X2, with D1 = 0.025 and X2 = 0.988779. */
    @Test
    void headingsInSmallLettersAndAnEmptyColumn() throws IOException {
        Path log = Files.writeString(folder.resolve("log.csv"), "time [d],d1,q,s2\n0,0.025,0.1,\n1,0.025,0.1,\n");
        String printed = Cli.succeed("fit", "TwoStageDigester", log, "--estimate", "k4", "--out", folder);
        assertTrue(printed.contains("left out the column 's2'"), printed);
        assertRelative(0.1 / (0.025 * 0.988779), ParameterSet.read(folder.resolve("fit-parameters.toml"))
                .applyTo(Catalogue.get("TwoStageDigester")).variable("k4").start(), 1e-4);
        Files.writeString(log, "t [h],CH4\n0,0\n10,2\n");
        assertTrue(Cli.succeed("fit", "WheyDigester", log).matches("(?s).*'t' may be a time.*T = 40.*"));
    }

    @Test
    void aFiltersSetHoldsItsOwnValuesOnly() throws IOException {
        Cli.succeed(words(PULSES + "--observer kalman --measure Q --set k2=5 --set R_Q=1e-4 --map QHat=noise-free "
                + "--estimate Q_S2 --to 20d --name Mine --out", folder));
        String set = Files.readString(folder.resolve("fit-parameters.toml"));
        assertTrue(set.contains("\"AcetateDigesterKalmanFilter\"") && set.contains("R_Q") && set.contains("Q_S2"), set);
        assertFalse(set.contains("k2"), set);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '"', value = {
        "--estimate mumax | 'mu2max'", "--estimate X2 | X2_start",
        "--estimate k2=4 | NAME=MIN:MAX", "--estimate k2=a:b | must be a number", "--map Q=gas | 'gas'",
        "--output D1 | unknown output", "--map S2in=Q | is in L/d", "--output Q,S2 | named like S2",
        "--hold-back 100% | less than the 50 d", "--hold-back 0.3 | not a duration", "--from 60d | leave no row",
        "--estimate S2in --map S2in=S2in | both fitted and", "--noise Q=0 | positive", "--map q=Q | 'Q'",
        "--observer kalman --measure S2 --map QHat=Q | S2 has no column",
        "--observer kalman --measure Q --estimate R_Q | --objective likelihood",
        "--estimate noise | not a Kalman filter", "--objective likelihood --estimate k2 | needs a Kalman filter",
        "--objective best | 'best'", "--thin Q=1d | needs an observer", "--delay Q=1d | needs an observer",
        "--observer kalman --measure Q --thin Q=Mon | need a log with dates",
        "--observer kalman --measure Q --thin Q=0d | positive", "--observer kalman --measure Q --thin q=1d | 'Q'",
        "--observer kalman --measure Q --estimate noise --objective squares | cannot tell",
        "--observer kalman --measure Q --estimate noise --starts 2 | for least squares"})
    void mistakesAreNamedAndNothingIsWritten(String options, String cause) {
        String message = Cli.refuse(words(PULSES + options + " --out", folder));
        assertTrue(message.contains(cause), message);
        assertEquals(0, folder.toFile().list().length);
    }
}
