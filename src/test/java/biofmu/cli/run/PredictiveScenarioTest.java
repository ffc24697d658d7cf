package biofmu.cli.run;

import static biofmu.Checks.assertRefused;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import biofmu.cli.loading.Scenarios;
import biofmu.model.Component;
import biofmu.scenario.Scenario;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The key {@code predictive}, and the example's loop of a filter, a controller and a plant that differs. */
class PredictiveScenarioTest {
    private static final Path EXAMPLE = Path.of("examples/offset-free.toml");
    private static final String DRIFT = "drift = \"mumax\"";
    private static final String WIRE = "\"filter.mumaxHat -> controller.mumax\",";

    @TempDir
    private Path folder;

    /** The example, with each of these texts replaced by the one after it. */
    private Scenario variant(String... changes) throws IOException {
        String text = Files.readString(EXAMPLE);
        for (int i = 0; i < changes.length; i += 2) {
            assertTrue(text.contains(changes[i]), changes[i]);
            text = text.replace(changes[i], changes[i + 1]);
        }
        Files.copy(EXAMPLE.resolveSibling("MyReactor.java"), folder.resolve("MyReactor.java"));
        return Scenarios.load(Files.writeString(folder.resolve("variant.toml"), text).toString());
    }

    private Component controller(String keys) throws IOException {
        return Scenarios.load(Files.writeString(folder.resolve("alone.toml"), """
                format = 1
                stop = "1 d"
                step = "6 h"
                [components.controller]
                type = "TwoStageDigester"
                """ + keys).toString()).instances().get(0).component();
    }

    @Test
    void aDriftRemovesTheOffset() {
        assertEquals(0, Scenarios.load(EXAMPLE.toString()).run().metric("offset"), 1e-4);
    }

    @ParameterizedTest
    @CsvSource({"'bias = \"S\"'", "'bias = \"S\", log-scale = \"S\"'"})
    void soDoesABias(String keys) throws IOException {
        assertEquals(0, variant(DRIFT, keys, WIRE, "\"filter.SBiasHat -> controller.SBias\",").run()
                .metric("offset"), 1e-4);
    }

    @Test
    void withoutEitherTheOffsetStays() throws IOException {
        double offset = variant(", " + DRIFT, "", WIRE, "").run().metric("offset");
        assertTrue(offset > 0.1, "offset " + offset);
    }

    /** One drift cannot explain two sensors. */
    @ParameterizedTest
    @CsvSource({"'', 0.1, 1", "', bias = \"CO2\"', 0, 1e-4"})
    void aSecondSensorNeedsASecondCorrection(String bias, double least, double most) throws IOException {
        double offset = variant("measure = \"S\"", "measure = [\"S\", \"CO2\"]" + bias, WIRE,
                WIRE + "\"plant.CO2 -> filter.CO2\",").run().metric("offset");
        assertTrue(offset >= least && offset < most, "offset " + offset);
    }

    @Test
    void everyKeyShowsInTheController() throws IOException {
        Files.writeString(folder.resolve("fitted.toml"), """
                format = 1
                component = "TwoStageDigester"
                provenance = "calibrated"
                [values]
                S1in = 9
                """);
        Component controller = controller("""
                parameters = "fitted.toml"
                set = { S2max = 5 }
                [components.controller.predictive]
                by = ["D1", "D2"]
                maximize = "Q"
                keep = { S2 = { max = 4 }, S1 = { min = 0.5, max = 3 } }
                horizon = 7
                drift = "S1in"
                drift-factor = "D1"
                bias = ["S2"]
                log-scale = "S2"
                """);
        assertTrue(controller.description().startsWith("Maximizes Q of TwoStageDigester by D1, D2, with limits on S2, "
                + "S1, looking 7 samples"), controller.description());
        Map.of("S2max", 5.0, "S1min", 0.5, "S1max", 3.0, "S1in", 9.0, "D1Factor", 1.0)
                .forEach((name, value) -> assertEquals(value, controller.variable(name).start(), name));
        assertEquals("1", controller.variable("S2Bias").unit().toString());
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '"', value = {"true | must be a table", "{ track = 'Q' } | needs 'by'",
        "{ by = 'D1' } | either 'track' or 'maximize'", "{ by = 'D1', track = 'Q', maximize = 'Q' } | either 'track'",
        "{ by = 1, track = 'Q' } | by must be text", "{ by = 'D1', track = ['Q'] } | track must be text",
        "{ by = 'D1', track = 'q' } | the nearest is", "{ by = 'D1', track = 'Q', horizont = 5 } | 'horizon'",
        "{ by = 'D1', track = 'Q', horizon = 2.5 } | whole number", "{ by = 'D1', track = 'Q', horizon = 0 } | 1 to",
        "{ by = 'D1', track = 'Q', horizon = 4294967297 } | whole number",
        "{ by = 'D1', track = 'Q', keep = 'S2=:4' } | keep = { X = { max = 4 }",
        "{ by = 'D1', track = 'Q', keep = { S2 = 4 } } | keep = { X = { max = 4 }",
        "{ by = 'D1', track = 'Q', keep = { S2 = {} } } | at least one",
        "{ by = 'D1', track = 'Q', keep = { S2 = { maxi = 4 } } } | 'max'",
        "{ by = 'D1', track = 'Q', keep = { S2 = { max = nan } } } | finite",
        "{ by = 'D1', track = 'Q', keep = { S2 = { min = 3, max = 1 } } } | no lower limit above"})
    void aMistakeIsNamedWithItsLine(String table, String cause) {
        assertRefused(() -> controller("predictive = " + table), "line 6: ", cause);
    }

    @Test
    void aComponentIsNotBothFilterAndController() {
        assertRefused(() -> controller("""
                predictive = { by = "D1", track = "Q" }
                observer = { kind = "kalman", measure = "Q" }
                """), "'observer' or 'predictive', not both");
    }
}
