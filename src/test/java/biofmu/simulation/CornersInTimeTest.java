package biofmu.simulation;

import static biofmu.simulation.EventsTest.model;
import static biofmu.simulation.EventsTest.state;
import static org.junit.jupiter.api.Assertions.assertEquals;

import biofmu.model.ComponentBuilder;
import java.util.List;
import org.junit.jupiter.api.Test;

/** Pulses that are written without a condition. The expected values are their areas in closed form. */
class CornersInTimeTest {
    private static final int[] STEP_COUNTS = {1, 7, 240};

    private static double fed(ComponentBuilder m, int steps) {
        var run = new Simulation(m.build());
        EventsTest.run(run, 10, steps);
        return run.get("fed");
    }

    @Test
    void aPulseMadeOfCornersIsNotSteppedOver() {
        // Each is a triangle of height 1 on a base of 0.02 s.
        for (String pulse : List.of("max(0, 1 - abs(time - 5.33)/0.01)", "1 - min(1, abs(time - 5.33)/0.01)",
                "positivePow(1 - abs(time - 5.33)/0.01, 1)", "clamp(min(time - 5.32, 5.34 - time)/0.01, 0, 1)")) {
            var m = model();
            state(m, "fed", 0);
            m.rate("fed", pulse);
            for (int steps : STEP_COUNTS) {
                assertEquals(0.01, fed(m, steps), 1e-9, pulse);
            }
        }
    }

    @Test
    void aNarrowSmoothPulseIsNotSteppedOver() {
        // Two edges 0.01 s apart, twice, and a bell whose area is its width times the root of pi.
        for (String pulse : List.of("(tanh((time - 5.33)/1e-4) - tanh((time - 5.34)/1e-4))/2",
                "1/(1 + exp((5.33 - time)/1e-2)) - 1/(1 + exp((5.34 - time)/1e-2))",
                "100*exp(-((time - 5.33)/1e-4)^2)/sqrt(" + Math.PI + ")")) {
            var m = model();
            state(m, "fed", 0);
            m.rate("fed", pulse);
            for (int steps : STEP_COUNTS) {
                assertEquals(0.01, fed(m, steps), 1e-9, pulse);
            }
        }
    }

    @Test
    void aCornerInTimeMayReadAnInputOrAState() {
        for (String pulse : List.of("max(0, -u*cos(w*time) - 0.99)", "max(0, -cos(w*time) - 0.99*level)")) {
            var m = model();
            m.parameter("w", "1/s", "One turn a second").chosen(2 * Math.PI);
            m.rate(state(m, "level", 1), m.input("u", "1/s", "Brightness").chosen(1).minus(1));
            state(m, "fed", 0);
            m.rate("fed", pulse);
            // Ten caps of a cosine.
            double half = Math.acos(0.99);
            for (int steps : STEP_COUNTS) {
                assertEquals(10 * (Math.sin(half) - 0.99 * half) / Math.PI, fed(m, steps), 1e-9, pulse);
            }
        }
    }

    @Test
    void curvesThatRunTogetherAreNoEvents() {
        // Each is time/10.
        for (String rate : List.of("min(k*time, 0.1*time)", "max(k*time, time/10)",
                "k*time + (exp(-k*time) - exp(-time/10))^2")) {
            var m = model();
            m.parameter("k", "1/s", "Slope").chosen(0.1);
            state(m, "fed", 0);
            m.rate("fed", rate);
            for (int steps : STEP_COUNTS) {
                assertEquals(5, fed(m, steps), 1e-9, rate);
            }
        }
    }
}
