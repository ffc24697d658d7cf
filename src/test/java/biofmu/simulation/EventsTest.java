package biofmu.simulation;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import biofmu.expr.Expr;
import biofmu.model.Component;
import biofmu.model.ComponentBuilder;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

/** All expected values are closed forms, given beside them. The models count time in seconds unless they say so. */
class EventsTest {
    private static final int[] STEP_COUNTS = {1, 7, 240, 2400};

    static ComponentBuilder model() {
        return Component.builder("Trial", "A test of events").timeUnit("s").experiment("10 s", "1 s");
    }

    static Expr state(ComponentBuilder m, String name, double start) {
        return m.state(name, "1", name).nominal(1).chosen(start);
    }

    static Expr memory(ComponentBuilder m, String name) {
        return m.memory(name, "1", name).chosen(0);
    }

    /** A state with a constant rate that is no clock, so its crossings have to be located. */
    static Expr ramp(ComponentBuilder m, double rate) {
        Expr x = state(m, "x", 0);
        m.rate(x, m.input("u", "1/s", "Rate").chosen(rate));
        return x;
    }

    /** Returns the times of the events. */
    static List<Double> run(Simulation run, double end, int steps) {
        List<Double> times = new ArrayList<>();
        run.onEvent(each -> {
            if (each.isEvent()) {
                times.add(each.seconds());
            }
        });
        for (int i = 1; i <= steps; i++) {
            run.advanceTo(end * i / steps);
        }
        return times;
    }

    private static Simulation ran(ComponentBuilder m, double end, int steps) {
        var run = new Simulation(m.build());
        run(run, end, steps);
        return run;
    }

    private static String failure(Simulation run, double end, int steps) {
        return assertThrows(SimulationException.class, () -> run(run, end, steps)).getMessage();
    }

    @Test
    void aDailyPulseDeliversItsTenLitresAtAnyStep() {
        for (boolean byClock : new boolean[] {false, true}) {
            var m = model().timeUnit("h").experiment("240 h", "0.1 h");
            Expr clock = byClock ? state(m, "clock", 0) : m.time();
            if (byClock) {
                m.rate(clock, 1);
            }
            m.rate(state(m, "fed", 0), Expr.when(clock.mod(24).atLeast(12).and(clock.mod(24).below(13)), 1, 0));
            for (int steps : STEP_COUNTS) {
                assertEquals(10, ran(m, 240 * 3600, steps).get("fed"), 1e-10);
            }
        }
    }

    @Test
    void ratesAndOutputsReadTheTimeAlsoWhenStiff() {
        for (double speed : new double[] {1, 1e7}) {
            var m = model();
            Expr x = state(m, "x", 0);
            // Prothero and Robinson's equation, whose solution is sin t.
            m.rate(x, m.time().sin().minus(x).times(speed).plus(m.time().cos()));
            Simulation run = ran(m, 10, 3);
            assertEquals(Math.sin(10), run.get("x"), 1e-9);
            assertEquals(speed > 1, run.isStiff());
            assertEquals(10, run.component().compile(List.of(m.time())).evaluate(run.values())[0]);
        }
    }

    @Test
    void aSmoothPulseOfTheTimeIsNotSteppedOver() {
        var m = model();
        m.rate(state(m, "x", 0), m.time().minus(777).squared().negate().exp());
        assertEquals(Math.sqrt(Math.PI), ran(m, 1000, 1).get("x"), 1e-9);
    }

    @Test
    void anInputThatOnlyAnEventReadsMustBeANumber() {
        var m = model();
        m.on(m.time().above(2)).set(memory(m, "dose"), m.input("u", "1", "Dose").chosen(1));
        var run = new Simulation(m.build());
        run.set("u", Double.NaN);
        assertTrue(failure(run, 3, 1).contains("u must be a finite number"));
    }

    /** The values at 200 h are check values of an independent solver; a fill takes 1 / 0.047 h. */
    @Test
    void drawsComeAtTheirLevel() {
        for (int steps : STEP_COUNTS) {
            var run = new Simulation(DrawAndFill.create());
            assertEquals(9 / 0.047 * 3600, run(run, 200 * 3600, steps).get(8), 1e-6);
            assertEquals(1.4, run.get("V"), 1e-11);
            assertEquals(0.2082, run.get("S"), 5e-5);
            assertEquals(8.120, run.get("harvest"), 5e-4);
        }
    }

    @Test
    void aConditionOnTheSineOfTheTimeNeedsNoState() {
        var m = model();
        Expr count = memory(m, "count");
        m.on(m.time().sin().above(0.999999)).set(count, count.plus(1));
        for (int steps : STEP_COUNTS) {
            List<Double> times = run(new Simulation(m.build()), 100, steps);
            assertEquals(16, times.size());
            assertEquals(Math.asin(0.999999) + 30 * Math.PI, times.get(15), 2e-9);
        }
    }

