package biofmu.scenario;

import static biofmu.Checks.assertRelative;
import static biofmu.scenario.Studies.HOUR;
import static biofmu.scenario.Studies.at;
import static biofmu.scenario.Studies.load;
import static biofmu.scenario.Studies.run;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import biofmu.analysis.ObserverGain;
import biofmu.expr.Calculus;
import biofmu.model.Component;
import biofmu.model.Variable;
import biofmu.simulation.Simulation;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.IntPredicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.ejml.simple.SimpleMatrix;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Check values of an independent solver, on synthetic data. */
class WheyStudyTest {
    private static final Scenario W1 = load("whey/w1");
    private static final Result SHIPPED = run(W1);
    /** The check values are for a measurement that is not held over a step. */
    private static final Result FINE = run(W1.withStep(0.01 * HOUR));

    @ParameterizedTest
    @CsvSource({"openLoop, A, 0.08403, 0.1069, 0.07473, 0.02426, 471.46",
        "luenberger, AHat, 9.661e-5, 0.01581, 0.07420, 0.01174, 548.23",
        "slidingMode, AHat, 6.082e-5, 0.01560, 0.07404, 0.01162, 551.86",
        "kalman, AHat, 1.321e-4, 0.01692, 0.07474, 0.005700, 564.16"})
    void observers(String name, String acids, double ch4, double a, double s1, double s2, double last) {
        Map.of("A", a, "S1", s1, "S2", s2).forEach((state, nmse) -> {
            assertRelative(nmse, SHIPPED.metric(name + state), 0.005);
            assertRelative(nmse, FINE.metric(name + state), 0.005);
        });
        assertRelative(ch4, FINE.metric(name + "CH4"), 0.02);
        assertTrue("openLoop".equals(name) || SHIPPED.metric(name + "CH4") < 2e-4);
        assertRelative(last, at(FINE, name + "." + acids, 120 * HOUR), 1e-3);
        assertRelative(608.215, at(FINE, "plant.A", 120 * HOUR), 1e-5);
    }

    @Test
    void theKalmanFilterCorrectsAtTheThirteenSamplesOnly() {
        assertEquals(13, Arrays.stream(SHIPPED.values("kalman.valid")).sum());
        IntStream.rangeClosed(0, 12).forEach(i -> assertEquals(1, at(SHIPPED, "kalman.valid", 10 * i * HOUR)));
    }

    /** The independent study drew other cases; 12 points are 2.4 standard deviations of the difference. */
    @Test
    void onRandomCasesOnlyTheKalmanFilterTendsToImproveTheAcids() {
        List<String> states = List.of("CH4", "A", "S1", "S2");
        List<Component> observers = List.of(W1.instance("luenberger").original(), W1.instance("slidingMode").original(),
                W1.instance("kalman").original().with(Map.of("samplePeriod", HOUR)));
        Component whey = W1.instance("plant").original();
        // NMSE by trial and state.
        double[][] openLoop = new double[200][];
        double[][][] observed = new double[3][200][];
        var random = new Random(1);
        for (int trial = 0; trial < 200; trial++) {
            Map<String, Double> rates = new HashMap<>();
            List.of("Kh", "mu_amax", "mu_mmax").forEach(name ->
                    rates.put(name, whey.variable(name).start() * random.nextDouble(0.97, 1.03)));
            Map<String, Double> starts = new HashMap<>();
            Map<String, Double> guesses = new HashMap<>();
            for (String state : List.of("S1", "S2", "Xh", "Xa", "Xm", "A")) {
                double start = whey.variable(state + "_start").start() * random.nextDouble(0.75, 1.25);
                starts.put(state + "_start", start);
                guesses.put(state + "Hat_start", start);
            }
            Result truth = run(Scenario.of(whey.with(rates)).withStep(HOUR));
            Result open = run(Scenario.of(whey.with(starts)).withStep(HOUR));
            double[] times = IntStream.rangeClosed(0, 12).mapToDouble(i -> 10 * i * HOUR).toArray();
            double[] samples = Arrays.stream(times).map(time -> at(truth, "CH4", time) + 0.1 * random.nextGaussian())
                    .toArray();
            openLoop[trial] = states.stream().mapToDouble(state -> nmse(truth, state, open, state)).toArray();
            for (int i = 0; i < 3; i++) {
                Scenario alone = Scenario.of(observers.get(i).with(guesses)).withStep(i == 2 ? HOUR : HOUR / 4)
                        .withDrive("CH4", Signal.of(Signal.Mode.LINEAR, times, samples), "");
                Result estimate = run(i == 2 ? alone.withDrive("valid", Signal.of(Signal.Mode.FRESH, times, times), "")
                        : alone);
                observed[i][trial] = states.stream().mapToDouble(state -> nmse(truth, state, estimate, state + "Hat"))
                        .toArray();
            }
        }
        assertArrayEquals(new double[] {100, 50, 50, 50}, wins(observed[0], openLoop), 12);
        assertArrayEquals(new double[] {100, 50, 50, 50}, wins(observed[1], openLoop), 12);
        assertArrayEquals(new double[] {100, 73, 55, 58}, wins(observed[2], openLoop), 12);
        // The independent study's medians should halve our cases too.
        int acids = states.indexOf("A");
        assertEquals(50, percentOfTrials(trial -> observed[0][trial][acids] < 0.0107), 12);
        assertEquals(50, percentOfTrials(trial -> observed[1][trial][acids] < 0.0104), 12);
        assertEquals(50, percentOfTrials(trial -> observed[2][trial][acids] < 0.0038), 12);
        assertEquals(50, percentOfTrials(trial -> openLoop[trial][acids] < 0.0113), 12);
    }

