package biofmu.simulation;

import static biofmu.Checks.assertRefused;
import static org.junit.jupiter.api.Assertions.assertEquals;

import biofmu.library.Runs;
import biofmu.model.Component;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SimulationTest {
    /** x' = -k x per hour, and every 10 s a sample adds the input to x and counts itself. */
    private static Component dosedDecay() {
        var m = Component.builder("Dosed", "").timeUnit("h").experiment("1 h", "10 s");
        var x = m.state("x", "1", "").chosen(1);
        var count = m.memory("count", "1", "").chosen(0);
        m.sampled("10 s");
        m.rate(x, m.parameter("k", "1/h", "").chosen(36).times(x).negate());
        m.update(x, x.plus(m.input("dose", "1", "").chosen(1)));
        m.update(count, count.plus(1));
        m.output("root", "1", "").is(x.sqrt());
        return m.build();
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 3, 7, 100})
    void samplesAndRatesMeetTheClosedFormAtAnyStep(int steps) {
        var run = new Simulation(dosedDecay());
        for (int n = 1; n <= steps; n++) {
            run.advanceTo(30.0 * n / steps);
        }
        assertEquals(3, run.get("count"));
        assertEquals(2 * Math.exp(-0.3) + Math.exp(-0.2) + Math.exp(-0.1), run.get("x"), 1e-11);
    }

    @ParameterizedTest
    @ValueSource(doubles = {0.1, 1 / 60.0})
    void aMillionSummedStepsTakeOneSampleEach(double step) {
        var run = Runs.start("PiController", "tOn=0 y=0 setPoint=" + 3600 / step + " samplePeriod=" + step);
        int integral = run.index("z");
        for (int n = 1; n <= 1_000_000; n++) {
            run.advanceTo(run.time() + step);
            assertEquals(n, run.get(integral), 0.01);
        }
    }

    @Test
    void wrongUseNamesTheVariable() {
        var run = new Simulation(dosedDecay());
        run.set("dose", -5);
        run.advanceTo(1);
        assertRefused(() -> run.get("root"), "root is not finite");
        assertRefused(() -> run.set("x", 1), "x cannot be set");
        assertRefused(() -> run.set("x_start", 1), "once the run has begun");
        assertRefused(() -> run.set("dose", Double.NaN), "dose must be a finite number");
        assertRefused(() -> run.advanceTo(1), "cannot step");
        run.reset();
        assertEquals(1, run.get("root"));
    }

    @Test
    void aRunawayIsAnErrorAndLeavesFiniteStates() {
        var run = Runs.start("HydrogenReactor", "D=-10");
        assertRefused(() -> run.advanceTo(1000 * 3600), "HydrogenReactor at 0 s");
        assertEquals(4.5, run.get("S"));
    }
}
