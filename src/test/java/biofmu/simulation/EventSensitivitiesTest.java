package biofmu.simulation;

import static biofmu.Checks.assertRefused;
import static biofmu.simulation.EventsTest.memory;
import static biofmu.simulation.EventsTest.model;
import static biofmu.simulation.EventsTest.ramp;
import static biofmu.simulation.EventsTest.run;
import static biofmu.simulation.EventsTest.state;
import static biofmu.simulation.SensitivitiesTest.differentiated;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import biofmu.expr.Expr;
import biofmu.model.Component;
import biofmu.model.ComponentBuilder;
import biofmu.model.Variable;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Expected values are closed forms, given beside them, or central differences of plain runs. */
class EventSensitivitiesTest {
    private static Expr parameter(ComponentBuilder m, String name, double value) {
        return m.parameter(name, "1", name).chosen(value);
    }

    private static void assertSlopes(Simulation run, String name, double... expected) {
        assertArrayEquals(expected, IntStream.range(0, expected.length)
                .mapToDouble(k -> run.sensitivity(run.index(name), k)).toArray(), 1e-8, name);
    }

    private static void assertMeetsDifferences(Component component, double end, String... chosen) {
        for (int steps : new int[] {1, 50}) {
            Simulation exact = differentiated(component, chosen);
            run(exact, end, steps);
            for (int k = 0; k < chosen.length; k++) {
                double value = component.variable(chosen[k]).start();
                var up = new Simulation(component.with(Map.of(chosen[k], value * (1 + 1e-5))));
                var down = new Simulation(component.with(Map.of(chosen[k], value * (1 - 1e-5))));
                run(up, end, steps);
                run(down, end, steps);
                for (Variable each : component.variables()) {
                    int i = exact.index(each.name());
                    double difference = (up.get(i) - down.get(i)) / 2e-5;
                    assertEquals(difference, value * exact.sensitivity(i, k),
                            1e-5 * (Math.abs(exact.get(i)) + Math.abs(difference)), each + " by " + chosen[k]);
                }
            }
        }
    }

    @Test
    void drawsMoveWithTheirLevelAndTheFeed() {
        assertMeetsDifferences(DrawAndFill.create(), 200 * 3600, "mumax", "Vmax", "Vmin", "F", "V_start");
    }

    @Test
    void switchesThatFallTogetherKeepTheirOwnTimes() {
        var m = model();
        Expr clock = state(m, "clock", 0);
        m.rate(clock, 1);
        Expr x = state(m, "x", 0);
        m.rate(x, Expr.when(clock.below(parameter(m, "until", 2)), 3, 0)
                .plus(Expr.when(m.time().above(parameter(m, "from", 2)), 7, 0)));
        // x = 3 (until - clock_start) + 7 (t - from), also where both lie on a communication point.
        for (int steps : new int[] {1, 5}) {
            Simulation run = differentiated(m.build(), "until", "from", "clock_start");
            run(run, 5, steps);
            assertSlopes(run, "x", 3, -7, -3);
        }
    }

    @Test
    void dosesMoveWithTheirPeriodAndLength() {
        var m = model();
        Expr x = state(m, "x", 1);
        Expr period = parameter(m, "period", 1.3);
        m.rate(x, Expr.when(m.time().mod(period).below(parameter(m, "length", 0.2)), m.time(), Expr.ZERO).minus(x));
        m.on(m.time().mod(period).above(1)).set(x, x.times(m.time().sin().plus(2)));
        assertMeetsDifferences(m.build(), 10, "period", "length", "x_start");
    }

    @Test
    void aCascadeSharesTheTimeOfItsFirstEvent() {
        var m = model();
        Expr x = ramp(m, 2);
        Expr phase = memory(m, "phase");
        Expr at = memory(m, "at");
        Expr y = state(m, "y", 0);
        m.rate(y, Expr.when(x.below(-1), 5, 0));
        m.on(phase.above(0)).set(at, m.time()).set(x, -100);
        m.on(x.above(parameter(m, "level", 3))).set(phase, 1);
        Simulation run = differentiated(m.build(), "level", "u");
        run(run, 4, 1);
        // at = level / u, y = 5 (t - at) and x = -100 + u (t - at).
        assertSlopes(run, "at", 0.5, -0.75);
        assertSlopes(run, "y", -2.5, 3.75);
        assertSlopes(run, "x", -1, 4);
    }

