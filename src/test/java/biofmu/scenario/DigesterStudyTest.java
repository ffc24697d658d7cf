package biofmu.scenario;

import static biofmu.Checks.assertRelative;
import static biofmu.scenario.Studies.DAY;
import static biofmu.scenario.Studies.at;
import static biofmu.scenario.Studies.everySo;
import static biofmu.scenario.Studies.load;
import static biofmu.scenario.Studies.loop;
import static biofmu.scenario.Studies.lowest;
import static biofmu.scenario.Studies.over;
import static biofmu.scenario.Studies.run;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import biofmu.scenario.Scenario.Coupling;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Check values of an independent solver (RK4 at 0.05 d). */
class DigesterStudyTest {
    private static final Scenario LOW = load("digesters/seeker-1-low-start");
    private static final Scenario LEANER = load("digesters/seeker-4-leaner-feed");

    @Test
    void acetatePulses() {
        Result result = run(load("digesters/acetate-pulses"));
        assertEquals(201, result.times().length);
        Map.of(0, 0.207148, 10, 0.154296, 11, 0.365623, 21, 0.442929, 31, 0.519004, 41, 0.651131, 50, 0.154882)
                .forEach((day, flow) -> assertEquals(flow, at(result, "Q", day * DAY), 1e-5));
    }

    @ParameterizedTest
    @CsvSource({
        "1-low-start, one, printed, .836, .980, .996, 1096,", "1-low-start, two, printed, .486, .665, .802, 3225,",
        "1-low-start, one, calibrated, .998, .998, .998, 207, 0.1795",
        "1-low-start, two, calibrated, .983, .994, .994, 568, 0.1373",
        "1-low-start, one, fast, .998, .998, .998, 212, 0.1795",
        "1-low-start, two, fast, .994, .994, .994, 138, 0.1402",
        "2-high-start, one, printed, .992, .997, .998, 417,", "2-high-start, two, printed, .966, .991, .994, 760,",
        "2-high-start, one, calibrated, .998, .998, .998, 84, 0.1795",
        "2-high-start, two, calibrated, .994, .994, .994, 140, 0.1373",
        "2-high-start, one, fast, .998, .998, .998, 92, 0.1795",
        "2-high-start, two, fast, .994, .994, .994, 141, 0.1402"})
    void climbsToThePeak(String study, String size, String law, double early, double middle, double late, double t98,
            Double settled) {
        Result result = run(with(law, load("digesters/seeker-" + study)).withStop(Math.max(1600, t98 + 200) * DAY));
        assertArrayEquals(new double[] {early, middle, late}, shares(result, size + "StageShare"), 0.005);
        assertRelative(t98, result.metric(size + "StageT98"), 0.05);
        if (settled != null) {
            assertEquals(settled, periodMean(result, size + "Seeker.Dhat", 1600), 0.001);
        }
    }

    @ParameterizedTest
    @CsvSource({"3-richer-feed, printed, .993, .993, .995,", "3-richer-feed, calibrated, .994, .994, .994, 0.1437",
        "3-richer-feed, fast, .994, .994, .994,", "4-leaner-feed, printed, .486, .679, .785,",
        "4-leaner-feed, calibrated, .983, .994, .994, 0.1292", "4-leaner-feed, fast, .994, .994, .994,"})
    void followsTheFeed(String study, String law, double early, double middle, double late, Double settled) {
        Result result = run(with(law, load("digesters/seeker-" + study)));
        assertArrayEquals(new double[] {early, middle, late}, shares(result, "share"), 0.005);
        assertTrue(biomass(result, "plant") > 0.15);
        if (settled != null) {
            assertEquals(settled, periodMean(result, "seeker.Dhat", 1100), 0.001);
        }
    }

    @ParameterizedTest
    @CsvSource({"printed, .470, .660, .768", "calibrated, .975, .991, .990", "fast, .985, .989, .984"})
    void theWorstOfFiftyNoisyRuns(String law, double early, double middle, double late) {
        Scenario noisy = with(law, load("digesters/seeker-5-noise"));
        double[] worst = {1, 1, 1};
        for (double seed = 1; seed <= 50; seed++) {
            Result result = run(noisy.with(Map.of("sensor.seed", seed)));
            double[] shares = shares(result, "share");
            Arrays.setAll(worst, i -> Math.min(worst[i], shares[i]));
            assertTrue(biomass(result, "plant") > 0.15, "seed " + seed);
        }
        assertArrayEquals(new double[] {early, middle, late}, worst, 0.015);
    }