    @Test
    void anEventOnACommunicationPointShowsThereAndOnce() {
        for (boolean timed : new boolean[] {false, true}) {
            var m = model();
            Expr x = ramp(m, 0.1);
            Expr count = memory(m, "count");
            if (timed) {
                m.on(m.time().mod(3).below(1).and(m.time().above(2))).set(count, count.plus(1));
            } else {
                m.on(x.above(0.3)).set(x, 0).set(count, count.plus(1));
            }
            var run = new Simulation(m.build());
            for (int i = 1; i <= 900; i++) {
                run.advanceTo(i * 0.1);
                assertEquals(i / 30, run.get("count"), "step " + i);
            }
        }
    }

    @Test
    void atOneInstantComeTheEventsThenTheSampleThenTheEventsThatItSetsOff() {
        var m = model();
        Expr x = ramp(m, 1);
        Expr seen = memory(m, "seen");
        Expr when = memory(m, "answered");
        m.sampled("1 s");
        m.on(x.atLeast(2)).set(x, -10);
        m.update(seen, x);
        m.on(seen.below(0)).set(when, m.time());
        for (int steps : new int[] {1, 5, 25}) {
            Simulation run = ran(m, 2.5, steps);
            assertEquals(-10, run.get("seen"));
            assertEquals(2, run.get("answered"), 1e-10);
        }
    }

    @Test
    void anEventAtTheStartShowsAfterTheFirstStep() {
        var m = model();
        Expr x = ramp(m, 1);
        m.on(x.atLeast(0)).set(x, 5);
        var run = new Simulation(m.build());
        assertEquals(0, run.get("x"));
        assertEquals(List.of(0.0), run(run, 1, 1));
        assertEquals(6, run.get("x"), 1e-12);
    }

    @Test
    void anInputSetsAnEventOffOnlyOnceTheStepBegins() {
        var m = model();
        Expr high = m.input("u", "1", "Level").chosen(0).above(1);
        Expr count = memory(m, "count");
        m.output("y", "1", "Whether it is high").is(Expr.when(high, 1, 0));
        m.on(high).set(count, count.plus(1));
        var run = new Simulation(m.build());
        run.advanceTo(1);
        run.set("u", 2);
        assertEquals(1, run.get("y"));
        run.set("u", 0);
        run.advanceTo(2);
        assertEquals(0, run.get("count"));
        run.set("u", 2);
        assertEquals(List.of(2.0), run(run, 3, 1));
    }

    @Test
    void crossingsThatTheStatesDoNotHintAtAreFound() {
        var m = model();
        Expr x = ramp(m, 1);
        m.rate(state(m, "within", 0), Expr.when(x.times(10).sin().above(0.99), 1, 0));
        m.rate(state(m, "between", 0), Expr.when(x.minus(7).squared().below(1e-8), 1, 0));
        for (int steps : STEP_COUNTS) {
            Simulation run = ran(m, 20 * Math.PI, steps);
            assertEquals(100 * 0.2 * Math.acos(0.99), run.get("within"), 1e-9);
            assertEquals(2e-4, run.get("between"), 1e-11);
        }
    }

    @Test
    void aNarrowPeakOfAConditionIsFoundAlthoughItIsFlatAtBothEndsOfAStep() {
        var m = model();
        Expr bell = ramp(m, 1).minus(777).over(0.01).squared().negate().exp();
        m.rate(state(m, "within", 0), Expr.when(bell.above(0.5), 1, 0));
        for (int steps : STEP_COUNTS) {
            assertEquals(0.02 * Math.sqrt(Math.log(2)), ran(m, 1000, steps).get("within"), 1e-10);
        }
    }

    @Test
    void aGrazingTouchCountsOnlyIfItCrosses() {
        for (double depth : new double[] {1e-4, 1e-8, -1e-8}) {
            var m = model();
            Expr x = state(m, "x", 0);
            Expr v = state(m, "v", 1);
            m.rate(x, v);
            m.rate(v, x.negate());
            m.on(x.above(1 - depth)).set(memory(m, "at"), m.time());
            for (int steps : STEP_COUNTS) {
                List<Double> times = run(new Simulation(m.build()), 20, steps);
                assertEquals(depth > 0 ? 3 : 0, times.size());
                if (depth > 0) {
                    // An error in x moves the time by itself over the speed there.
                    assertEquals(Math.asin(1 - depth), times.get(0), 1e-10 / Math.sqrt(2 * depth));
                }
            }
        }
    }

    @Test
    void eventsActInTheirOrderAndSetEachOtherOff() {
        var m = model();
        Expr x = ramp(m, 1);
        Expr a = memory(m, "a");
        Expr b = memory(m, "b");
        m.on(b.above(5)).named("third").set(a, b).set(b, a);
        m.on(x.atLeast(1.5)).named("first").set(a, 3).set(x, -10);
        m.on(x.above(1.5)).named("second").set(b, a.times(2));
        var run = new Simulation(m.build());
        List<String> titles = new ArrayList<>();
        run.onEvent(each -> titles.add(each.isEvent() ? each.title() : "switch"));
        run.advanceTo(2);
        assertEquals(List.of("switch", "switch", "first", "switch", "switch", "second", "third"), titles);
        assertEquals(6, run.get("a"));
        assertEquals(3, run.get("b"));
    }