    @Test
    void whatASampleOrAnInputSetsOffDoesNotMove() {
        var m = model();
        Expr x = ramp(m, 2);
        Expr seen = memory(m, "seen");
        Expr y = state(m, "y", 0);
        Expr level = parameter(m, "level", 3);
        m.rate(y, Expr.when(m.input("w", "1", "Step").chosen(0).above(level), x, Expr.ZERO));
        m.sampled("1 s");
        m.update(seen, x);
        m.on(seen.above(level)).set(x, x.times(10));
        Simulation run = differentiated(m.build(), "level", "u");
        run.advanceTo(3);
        run.set("w", 5);
        run.advanceTo(4);
        // From the sample at 2 s on, x = 20 u + u (t - 2); y is its integral from 3 s.
        assertSlopes(run, "x", 0, 22);
        assertSlopes(run, "y", 0, 21.5);
    }

    @Test
    void aReadingOnAMovingEventHasTheValueAndTheSlopeFromAfterIt() {
        var m = model();
        Expr x = ramp(m, 2);
        m.on(x.atLeast(parameter(m, "level", 4))).set(x, 1);
        Simulation run = differentiated(m.build(), "level", "u");
        run.advanceTo(2);
        // x = 1 + u t - level.
        assertEquals(1, run.get("x"));
        assertSlopes(run, "x", -1, 2);
    }

    @Test
    void whatHasRunEmptyForgetsItsPast() {
        var m = model();
        Expr h = m.state("h", "1", "Level").nonNegative().nominal(1).chosen(4);
        Expr s = m.state("S", "1", "Substrate").nonNegative().nominal(1).chosen(1);
        Expr k = parameter(m, "k", 1);
        m.rate(h, Expr.when(h.above(0), k.times(h.sqrt()).negate(), Expr.ZERO));
        m.rate(s, Expr.when(s.above(0), k.negate(), Expr.ZERO));
        Simulation run = differentiated(m.build(), "k", "S_start");
        run(run, 10, 1);
        assertSlopes(run, "S", 0, 0);
        // This one falls with the root of h, so it keeps the root of h's error.
        assertEquals(0, run.sensitivity(run.index("h"), 0), 1e-6);
    }

    @Test
    void aStiffRelayAndABallMeetDifferences() {
        var m = model();
        Expr x = state(m, "x", 0.5);
        Expr sensor = state(m, "sensor", 0.5);
        Expr on = m.hysteresis("heating", "Heater is on", sensor.below(1), sensor.above(parameter(m, "high", 2)));
        m.rate(x, Expr.when(on, parameter(m, "power", 3), Expr.ZERO).minus(x));
        m.rate(sensor, x.minus(sensor).times(1e5));
        Expr h = state(m, "h", 9);
        Expr v = state(m, "v", 0);
        m.rate(h, v);
        m.rate(v, -2);
        m.on(h.below(0)).set(v, v.times(parameter(m, "kept", 0.6)).negate());
        assertMeetsDifferences(m.build(), 9.5, "high", "power", "kept", "h_start");
    }

    @Test
    void anEventThatIsReachedAtNoSpeedHasNoDerivative() {
        var m = model();
        Expr h = m.state("h", "1", "Level").nonNegative().nominal(1).chosen(4);
        m.rate(h, h.max(0).sqrt().negate());
        m.on(h.atMost(0)).set(memory(m, "at"), m.time());
        Simulation run = differentiated(m.build(), "h_start");
        assertRefused(() -> {
            run.advanceTo(10);
            run.sensitivity(run.index("at"), 0);
        }, "sensitivity", "not finite");
    }
}
