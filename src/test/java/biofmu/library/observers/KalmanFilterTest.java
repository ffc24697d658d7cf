package biofmu.library.observers;

import static biofmu.Checks.assertRefused;
import static biofmu.Checks.assertRelative;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import biofmu.library.reactors.Adm1Digester;
import biofmu.library.reactors.TwoStageDigester;
import biofmu.model.Component;
import biofmu.model.ComponentBuilder;
import biofmu.model.Variable;
import biofmu.simulation.Simulation;
import biofmu.simulation.SimulationException;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.ejml.dense.row.MatrixFeatures_DDRM;
import org.ejml.simple.SimpleMatrix;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The readings are synthetic. */
class KalmanFilterTest {
    private static final double DAY = 86_400;

    private static ComponentBuilder model() {
        return Component.builder("Model", "").timeUnit("s").experiment("100 s", "1 s");
    }

    private static SimpleMatrix covariance(Simulation filter, List<String> states) {
        var p = new SimpleMatrix(states.size(), states.size());
        for (int i = 0; i < states.size(); i++) {
            for (int j = i; j < states.size(); j++) {
                p.set(i, j, filter.get("P_" + states.get(i) + "_" + states.get(j)));
                p.set(j, i, p.get(i, j));
            }
        }
        return p;
    }

    /** The values are those of version 1, whose covariance was written out in symbols. */
    @Test
    void theTwoStageFilterGivesItsReleasedResults() {
        var filter = new Simulation(TwoStageKalmanFilter.create());
        for (int day = 0; day < 100; day++) {
            filter.set("Q", day < 10 ? 0.11 : day < 20 ? 0.25 : day < 60 ? 0.36 : 0.42);
            filter.set("D1", day < 10 ? 0.025 : 0.1);
            filter.set("S1in", day < 60 ? 7.5 : 9);
            filter.set("valid", day < 40 || day >= 50 ? 1 : 0);
            filter.advanceTo((day + 1) * DAY);
        }
        double[] released = {1.293555438, 0.3023005979, 1.066154569, 0.5627287802, 0.4665026876,
            0.00238814695, 0.001054881541, 0.002575638307, 0.002018440867, 6.188501916E-4};
        for (int i = 0; i < released.length; i++) {
            assertRelative(released[i], filter.get(filter.component().outputs().get(i).name()), 1e-8);
        }
    }

    /** x follows y at the rate k, and y and z turn as they fade. P(t) = F (P(0) - S) F' + S, where S is steady. */
    @ParameterizedTest
    @CsvSource({"1e3, 1e-11", "1e8, 1e-11", "1e8, 1e-6"})
    void theCovarianceOfAStiffLinearModelIsTheClosedForm(double k, double tolerance) {
        ComponentBuilder m = model();
        List<String> states = List.of("x", "y", "z");
        states.forEach(state -> m.state(state, "1", "").chosen(1));
        m.rate("x", k + "*(y - x)");
        m.rate("y", "z - 0.1*y");
        m.rate("z", "-y - 0.1*z");
        var filter = new Simulation(KalmanFilter.of("Filter", m.build(), List.of("x"))
                .with(Map.of("Q_x", 0.01 * k, "Q_y", 0.02, "Q_z", 0.03, "R_x", 0.01)), tolerance);
        var j = new SimpleMatrix(3, 3, true, -k, k, 0, 0, -0.1, 1, 0, -1, -0.1);
        SimpleMatrix one = SimpleMatrix.identity(3);
        SimpleMatrix steady = j.kron(one).plus(one.kron(j))
                .solve(new SimpleMatrix(new double[] {-0.01 * k, 0, 0, 0, -0.02, 0, 0, 0, -0.03}));
        steady.reshape(3, 3);
        double size = k / ((k - 0.1) * (k - 0.1) + 1);
        SimpleMatrix f = new SimpleMatrix(3, 2, true, size * (k - 0.1), -size, 1, 0, 0, 1).mult(
                new SimpleMatrix(2, 3, true, 0, Math.cos(1), Math.sin(1), 0, -Math.sin(1), Math.cos(1)))
                .scale(Math.exp(-0.1));
        SimpleMatrix p = one.scale(0.15 * 0.15);
        for (int sample = 1; sample <= 20; sample++) {
            filter.advanceTo(sample);
            p = p.minus(p.getColumn(0).mult(p.getRow(0)).divide(p.get(0, 0) + 0.01));
            p = f.mult(p.minus(steady)).mult(f.transpose()).plus(steady);
            assertEquals(0, p.minus(covariance(filter, states)).elementMaxAbs() / p.elementMaxAbs(), 10 * tolerance);
        }
        // An explicit method would need 80 k.
        assertTrue(filter.evaluations() < 200_000, filter.evaluations() + " evaluations");
    }

