package biofmu.library.observers;

import static biofmu.Checks.assertRefused;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import biofmu.analysis.ObserverGain;
import biofmu.library.reactors.WheyDosedDigester;
import biofmu.model.Component;
import biofmu.simulation.Simulation;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.ejml.simple.SimpleMatrix;
import org.junit.jupiter.api.Test;

class DerivedObserversTest {
    /** A cart: position x, speed v, force u, and two sensors. Its names p and K_x are also an observer's. */
    private static Component cart() {
        var m = Component.builder("Cart", "").timeUnit("s").experiment("10 s", "0.5 s");
        var u = m.input("u", "1", "").chosen(0);
        var x = m.state("x", "1", "").chosen(1);
        var v = m.state("v", "1", "").chosen(-2);
        var p = m.parameter("p", "1", "").chosen(2);
        m.rate(x, v);
        m.rate(v, u.times(m.parameter("K_x", "1", "").chosen(1)));
        m.output("y", "1", "").is(x.plus(v.times(p)));
        m.require(p.below(5), "p must be below 5");
        return m.build();
    }

    /** The discrete filter as textbooks give it, with the exact discretisation of the double integrator. */
    @Test
    void theKalmanFilterOfALinearModelIsTheTextbookRecursion() {
        double h = 0.5;
        var filter = new Simulation(KalmanFilter.of("Filter", cart(), List.of("x", "y"))
                .with(Map.of("Q_x", 0.02, "Q_v", 0.3, "R_x", 0.4, "R_y", 0.1, "P0_x", 1.0, "P0_v", 2.0)));
        var a = new SimpleMatrix(2, 2, true, 1, h, 0, 1);
        var c = new SimpleMatrix(2, 2, true, 1, 0, 1, 2);
        var q = new SimpleMatrix(2, 2, true, 0.02 * h + 0.3 * h * h * h / 3, 0.3 * h * h / 2, 0.3 * h * h / 2, 0.3 * h);
        var x = new SimpleMatrix(new double[] {1, -2});
        SimpleMatrix p = SimpleMatrix.diag(1, 2);
        var random = new Random(1);
        for (int k = 0; k < 40; k++) {
            var y = new SimpleMatrix(new double[] {random.nextGaussian(), random.nextGaussian()});
            double u = random.nextGaussian();
            boolean valid = k % 5 != 3;
            filter.set("x", y.get(0));
            filter.set("y", y.get(1));
            filter.set("u", u);
            filter.set("valid", valid ? 1 : 0);
            filter.advanceTo((k + 1) * h);
            if (valid) {
                SimpleMatrix gain = p.mult(c.transpose())
                        .mult(c.mult(p).mult(c.transpose()).plus(SimpleMatrix.diag(0.4, 0.1)).invert());
                x = x.plus(gain.mult(y.minus(c.mult(x))));
                p = p.minus(gain.mult(c).mult(p));
            }
            double[] expected = {x.get(0), x.get(1), Math.sqrt(p.get(0, 0)), Math.sqrt(p.get(1, 1)),
                Math.sqrt(c.mult(p).mult(c.transpose()).get(1, 1))};
            assertArrayEquals(expected, List.of("xHat", "vHat", "xStd", "vStd", "yStd").stream()
                    .mapToDouble(filter::get).toArray(), 1e-9);
            x = a.mult(x).plus(new SimpleMatrix(new double[] {u * h * h / 2, u * h}));
            p = a.mult(p).mult(a.transpose()).plus(q);
        }
    }

    @Test
    void theReactorKeepsANameThatTheObserverWouldUse() {
        Component observer = SlidingModeObserver.of("Observer", cart(), ObserverGain.design(cart(), List.of("y")));
        assertEquals(2, observer.variable("p").start());
        assertEquals(3, observer.variable("p_observer").start());
        assertTrue(observer.variable("K_x_observer").start() > 0);
    }

    @Test
    void aDriftThatStandsStillChangesNothing() {
        Component whey = WheyDosedDigester.create();
        var changed = new Simulation(whey.with(Map.of("Kh", 0.003, "T", 36.0)));
        var drifting = new Simulation(Drift.factor(Drift.of(whey, "Kh"), "T")
                .with(Map.of("Kh_start", 0.003, "TFactor_start", 0.9)));
        changed.advanceTo(36_000);
        drifting.advanceTo(36_000);
        whey.outputs().forEach(output ->
                assertEquals(changed.get(output.name()), drifting.get(output.name()), 1e-8, output.name()));
    }

    @Test
    void aRuleOnADriftingParameterHoldsForItsStart() {
        assertRefused(() -> Drift.of(cart(), "p").with(Map.of("p_start", 6.0)), "p must be below 5");
    }
}