    @Test
    void aCascadeWithoutEndAndAValueThatIsNoNumberNameTheirEvent() {
        var m = model();
        Expr a = memory(m, "a");
        m.on(a.below(1)).named("up").set(a, 1);
        m.on(a.above(0)).named("down").set(a, 0);
        assertTrue(failure(new Simulation(m.build()), 1, 1).contains("the event up is set off again and again"));
        var other = model();
        Expr x = ramp(other, 1);
        other.on(x.above(1)).named("root").set(x, x.negate().sqrt());
        assertTrue(failure(new Simulation(other.build()), 2, 1).contains("x is not finite after the event root"));
    }

    @Test
    void aBouncingBallEndsInAnErrorAndNeverFallsThroughTheFloor() {
        for (double floor : new double[] {0, 1, 1000}) {
            for (double kept : new double[] {0.1, 0.7, 0.98}) {
                var m = model();
                Expr h = state(m, "h", floor + 1);
                Expr v = state(m, "v", 0);
                m.rate(h, v);
                m.rate(v, -2);
                m.on(h.below(floor)).named("bounce").set(v, v.times(-kept));
                // The fall takes 1 s, and the flights 2 kept^n.
                double rest = (1 + kept) / (1 - kept);
                for (int steps : STEP_COUNTS) {
                    var run = new Simulation(m.build());
                    String message = failure(run, 2 * rest, steps);
                    assertTrue(message.contains("the event bounce") && message.contains("pile up"), message);
                    assertEquals(rest, run.time(), 1e-4 * rest, floor + " " + kept + " " + steps);
                }
            }
        }
    }

    @Test
    void chatterIsRefusedAtOnceWithItsCure() {
        var m = model();
        Expr t = state(m, "T", 20);
        m.rate(t, Expr.when(t.below(35), 8, 0).minus(t.minus(20).times(0.2)));
        var run = new Simulation(m.build());
        String message = failure(run, 10, 1);
        assertTrue(message.contains("'T < 35' switches back and forth") && message.contains("m.hysteresis"), message);
        assertEquals(-5 * Math.log(1 - 15.0 / 40), run.time(), 1e-9);
        assertTrue(run.evaluations() < 500);
    }

    @Test
    void aRelayWithoutABandPilesUp() {
        var m = model();
        Expr x = state(m, "x", 0);
        Expr on = memory(m, "heating");
        m.rate(x, on.times(2).minus(1));
        m.on(x.below(1)).named("start").set(on, 1);
        m.on(x.above(1)).named("stop").set(on, 0);
        assertTrue(failure(new Simulation(m.build()), 3, 1).matches(".*the event st.* pile up .*"));
    }

    @Test
    void statesThatComeToRestOnTheirBoundDoNotChatter() {
        var m = model();
        Expr h = m.state("h", "1", "Level").nonNegative().nominal(1).chosen(4);
        Expr s = m.state("S", "1", "Substrate").nonNegative().nominal(1).chosen(1);
        m.rate(h, Expr.when(h.above(0), h.sqrt().negate(), Expr.ZERO));
        m.rate(s, Expr.when(s.above(0), -0.3, 0));
        for (int steps : STEP_COUNTS) {
            // h = (2 - t / 2)^2 until t = 4.
            assertEquals(0.25, ran(m, 3, steps).get("h"), 1e-10);
            Simulation run = ran(m, 10, steps);
            assertEquals(0, run.get("h"), 1e-12);
            assertEquals(0, run.get("S"), 1e-12);
        }
    }

    /** x decays from 2 to 1 and is filled up again; its fast follower, which the event reads, lags by 1 / speed. */
    private static Component stiffRefill(double speed) {
        var m = model();
        Expr x = state(m, "x", 2);
        Expr follower = state(m, "follower", 2);
        m.rate(x, x.negate());
        m.rate(follower, x.minus(follower).times(speed));
        m.on(follower.below(1)).set(x, 2);
        return m.build();
    }

    @Test
    void aStiffModelKeepsItsEventTimes() {
        double speed = 1e6;
        for (int steps : STEP_COUNTS) {
            var run = new Simulation(stiffRefill(speed));
            List<Double> times = run(run, 10, steps);
            assertEquals(14, times.size());
            assertEquals(14 * Math.log(2 * speed / (speed - 1)), times.get(13), 1e-8);
            assertTrue(run.isStiff() && run.evaluations() < 100_000, run.evaluations() + " evaluations");
        }
    }

    @Test
    void aResetRunRepeatsToTheLastBit() {
        var run = new Simulation(stiffRefill(1e4));
        List<Double> times = run(run, 5, 3);
        double[] values = run.values();
        run.reset();
        assertEquals(times, run(run, 5, 3));
        assertArrayEquals(values, run.values());
    }
}