    @Test
    void theFilterOfAdm1ConvergesWithTheToleranceAndStaysPositiveDefinite() {
        Component reactor = Adm1Digester.create();
        List<String> states = reactor.variables(Variable.Role.STATE).stream().map(Variable::name).toList();
        Component filter = KalmanFilter.of("Filter", reactor, List.of("Q_gas", "pH"));
        var plant = new Simulation(reactor.with(Map.of("Q", 1.3 * reactor.variable("Q").start())), 1e-6);
        var loose = new Simulation(filter, 1e-6);
        var tight = new Simulation(filter, 1e-9);
        for (int k = 1; k <= 12; k++) {
            for (Simulation each : List.of(loose, tight)) {
                List.of("Q_gas", "pH").forEach(sensor -> each.set(sensor, plant.get(sensor)));
                each.advanceTo(k * reactor.stepSize());
                assertTrue(MatrixFeatures_DDRM.isPositiveDefinite(covariance(each, states).getDDRM()));
            }
            plant.advanceTo(k * reactor.stepSize());
        }
        for (String state : states) {
            assertRelative(tight.get(state + "Std"), loose.get(state + "Std"), 1e-4);
            assertEquals(tight.get(state + "Hat"), loose.get(state + "Hat"), 1e-3 * tight.get(state + "Std"), state);
        }
    }

    /** The sensor is a million times sharper than the start, and only the speed has noise. */
    @Test
    void theCovarianceStaysPositiveDefiniteOverAMillionSamples() {
        ComponentBuilder m = model();
        m.state("x", "1", "").chosen(1);
        m.state("v", "1", "").chosen(1);
        m.rate("x", "v");
        m.rate("v", "0");
        m.output("y", "1", "").is("x + v");
        var filter = new Simulation(KalmanFilter.of("Filter", m.build(), List.of("y"))
                .with(Map.of("R_y", 1e-14, "Q_x", 0.0, "Q_v", 1e-16)), 1e-6);
        int xx = filter.index("P_x_x");
        int xv = filter.index("P_x_v");
        int vv = filter.index("P_v_v");
        for (int k = 1; k <= 1_000_000; k++) {
            filter.advanceTo(k);
            assertTrue(filter.get(xx) > 0 && filter.get(xx) * filter.get(vv) > filter.get(xv) * filter.get(xv));
        }
    }

    /** The discrete filter of ln x + b + c, written out, with x and the fast bias c fading. */
    private static Simulation onALogScale(String rate, double start, boolean bias) {
        ComponentBuilder m = model();
        m.state("x", "1", "").nonNegative().nominal(3).chosen(start);
        m.rate("x", rate);
        KalmanDesign design = KalmanFilter.design("Filter", m.build(), List.of("x")).logScale("x");
        return new Simulation((bias ? design.bias("x") : design).build());
    }

    @Test
    void aLowReadingOnALogScaleDoesNotWipeOutTheState() {
        Simulation filter = onALogScale("0.001*x", 3, false);
        filter.set("x", 0.5);
        filter.advanceTo(1);
        assertEquals(0.25, filter.get("xHat"), 1e-12);
        assertEquals(Math.log(0.5 / 3) / Math.hypot(0.15, 0.05), filter.get("xInnovation"), 1e-9);
        filter.advanceTo(30);
        assertEquals(0.5, filter.get("xHat"), 0.025);
    }

    @ParameterizedTest
    @CsvSource({"false", "true"})
    void aReadingOnALogScaleLiftsAStateOffZero(boolean bias) {
        Simulation filter = onALogScale("0.001*x", 0, bias);
        filter.set("x", 0.6);
        assertEquals(0.03, filter.get("xStd"), 1e-12);
        filter.advanceTo(1);
        // The state and the reading both have a deviation of 0.03.
        assertEquals(0.3, filter.get("xHat"), 1e-9);
    }

    @Test
    void theBandOnALogScaleStaysFiniteWhileAStateDiesAway() {
        Simulation filter = onALogScale("-x", 3, false);
        filter.set("valid", 0);
        for (int second = 10; second < 30; second++) {
            filter.advanceTo(second);
            assertTrue(filter.get("xLow") > 0 && filter.get("xHigh") > 2 * filter.get("xStd"));
            assertTrue(filter.get("xHigh") < 20 * filter.get("xStd"));
        }
        assertEquals(0.003 / Math.sqrt(2), filter.get("xStd"), 1e-8);
    }