    private static double[] wins(double[][] errors, double[][] rival) {
        return IntStream.range(0, 4)
                .mapToDouble(state -> percentOfTrials(trial -> errors[trial][state] < rival[trial][state])).toArray();
    }

    private static double percentOfTrials(IntPredicate holds) {
        return 0.5 * IntStream.range(0, 200).filter(holds).count();
    }

    @ParameterizedTest
    @ValueSource(doubles = {45, 90, 110, 115})
    void aGainDesignedEarlierIsWorseThanNone(double hours) {
        assertTrue(designedAt(hours, "S2").metric("luenbergerS2") > SHIPPED.metric("openLoopS2"));
    }

    /** The estimate's mean is negative, so the metric has no value, and the check value is the formula's size. */
    @ParameterizedTest
    @ValueSource(doubles = {0, 20})
    void aGainDesignedAtTheStartRuinsTheEstimate(double hours) {
        Result result = designedAt(hours, "S1");
        assertEquals(Double.NaN, result.metric("luenbergerS1"));
        double nmse = nmse(result, "plant.S1", result, "luenberger.S1Hat");
        assertTrue(nmse < -50, "NMSE " + nmse);
    }

    @Test
    void aGainDesignedNearTheEndWorks() {
        assertTrue(designedAt(118, "S2").metric("luenbergerS2") < SHIPPED.metric("openLoopS2"));
    }

    @Test
    void theCertifiedGainIsUnstableEarlierInTheBatch() {
        Component observer = W1.instance("luenberger").original();
        List<Variable> states = observer.variables(Variable.Role.STATE);
        var jacobian = observer.compile(Calculus.jacobian(states.stream().map(observer::rate).toList(),
                states.stream().map(Variable::symbol).toList()).entries());
        // Without correction the observer follows the default run.
        var along = new Simulation(observer.with(states.stream()
                .collect(Collectors.toMap(state -> "L_" + state.name().replace("Hat", ""), state -> 0.0))));
        double[] point = new Simulation(observer).values();
        double fastest = 0;
        for (int hour = 0; hour <= 120; hour += 5) {
            if (hour > 0) {
                along.advanceTo(hour * HOUR);
            }
            states.forEach(state -> point[observer.variables().indexOf(state)] = along.get(state.name()));
            double growth = new SimpleMatrix(7, 7, true, jacobian.evaluate(point)).eig().getEigenvalues().stream()
                    .mapToDouble(value -> value.real).max().orElseThrow();
            assertEquals(hour < 120, growth > 0, hour + " h");
            fastest = Math.max(fastest, growth);
        }
        assertEquals(0.025, fastest, 0.001);
    }

    private static Result designedAt(double hours, String state) {
        Component whey = W1.instance("plant").original();
        var design = ObserverGain.design(whey, List.of("CH4"), hours * HOUR, Map.of("Xm", 0.25));
        return run(Studies.loop(W1, "luenberger" + state).with(whey.variables(Variable.Role.STATE).stream().collect(
                Collectors.toMap(each -> "luenberger.L_" + each, each -> design.gain(each.name(), "CH4")))));
    }

    @Test
    void dosing() {
        Result result = run(load("whey/dosing"));
        assertTrue(result.metric("lowestPh") >= 7.49 && result.metric("highestPh") <= 7.56);
        assertEquals(125, result.metric("pumpStarts"), 5);
        assertEquals(494.4, 20 * result.metric("pumpTime"), 4);
        assertEquals(20 * result.metric("pumpTime"), at(result, "dosed.Z", 120 * HOUR) - at(result, "dosed.Z", 0),
                1e-6);
        assertEquals(29.61, result.metric("acids") - at(result, "dosed.VFA", 0), 0.05);
        assertEquals(4.987, result.metric("undosedPh"), 0.005);
        assertEquals(9.66, result.metric("undosedAcids") - at(result, "undosed.VFA", 0), 0.02);
    }

    private static double[] hourly(double[] all) {
        return IntStream.rangeClosed(0, 120).mapToDouble(i -> all[i * (all.length - 1) / 120]).toArray();
    }

    private static double nmse(Result truth, String state, Result estimate, String name) {
        double[] p = hourly(truth.values(state));
        double[] m = hourly(estimate.aligned(name));
        return p.length * IntStream.range(0, p.length).mapToDouble(i -> Math.pow(p[i] - m[i], 2)).sum()
                / (Arrays.stream(p).sum() * Arrays.stream(m).sum());
    }
}