    @Test
    void theFastLawOvershootsWhenTheFeedReturns() {
        Result fast = run(with("fast", LEANER));
        assertEquals(0.20, over(fast, "seeker.Dhat", 0, 1600 * DAY).getMax(), 0.005);
        assertEquals(0.19, biomass(fast, "plant"), 0.01);
        assertEquals(0.46, biomass(run(with("calibrated", LEANER)), "plant"), 0.01);
    }

    @Test
    void theThreeLawsSideBySide() {
        Result result = run(load("digesters/seeker-laws"));
        assertEquals(4.1, result.metric("calibratedT98") / result.metric("fastT98"), 0.05);
        assertTrue(Double.isNaN(result.metric("printedT98")));
    }

    @ParameterizedTest
    @CsvSource({"one, 0.02", "one, 0.1", "one, 0.25", "two, 0.02", "two, 0.1", "two, 0.18"})
    void theFastLawSettlesFromAnyStart(String size, double d) {
        double s1 = 0.3 * d / (0.2 - d);
        double s2 = 0.87 * d / (0.2561 - d);
        double s = 2.3 * d / (0.35 - d);
        Result result = run(loop(with("fast", LOW), size + "StageT98").with("one".equals(size)
                ? Map.of("oneSeeker.D0", d, "oneStage.S_start", s, "oneStage.X_start", (7.4 - s) / 6.7)
                : Map.of("twoSeeker.D0", d, "twoStage.S1_start", s1, "twoStage.X1_start", (7.5 - s1) / 6.7,
                        "twoStage.S2_start", s2, "twoStage.X2_start", (5 * (7.5 - s1) / 6.7 - s2) / 5.533)));
        assertTrue(result.metric(size + "StageT98") <= 250);
        assertTrue(("one".equals(size) ? lowest(result, "oneStage.X") : biomass(result, "twoStage")) > 0.15);
    }

    @Test
    void tooMuchGainWashesOut() {
        // k = 25 is the printed 0.25 with a plain sine as demodulator.
        Result plain = run(LOW.with(Map.of("oneSeeker.k", 25.0, "twoSeeker.k", 25.0)).withStop(34 * DAY));
        assertTrue(at(plain, "oneStage.X", 15 * DAY) > 0.01 && at(plain, "oneStage.X", 17 * DAY) < 0.01);
        assertTrue(biomass(plain, "twoStage") < 0.01);
        assertTrue(lowest(run(LOW.with(Map.of("oneSeeker.k", 2.5))), "oneStage.X") < 0.01);
        Result unlimited = run(with("fast", LOW).with(Map.of("oneSeeker.rmax", 1e3, "twoSeeker.rmax", 1e3)));
        assertFalse(unlimited.metric("oneStageT98") < 1600 || unlimited.metric("twoStageT98") < 1600);
    }

    @ParameterizedTest
    @CsvSource({"printed, 3225", "calibrated, 568"})
    void theStepHardlyMatters(String law, double t98) {
        Scenario scenario = loop(with(law, LOW), "twoStageT98").withStop((t98 + 300) * DAY);
        for (Scenario variant : List.of(everySo(scenario, 0.05 * DAY), everySo(scenario, DAY),
                scenario.withCoupling(Coupling.PARALLEL))) {
            assertRelative(t98, run(variant).metric("twoStageT98"), 0.03);
        }
    }

    private static Scenario with(String law, Scenario scenario) {
        return "printed".equals(law) ? scenario
                : ParameterSet.read(Path.of("models/digesters/parameters", law + ".toml")).applyTo(scenario);
    }

    private static double[] shares(Result result, String prefix) {
        return IntStream.of(600, 1100, 1600).mapToDouble(day -> result.metric(prefix + day)).toArray();
    }

    private static double periodMean(Result result, String name, double day) {
        return over(result, name, (day - 52) * DAY, day * DAY).getAverage();
    }

    private static double biomass(Result result, String plant) {
        return Math.min(lowest(result, plant + ".X1"), lowest(result, plant + ".X2"));
    }
}