    @Test
    void biasesOnALogScaleGiveTheTextbookRecursion() {
        ComponentBuilder m = model();
        m.state("x", "1", "").chosen(5);
        m.rate("x", "0.1*(3 - x)");
        var filter = new Simulation(KalmanFilter.design("Filter", m.build(), List.of("x")).bias("x").fastBias("x")
                .logScale("x").build().with(Map.of("Q_x", 0.02, "Q_xBias", 0.001, "Q_xFastBias", 0.01, "R_x", 0.015,
                        "xFastBiasTime", 2.5)));
        SimpleMatrix f = SimpleMatrix.diag(Math.exp(-0.1), 1, Math.exp(-0.4));
        SimpleMatrix q = SimpleMatrix.diag(0.02 * -Math.expm1(-0.2) / 0.2, 0.001, 0.01 * -Math.expm1(-0.8) / 0.8);
        SimpleMatrix p = SimpleMatrix.diag(0.75 * 0.75, 0.3 * 0.3, 0.1 * 0.1);
        var x = new SimpleMatrix(new double[] {5, 0, 0});
        var random = new Random(1);
        double innovation = 0;
        for (int k = 0; k < 40; k++) {
            double reading = k % 3 == 1 ? Double.NaN : 6 * Math.exp(0.2 * random.nextGaussian());
            filter.set("x", reading);
            filter.set("valid_x", Double.isNaN(reading) ? 0 : 1);
            filter.advanceTo(k + 1);
            if (!Double.isNaN(reading)) {
                var h = new SimpleMatrix(1, 3, true, 1 / x.get(0), 1, 1);
                double error = Math.log(reading / x.get(0)) - x.get(1) - x.get(2);
                double variance = h.mult(p).dot(h) + 0.015;
                SimpleMatrix gain = p.mult(h.transpose()).divide(variance);
                innovation = error / Math.sqrt(variance);
                x = x.plus(gain.scale(error));
                p = p.minus(gain.mult(h).mult(p));
            }
            var h = new SimpleMatrix(1, 3, true, 1 / x.get(0), 1, 1);
            double estimate = x.get(0) * Math.exp(x.get(1) + x.get(2));
            double band = Math.exp(1.959963985 * Math.sqrt(h.mult(p).dot(h) + 0.015));
            assertArrayEquals(new double[] {estimate, estimate * Math.sqrt(h.mult(p).dot(h)), x.get(1), x.get(2),
                innovation, estimate / band, estimate * band},
                    List.of("xHat", "xStd", "xBiasHat", "xFastBiasHat", "xInnovation", "xLow", "xHigh").stream()
                            .mapToDouble(filter::get).toArray(), 1e-8);
            x = f.mult(x).plus(new SimpleMatrix(new double[] {3 * -Math.expm1(-0.1), 0, 0}));
            p = f.mult(p).mult(f).plus(q);
        }
    }

    @Test
    void aSensorThatIsOutMayBeNoNumberAndCountsForNothing() {
        var both = new Simulation(KalmanFilter.of("Filter", TwoStageDigester.create(), List.of("S2", "Q")));
        var gas = new Simulation(TwoStageKalmanFilter.create());
        both.set("S2", Double.NaN);
        both.set("valid_S2", 0);
        for (Simulation each : List.of(both, gas)) {
            each.set("R_Q", 1e-4);
            each.set("Q", 0.15);
            each.advanceTo(5 * DAY);
        }
        assertEquals(gas.get("S2Hat"), both.get("S2Hat"), 1e-12);
        assertEquals(0, both.get("S2Innovation"));
        both.set("valid_S2", 1);
        String message = assertThrows(SimulationException.class, () -> both.advanceTo(6 * DAY)).getMessage();
        assertTrue(message.contains("S2 must be a finite number"), message);
    }

    @Test
    void aSensorThatIsNotEstimatedHasItsBand() {
        var filter = new Simulation(KalmanFilter.of("Filter", Adm1Digester.create(), List.of("pH"), "VFA"), 1e-6);
        var full = new Simulation(KalmanFilter.of("Filter", Adm1Digester.create(), List.of("pH")), 1e-6);
        filter.advanceTo(60);
        full.advanceTo(60);
        assertTrue(filter.component().find("pHStd").isEmpty());
        assertEquals(full.get("pHHigh"), filter.get("pHHigh"), 1e-12);
    }

    @Test
    void anOutputThatJumpsShowsTheCorrectedSide() {
        ComponentBuilder m = model();
        m.state("x", "1", "").chosen(1);
        m.output("flow", "1", "").is("if x > 1.1 then 0.001*x else 0");
        m.rate("x", "-flow");
        var filter = new Simulation(KalmanFilter.of("Filter", m.build(), List.of("x")));
        filter.set("x", 1.3);
        filter.advanceTo(1);
        assertRelative(0.001 * filter.get("xHat"), filter.get("flowHat"), 1e-12);
        assertRelative(0.001 * filter.get("xStd"), filter.get("flowStd"), 1e-12);
    }

    @Test
    void aSlopeWithoutAValueIsNamed() {
        ComponentBuilder m = model();
        m.state("x", "1", "").nominal(1).chosen(0);
        m.rate("x", "1 - sqrt(x)");
        var filter = new Simulation(KalmanFilter.of("Filter", m.build(), List.of("x")));
        String message = assertThrows(SimulationException.class, () -> filter.advanceTo(1)).getMessage();
        assertTrue(message.contains("the covariance of xPrior"), message);
    }

    @Test
    void aFilterCannotBeObserved() {
        assertRefused(() -> KalmanFilter.of("Twice", TwoStageKalmanFilter.create(), List.of("QHat")),
                "cannot be observed");
    }
}
