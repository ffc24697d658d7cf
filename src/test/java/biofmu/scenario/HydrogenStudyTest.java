package biofmu.scenario;

import static biofmu.Checks.assertRelative;
import static biofmu.scenario.Studies.HOUR;
import static biofmu.scenario.Studies.at;
import static biofmu.scenario.Studies.everySo;
import static biofmu.scenario.Studies.load;
import static biofmu.scenario.Studies.loop;
import static biofmu.scenario.Studies.run;
import static biofmu.scenario.Studies.swingAfter;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import biofmu.scenario.Scenario.Coupling;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Check values of an independent solver (RK4 at 0.025 h), except where the paper is named. */
class HydrogenStudyTest {
    private static final Scenario NOMINAL = load("hydrogen/nominal");
    private static final Map<String, Double> ANTI_WINDUP = Map.of("glc.antiWindup", 1.0, "pi.antiWindup", 1.0);

    @Test
    void openLoop() {
        Result result = run(load("hydrogen/open-loop"));
        assertRelative(6.153, result.metric("peakSubstrate"), 1e-3);
        assertRelative(result.metric("peakSubstrate"), at(result, "S", 16.9 * HOUR), 1e-5);
        assertRelative(1.1945, at(result, "S", 50 * HOUR), 1e-3);
        assertEquals(0.9590, at(result, "S", 250 * HOUR), 1e-3);
        assertRelative(6.3281, at(result, "X", 250 * HOUR), 1e-3);
        assertRelative(2921.1, result.metric("hydrogenHeld"), 1e-3);
        assertRelative(21963, result.metric("hydrogenFormed"), 1e-3);
    }

    @ParameterizedTest
    @CsvSource({
        "nominal, 0, glc, 20.48, 0.4949, 5571", "nominal, 1, glc, 19.93, 0.4962, 5556",
        "nominal, 0, pi, 25.97, 0.5, 5514", "nominal, 1, pi, 19.39, 0.5, 5513", "nominal, 0, nc, 58.77, 0.5256, 5242",
        "fast-plant, 0, glc, 22.67, 0.4772, 3381", "fast-plant, 1, glc, 22.57, 0.4773, 3381",
        "fast-plant, 0, pi, 0.514, 0.5, 3220", "fast-plant, 1, pi, 0.415, 0.5, 3220",
        "fast-plant, 0, nc, 7224, 0, 20414",
        "slow-plant, 0, glc, 7551, 0.4447, 8502", "slow-plant, 1, glc, 7420, 0.5111, 7585",
        "slow-plant, 0, pi, 9651, 0.5, 8927", "slow-plant, 1, pi, 7416, 0.5, 7723",
        "slow-plant, 0, nc, 8678, 0.7030, 5848"})
    void closedLoop(String plant, int antiWindup, String law, double itse, double substrate, double hydrogen) {
        Result result = run(loop(load("hydrogen/" + plant).with(antiWindup == 1 ? ANTI_WINDUP : Map.of()),
                law + "Itse"));
        assertRelative(itse, result.metric(law + "Itse"), 0.02);
        assertEquals(substrate, at(result, law + "Plant.S", 250 * HOUR), 1e-3);
        assertRelative(hydrogen, at(result, law + "Plant.H2", 250 * HOUR), 1e-3);
    }

    @Test
    void thePapersNinetyPercentHoldForTheInventoryOnly() {
        Result plain = run(NOMINAL);
        assertRelative(5545, plain.metric("glcHydrogen"), 0.01);
        assertEquals(1.907, plain.metric("heldOverOpenLoop"), 1e-3);
        Result result = run(NOMINAL.with(ANTI_WINDUP));
        assertEquals(1.902, result.metric("heldOverOpenLoop"), 1e-3);
        assertEquals(1.031, result.metric("formedOverOpenLoop"), 1e-3);
        assertRelative(22640, at(result, "glcPlant.H2cum", 250 * HOUR), 1e-3);
    }

    @Test
    void theInoculumHardlyMattersButTheDilutionDoes() {
        Scenario open = load("hydrogen/open-loop");
        assertEquals(2, Math.abs(run(open.with(Map.of("X_start", 0.01))).metric("hydrogenHeld")
                - run(open.with(Map.of("X_start", 1.0))).metric("hydrogenHeld")), 0.5);
        assertRelative(2801, run(open.with(Map.of("D", 2.0 / 55))).metric("hydrogenHeld"), 1e-3);
    }

    @Test
    void withoutLimitsThePiIsAhead() {
        Result result = run(NOMINAL.with(Map.of("glc.Dmin", -1e3, "pi.Dmin", -1e3)));
        assertRelative(2.41, result.metric("piItse"), 0.02);
        assertRelative(2.81, result.metric("glcItse"), 0.02);
    }

    @Test
    void parallelCoupling() {
        Result result = run(NOMINAL.with(ANTI_WINDUP).withCoupling(Coupling.PARALLEL));
        assertRelative(21.05, result.metric("glcItse"), 1e-3);
        assertRelative(20.51, result.metric("piItse"), 1e-3);
        assertRelative(59.60, result.metric("ncItse"), 1e-3);
    }

    @ParameterizedTest
    @CsvSource({"glc, SEQUENTIAL, 0.40, 0.45", "glc, PARALLEL, 0.20, 0.25"})
    void aLongStepTurnsTheLoopIntoALimitCycle(String law, Coupling coupling, double settles, double oscillates) {
        assertTrue(swing(law, coupling, settles) < 0.001);
        assertTrue(swing(law, coupling, oscillates) > 0.05);
    }

    @ParameterizedTest
    @CsvSource({"glc, SEQUENTIAL, 0.42", "pi, SEQUENTIAL, 0.44", "glc, PARALLEL, 0.22", "pi, PARALLEL, 0.21"})
    void largestStableStep(String law, Coupling coupling, double limit) {
        double below = swing(law, coupling, limit - 0.01);
        double above = swing(law, coupling, limit + 0.01);
        assertTrue(below < 0.001 && above > 0.05, below + " and " + above);
    }

    private static double swing(String law, Coupling coupling, double hours) {
        return swingAfter(run(everySo(loop(NOMINAL.with(ANTI_WINDUP), law + "Itse").withCoupling(coupling),
                hours * HOUR)), law + "Plant.S", 200 * HOUR);
    }
}
