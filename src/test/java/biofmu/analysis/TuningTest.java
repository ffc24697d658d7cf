package biofmu.analysis;

import static biofmu.Checks.assertRefused;
import static biofmu.Checks.assertRelative;
import static biofmu.scenario.Studies.HOUR;
import static biofmu.scenario.Studies.load;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import biofmu.analysis.Tuning.Gain;
import biofmu.scenario.Scenario;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** The ITSE figures are check values of an independent pattern search and solver. */
class TuningTest {
    private static final Map<String, Double> STARTS = Map.of("glc.antiWindup", 1.0, "glc.kp", 1.0, "glc.ki", 0.1,
            "glc.alpha", 0.1, "pi.antiWindup", 1.0, "pi.kp", 0.1, "pi.ki", 0.01);
    private static final Scenario NOMINAL = load("hydrogen/nominal").with(STARTS);
    private static final Scenario SHORT = NOMINAL.withStop(60 * HOUR);

    @Test
    void linearizingController() {
        check(List.of(new Gain("glc.kp", 0.1, 10), new Gain("glc.ki", 0.001, 10), new Gain("glc.alpha", 0.001, 1)),
                20.20, 19.279);
    }

    @Test
    void piController() {
        check(List.of(new Gain("pi.kp", 0.01, 1), new Gain("pi.ki", 0.001, 1)), 26.29, 19.287);
    }

    /** With that search's own gains: the optimum is so flat that ours ends at a glc.ki 5 % higher. */
    @Test
    void tunedGainsOnTheFastPlant() {
        var result = load("hydrogen/fast-plant").with(STARTS).with(Map.of("glc.kp", 10.0, "glc.ki", 0.56,
                "glc.alpha", 0.001, "pi.kp", 1.0, "pi.ki", 1.0)).run();
        assertEquals(0.26, result.metric("glcItse"), 0.005);
        assertEquals(0.16, result.metric("piItse"), 0.005);
    }

    @Test
    void negativeGainsAndBoundsAroundZeroFindTheSameOptimum() {
        Tuning logarithmic = search(SHORT, null, new Gain("nc.k1", -1, -0.01));
        Tuning linear = search(SHORT, null, new Gain("nc.k1", -1, 0.2));
        assertTrue(linear.best().cost() < 0.99 * linear.trials().get(0).cost());
        assertRelative(linear.best().values().get(0), logarithmic.best().values().get(0), 0.02);
    }

    @Test
    void aTrialThatBreaksARequirementCountsAsWorse() {
        Tuning tuning = search(SHORT.with(Map.of("pi.Dmax", 0.05, "pi.Dmin", 0.02)), null,
                new Gain("pi.Dmin", 0.001, 1));
        assertEquals(Double.POSITIVE_INFINITY, tuning.trials().get(1).cost());
        assertTrue(tuning.converged() && tuning.best().cost() < tuning.trials().get(0).cost());
    }

    @Test
    void impossibleRequestsAreRefused() {
        var kp = new Gain("pi.kp", 0.01, 1);
        assertRefused(() -> search(SHORT, null, new Gain("pi.kp", 1, 2), new Gain("pi.ki", 1, 0),
                new Gain("pi.antiWindup", 0, 1), new Gain("piPlant.Ks", 0, 20)), "4 problems", "outside its bounds");
        assertRefused(() -> search(SHORT, "glcItse", kp), "glcItse is not wired to all of these gains");
        assertRefused(() -> search(SHORT, "piIste", kp), "the nearest is 'piItse'");
        assertRefused(() -> search(SHORT, null, kp, kp), "each once");
        assertRefused(() -> search(SHORT.withStop(HOUR), null, kp), "no value at the start");
        assertRefused(() -> search(load("whey/w1"), null, new Gain("kalman.R_CH4", 0.001, 1)), "choose the metric");
    }

    private static void check(List<Gain> gains, double start, double optimum) {
        Tuning tuning = search(NOMINAL, null, gains.toArray(Gain[]::new));
        assertEquals(start, tuning.trials().get(0).cost(), 0.01);
        assertEquals(optimum, tuning.best().cost(), 0.001);
        tuning.trials().forEach(trial -> IntStream.range(0, gains.size()).forEach(i -> assertTrue(
                trial.values().get(i) >= gains.get(i).lower() && trial.values().get(i) <= gains.get(i).upper())));
        assertEquals(optimum, tuning.parameters().applyTo(load("hydrogen/nominal")).run()
                .metric(tuning.metric().name()), 0.001);
    }

    private static Tuning search(Scenario scenario, String metric, Gain... gains) {
        return Tuning.search(scenario, metric, List.of(gains), best -> { });
    }
}
