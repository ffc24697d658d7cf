package biofmu.simulation;

import static biofmu.Checks.assertRefused;
import static biofmu.Checks.assertRelative;
import static biofmu.expr.Expr.when;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import biofmu.expr.Expr;
import biofmu.library.Runs;
import biofmu.model.Component;
import biofmu.model.ComponentBuilder;
import com.sun.management.ThreadMXBean;
import java.lang.management.ManagementFactory;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class StiffnessTest {
    static ComponentBuilder model() {
        return Component.builder("Trial", "").timeUnit("s").experiment("10 s", "1 s");
    }

    /** The follower is drawn to 2 + sin(t) at the rate k, and stays on it for any k. */
    private static Component follower() {
        var m = model();
        var sine = m.state("sine", "1", "").chosen(0);
        var cosine = m.state("cosine", "1", "").chosen(1);
        var x = m.state("x", "1", "").chosen(2);
        m.rate(sine, cosine);
        m.rate(cosine, sine.negate());
        m.rate(x, cosine.plus(m.input("k", "1/s", "").chosen(1e7).times(sine.plus(2).minus(x))));
        return m.build();
    }

    @Test
    void theMethodFollowsTheStiffnessBothWays() {
        var run = new Simulation(follower());
        for (double k : new double[] {1, 1e7, 1, 1e9, 1}) {
            run.set("k", k);
            run.advanceTo(run.time() + 10);
            assertEquals(k > 1, run.isStiff());
            assertEquals(2 + Math.sin(run.time()), run.get("x"), 1e-9);
        }
        assertTrue(run.evaluations() < 30_000, "evaluations: " + run.evaluations());
    }

    /** Four tanks mix fast until the middle pipe shuts. From then on the feed stays in the first two. */
    @ParameterizedTest
    @ValueSource(doubles = {1e5, 1e8, 1e11})
    void aFastExchangeThatStopsInsideAStepIsNoticed(double speed) {
        var m = model();
        var clock = m.state("clock", "s", "").chosen(0);
        List<Expr> x = IntStream.range(0, 4).mapToObj(i -> m.state("x" + i, "1", "").chosen(i)).toList();
        Expr first = x.get(0).minus(x.get(1)).times(speed);
        Expr middle = x.get(1).minus(x.get(2)).times(when(clock.below(4.3), speed, 0));
        Expr last = x.get(2).minus(x.get(3)).times(speed);
        m.rate(clock, Expr.ONE);
        m.rate(x.get(0), Expr.constant(1e-4).minus(first));
        m.rate(x.get(1), first.minus(middle));
        m.rate(x.get(2), middle.minus(last));
        m.rate(x.get(3), last);
        var run = new Simulation(m.build());
        run.advanceTo(10);
        assertEquals(1.5 + 4.3e-4 / 4, run.get("x3"), 2e-9);
        assertEquals(1.5 + 4.3e-4 / 4 + 5.7e-4 / 2, run.get("x0"), 2e-9);
    }

    /** The values are those of the test set for initial value problems of Bari, problem ROBER. */
    @Test
    void robertsonsReactionsMeetThePublishedEnd() {
        var m = model();
        var a = m.state("a", "1", "").nonNegative().chosen(1);
        var b = m.state("b", "1", "").nonNegative().nominal(1e-10).chosen(0);
        var c = m.state("c", "1", "").nonNegative().chosen(0);
        Expr forward = a.times(0.04).minus(b.times(c).times(1e4));
        m.rate(a, forward.negate());
        m.rate(b, forward.minus(b.squared().times(3e7)));
        m.rate(c, b.squared().times(3e7));
        var run = new Simulation(m.build());
        run.advanceTo(1e11);
        assertRelative(2.083340149701255e-8, run.get("a"), 1e-6);
        assertRelative(8.333360770334713e-14, run.get("b"), 1e-6);
        assertEquals(1, run.get("a") + run.get("b") + run.get("c"), 1e-12);
    }

    @Test
    void aThousandCellsDiffuseAsTheirSlowestModeDoes() {
        var m = model();
        int n = 1000;
        double angle = Math.PI / (n + 1);
        List<Expr> x = IntStream.rangeClosed(1, n)
                .mapToObj(i -> m.state("x" + i, "1", "").chosen(Math.sin(i * angle))).toList();
        for (int i = 0; i < n; i++) {
            Expr neighbours = (i > 0 ? x.get(i - 1) : Expr.ZERO).plus(i < n - 1 ? x.get(i + 1) : Expr.ZERO);
            m.rate(x.get(i), neighbours.minus(x.get(i).times(2)).times(1e5));
        }
        var run = new Simulation(m.build());
        run.advanceTo(2);
        double decay = 4e5 * Math.pow(Math.sin(angle / 2), 2);
        assertRelative(Math.sin(300 * angle) * Math.exp(-2 * decay), run.get("x300"), 1e-9);
        assertTrue(run.evaluations() < 3000, "evaluations: " + run.evaluations());
    }

    @ParameterizedTest
    @ValueSource(doubles = {1e-3, 1e-6, 1e-11})
    void noStepLeapsOverMonodsPole(double tolerance) {
        var m = model();
        var s = m.state("S", "1", "").nonNegative().chosen(1);
        m.rate(s, s.over(s.plus(1e-6)).negate().plus(m.input("feed", "1/s", "").chosen(0.01)));
        var run = new Simulation(m.build(), tolerance);
        run.advanceTo(100);
        assertRelative(1e-6 / 99, run.get("S"), 1e-3);
    }

    @Test
    void washedOutBiomassKeepsItsDigitsInAStiffModel() {
        var m = model();
        var x = m.state("X", "1", "").chosen(1);
        var fast = m.state("fast", "1", "").chosen(0);
        m.rate(x, x.times(m.input("growth", "1/s", "").chosen(-1)));
        m.rate(fast, x.plus(1).minus(fast).times(1e8));
        var run = new Simulation(m.build());
        run.advanceTo(200);
        assertTrue(run.isStiff());
        assertRelative(Math.exp(-200), run.get("X"), 1e-7);
        run.advanceTo(1000);
        assertEquals(0, run.get("X"));
    }

    @Test
    void aResetRunRepeatsBitForBit() {
        var run = Runs.start("Adm1Digester", "Q=400");
        double[][] ends = new double[2][];
        for (int pass = 0; pass < 2; pass++) {
            run.reset();
            assertFalse(run.isStiff());
            for (int n = 1; n <= 5; n++) {
                run.set("Q", 100 * n);
                run.advanceTo(n * Runs.HOUR);
            }
            assertTrue(run.isStiff());
            ends[pass] = run.values();
        }
        assertArrayEquals(ends[0], ends[1]);
    }

    @ParameterizedTest
    @ValueSource(doubles = {1, 1e7})
    void stepsAllocateNothing(double k) {
        var run = new Simulation(follower());
        int input = run.index("k");
        var threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
        long least = Long.MAX_VALUE;
        // The tapes are compiled in one of the rounds.
        for (int round = 0; round < 10; round++) {
            long before = threads.getCurrentThreadAllocatedBytes();
            for (int n = 0; n < 1000; n++) {
                run.set(input, k + n % 2);
                run.advanceTo(run.time() + 0.1);
            }
            least = Math.min(least, threads.getCurrentThreadAllocatedBytes() - before);
        }
        assertTrue(least < 1000, "bytes: " + least);
    }

    @Test
    void failuresNameTheState() {
        assertRefused(() -> runWithRate("x*x"), "x runs away");
        assertRefused(() -> runWithRate("log(x - 2)"), "the rate of x is not finite");
        var m = model();
        var x = m.state("x", "1", "").chosen(1);
        m.rate(x, when(x.above(0.5), -1, 1));
        assertRefused(() -> new Simulation(m.build()).advanceTo(10), "'x > 0.5' switches back and forth");
    }

    private static void runWithRate(String formula) {
        var m = model();
        var calm = m.state("calm", "1", "").chosen(1);
        var x = m.state("x", "1", "").chosen(1);
        m.rate(calm, calm.negate());
        m.rate(x, m.formula(formula));
        new Simulation(m.build()).advanceTo(10);
    }

    @Test
    void aLimitOfWorkEndsTheRun() {
        var run = new Simulation(follower());
        run.limitEvaluations(500);
        assertRefused(() -> run.advanceTo(100), "limit of 500 evaluations");
        assertTrue(run.evaluations() < 600);
    }

    @ParameterizedTest
    @ValueSource(doubles = {1, 1e3, 1e6, 1e9})
    void aTimedPulseReachesAnEmptyStateHoweverFast(double k) {
        var m = model();
        m.parameter("k", "1/s", "").chosen(k);
        m.rate(m.state("clock", "s", "").chosen(0), 1);
        m.rate(m.state("pump", "1", "").chosen(0), "k*((if clock >= 500 and clock < 502 then 1 else 0) - pump)");
        m.rate(m.state("fed", "s", "").chosen(0), "pump");
        var run = new Simulation(m.build());
        run.advanceTo(600);
        assertEquals(2, run.get("fed"), 1e-8);
    }

    @Test
    void aClockDoesNotPassAPole() {
        var m = model();
        m.rate(m.state("clock", "", "").chosen(0), 1);
        m.rate(m.state("x", "", "").chosen(0), "1/(2 - clock^2)");
        assertThrows(SimulationException.class, () -> new Simulation(m.build()).advanceTo(2));
    }
}
