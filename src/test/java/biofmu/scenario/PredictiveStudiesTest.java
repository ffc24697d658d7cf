package biofmu.scenario;

import static biofmu.Checks.assertRelative;
import static biofmu.scenario.Studies.DAY;
import static biofmu.scenario.Studies.HOUR;
import static biofmu.scenario.Studies.at;
import static biofmu.scenario.Studies.loop;
import static biofmu.scenario.Studies.over;
import static biofmu.scenario.Studies.run;
import static org.junit.jupiter.api.Assertions.assertEquals;

import biofmu.cli.loading.Scenarios;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The figures on predictive control in the pages of the hydrogen and digester studies. */
class PredictiveStudiesTest {
    private static final Path GAS_FILE = Path.of("models/digesters/predictive-gas.toml");
    private static final Scenario GAS = Scenarios.load(GAS_FILE.toString());
    private static final Scenario SUBSTRATE = Scenarios.load("models/hydrogen/predictive-substrate.toml");
    private static final Map<String, Double> SPEEDS = Map.of("nominal", 1.0, "slow", 0.8, "fast", 1.2);
    private static final Map<String, Double> NO_LIMIT = Map.of("predictive.S2max", 100.0);

    @ParameterizedTest
    @CsvSource({"nominal, 19.28, 19.28, 0.5, 5513, 5513", "fast, 0.1527, 28.51, 0.469, 3220, 3427",
        "slow, 7416, 7432, 0.524, 7723, 7458"})
    void onlyTheFilterRemovesTheOffset(String plant, double itse, double bareItse, double bareSubstrate,
            double hydrogen, double bareHydrogen) {
        Result result = run(on("hydrogen", plant, SUBSTRATE));
        assertRelative(itse, result.metric("filteredItse"), 1e-3);
        assertEquals(0.5, result.metric("filteredSubstrate"), 1e-4);
        assertRelative(hydrogen, result.metric("filteredHydrogen"), 1e-3);
        assertRelative(bareItse, result.metric("bareItse"), 1e-3);
        assertEquals(bareSubstrate, result.metric("bareSubstrate"), 1e-3);
        assertRelative(bareHydrogen, result.metric("bareHydrogen"), 1e-3);
        assertEquals(1, over(result, "filtered.converged", 50 * HOUR, 249 * HOUR).getMin());
    }

    @ParameterizedTest
    @CsvSource({
        "nominal, predictive, 170.7, .428, 5.25, .803", "nominal, pi, 170.7, .428, 4.5, .800",
        "nominal, constant, 170.8, .428, 4.5, .800", "nominal, seeker, 165.4, .440, 67, 1.202",
        "slow, predictive, 136.5, .343, 5.5, .847", "slow, pi, 136.7, .343, 4.25, .826",
        "slow, constant, 136.9, .344, 4.75, 1.299", "slow, seeker, 135.6, .351, 56, 1.217",
        "fast, predictive, 203.8, .512, 5.5, .803", "fast, pi, 204.7, .514, 7.5, .800",
        "fast, constant, 184.2, .462, , .578", "fast, seeker, 184.5, .529, 116.25, 1.185"})
    void mostGasWithTheAcidsLimited(String plant, String law, double gas, double flow, Double day, double acids) {
        Result result = run(loop(on("digesters", plant, GAS), law + "Gas"));
        assertEquals(gas, result.metric(law + "Gas"), 0.06);
        assertEquals(flow, lateFlow(result, law), 1e-3);
        assertEquals(acids, peakAcids(result, law), 1e-3);
        // Both growth rates scale alike, so the static peak does too.
        double enough = 0.9 * 0.44308 * SPEEDS.get(plant);
        double from = 400.25;
        while (at(result, law + "Plant.Q", (from - 0.25) * DAY) >= enough) {
            from -= 0.25;
        }
        assertEquals(day == null ? 400.25 : day, from);
    }

    /** The flows are those of {@code steady}, at the limit and at the peak. */
    @Test
    void itSettlesAtTheBestSteadyState() {
        assertEquals(0.428418, lateFlow(predictive("nominal", Map.of()), "predictive"), 1e-4);
        Result free = predictive("nominal", NO_LIMIT);
        assertEquals(0.44308, lateFlow(free, "predictive"), 1e-4);
        assertEquals(176.4, free.metric("predictiveGas"), 0.06);
    }

    @Test
    void aWrongModelMissesThePeakAndNeedsTheAcidsMeasured() {
        assertEquals(0.519, lateFlow(predictive("fast", NO_LIMIT), "predictive"), 1e-3);
        assertEquals(0.928, peakAcids(predictive("slow", Map.of("filter.valid_S2", 0.0)), "predictive"), 1e-3);
    }

    @ParameterizedTest
    @CsvSource({"1, .403", "3, .428", "5, .438", "10, .443"})
    void aShortHorizonStopsShortOfThePeak(int horizon, double flow, @TempDir Path folder) throws IOException {
        Path file = Files.writeString(folder.resolve("short.toml"), Files.readString(GAS_FILE)
                .replace("horizon = 20", "horizon = " + horizon).replace("parameters = ", "# "));
        Result result = run(loop(Scenarios.load(file.toString()).with(NO_LIMIT), "predictiveGas"));
        assertEquals(flow, lateFlow(result, "predictive"), 1e-3);
    }

    private static Result predictive(String plant, Map<String, Double> values) {
        return run(loop(on("digesters", plant, GAS).with(values), "predictiveGas"));
    }

    private static Scenario on(String study, String plant, Scenario scenario) {
        return "nominal".equals(plant) ? scenario
                : ParameterSet.read(Path.of("models", study, "parameters", plant + "-plant.toml")).applyTo(scenario);
    }

    private static double lateFlow(Result result, String law) {
        return over(result, law + "Plant.Q", 348 * DAY, 400 * DAY).getAverage();
    }

    private static double peakAcids(Result result, String law) {
        return over(result, law + "Plant.S2", 0, 400 * DAY).getMax();
    }
}
