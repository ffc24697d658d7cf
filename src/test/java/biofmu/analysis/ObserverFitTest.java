package biofmu.analysis;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import biofmu.InputException;
import biofmu.analysis.Comparison.Baseline;
import biofmu.analysis.Comparison.Prediction;
import biofmu.analysis.FitResult.Estimate;
import biofmu.analysis.FitResult.Status;
import biofmu.library.observers.KalmanFilter;
import biofmu.library.observers.LuenbergerObserver;
import biofmu.model.Component;
import biofmu.model.ComponentBuilder;
import biofmu.model.Provenance;
import java.time.DayOfWeek;
import java.time.LocalDateTime;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ObserverFitTest {
    private static final double DAY = 86_400;
    private static final double NONE = Double.NaN;
    private static final double RATE = 0.1;

    /** y returns to 10, and no sensor sees z. */
    private static Component tank() {
        ComponentBuilder m = Component.builder("Tank", "A level").timeUnit("d").experiment(100 * DAY, DAY);
        m.state("y", "1", "Level").nominal(10).chosen(10);
        m.state("z", "1", "Another level").chosen(1);
        m.rate("y", RATE + "*(10 - y)");
        m.rate("z", "-z");
        return m.build();
    }

    private static Component filter() {
        return KalmanFilter.design("Filter", tank(), List.of("y")).maxAge(3 * DAY).build();
    }

    private static double[] days(int count) {
        return IntStream.range(0, count).mapToDouble(day -> day * DAY).toArray();
    }

    private static double gained(double q) {
        return q * (1 - Math.exp(-2 * RATE)) / (2 * RATE);
    }

    /** Daily readings of the tank under process noise q and reading noise r. */
    private static double[] readings(int count, double q, double r) {
        var random = new Random(5);
        double[] values = new double[count];
        double level = 0;
        for (int day = 0; day < count; day++) {
            values[day] = 10 + level + Math.sqrt(r) * random.nextGaussian();
            level = level * Math.exp(-RATE) + Math.sqrt(gained(q)) * random.nextGaussian();
        }
        return values;
    }

    private static Measurements log(double[] values) {
        return new Measurements(days(values.length)).sensor("y", values);
    }

    private static double[] column(Comparison comparison, ToDoubleFunction<Prediction> part) {
        return comparison.predictions().stream().mapToDouble(part).toArray();
    }

    @Test
    void aReactorsNamesMayLookLikeTheFiltersOwn() {
        ComponentBuilder m = Component.builder("Tank", "A level").timeUnit("d").experiment(100 * DAY, DAY);
        m.input("valid_share", "1", "").chosen(2);
        m.parameter("yBias", "1", "").chosen(1);
        m.parameter("yFastBiasTime", "1", "").chosen(1);
        m.state("x", "1", "").chosen(5);
        m.rate("x", "0");
        m.output("y", "1", "").is("x*valid_share*yBias*yFastBiasTime");
        Component filter = KalmanFilter.design("Filter", m.build(), List.of("y")).bias("y").fastBias("y").build();
        Comparison comparison = new Fit(filter, log(new double[] {10, 10, 10})).run().comparison("y");
        assertArrayEquals(new double[] {10, 10, 10}, column(comparison, Prediction::estimate), 1e-9);
        assertFalse(Forecast.isNoise(filter.variable("yFastBiasTime")));
        assertTrue(Forecast.isNoise(filter.variable("yFastBiasTime_observer")));
    }

    /** The defaults are 1e-4 and 1e-2, so the truths lie decades above and below them. */
    @ParameterizedTest
    @CsvSource({"0.3, 0.5", "40, 100", "2e-6, 1e-6"})
    void theLikelihoodRecoversTheNoiseFromTheDefaults(double q, double r) {
        FitResult result = new Fit(filter(), log(readings(1500, q, r))).holdBackAfter(1000 * DAY).estimateNoise().run();
        Map.of("Q_y", q, "R_y", r).forEach((name, truth) -> {
            Estimate found = result.estimate(name);
            assertTrue(found.low() < truth && truth < found.high() && found.high() < 2 * found.low(), found.toString());
            assertEquals(Provenance.CALIBRATED, result.fitted().variable(name).provenance());
        });
        assertEquals(Status.NOT_IDENTIFIED, result.estimate("Q_z").status());
        assertEquals(result.estimate("Q_z").start(), result.estimate("Q_z").value(), 1e-8);
        assertTrue(result.warnings().toString().contains("does not determine Q_z:"), result.warnings().toString());
        assertEquals(0.95, result.comparison("y").heldBack().inBand(), 0.03);
        assertTrue(result.iterations() < 25, "iterations: " + result.iterations());
    }

    @Test
    void predictionsAndBandsAreThoseOfTheScalarFilterBeforeEachReading() {
        double[] values = readings(30, 0.3, 0.5);
        List<Prediction> found = new Fit(filter().with(Map.of("Q_y", 0.3, "R_y", 0.5, "P0_y", 2.0)), log(values)).run()
                .comparison("y").predictions();
        double mean = 10;
        double p = 2;
        for (int day = 0; day < values.length; day++) {
            assertEquals(mean, found.get(day).estimate(), 1e-3);
            assertEquals(mean + 1.96 * Math.sqrt(p + 0.5), found.get(day).high(), 1e-3);
            assertEquals(10, found.get(day).baselines().get(Baseline.MODEL_ALONE), 1e-9);
            mean = 10 + (mean + p / (p + 0.5) * (values[day] - mean) - 10) * Math.exp(-RATE);
            p = p * 0.5 / (p + 0.5) * Math.exp(-2 * RATE) + gained(0.3);
        }
    }

    @Test
    void onALogScaleTheBandIsAFactorAroundTheEstimate() {
        Component filter = KalmanFilter.design("Filter", tank(), List.of("y")).logScale("y").build()
                .with(Map.of("R_y", 0.05, "P0_y", 4.0));
        Prediction first = new Fit(filter, log(new double[] {12, 11})).run().comparison("y").predictions().get(0);
        assertEquals(10 * Math.exp(1.96 * 0.3), first.high(), 1e-3);
        assertEquals(10 / Math.exp(1.96 * 0.3), first.low(), 1e-3);
    }

    /** Rows lie on the samples, between them, or in pairs at one time. */
    @ParameterizedTest
    @CsvSource({"kalman, 0, 1, 1", "kalman, 2, 1, 1", "kalman, 0, 0.7, 1", "kalman, 1.5, 0.7, 1", "kalman, 0, 1, 2",
        "luenberger, 0, 1, 1"})
    void aReadingChangesNothingBeforeItArrives(String kind, double delay, double spacing, int rowsAtOnce) {
        Component observer = "kalman".equals(kind) ? filter()
                : LuenbergerObserver.of("Observer", tank(), ObserverGain.design(tank(), List.of("y"), DAY, Map.of()));
        double[] times = IntStream.range(0, 90).mapToDouble(row -> row / rowsAtOnce * spacing * DAY).toArray();
        Function<double[], List<Prediction>> run = values -> {
            var fit = new Fit(observer, new Measurements(times).sensor("y", values).delay("y", delay * DAY));
            return ("kalman".equals(kind) ? fit.estimateNoise() : fit).holdBackAfter(times[69]).run().comparison("y")
                    .predictions();
        };
        double[] values = readings(90, 0.3, 0.5);
        List<Prediction> before = run.apply(values);
        values[71] += 50;
        List<Prediction> after = run.apply(values);
        for (int row = 0; times[row] <= times[71] || times[row] < times[71] + delay * DAY; row++) {
            Function<Prediction, List<Object>> seen = each -> List.of(each.estimate(), each.high(), each.baselines());
            assertEquals(seen.apply(before.get(row)), seen.apply(after.get(row)), "row " + row);
        }
        assertNotEquals(before.get(77).estimate(), after.get(77).estimate());
        assertNotEquals(before.get(77).baselines(), after.get(77).baselines());
    }

    @Test
    void anObserverWithoutABandDoesNotSeeItsFirstReadingEarly() {
        Component observer = LuenbergerObserver.of("Observer", tank(),
                ObserverGain.design(tank(), List.of("y"), DAY, Map.of()));
        Comparison found = new Fit(observer, log(new double[] {NONE, NONE, 30, 30})).run().comparison("y");
        assertEquals(10, found.predictions().get(2).estimate(), 1e-6);
        assertTrue(found.predictions().get(3).estimate() > 10.01);
        assertEquals(20, found.training().against(Baseline.MODEL_ALONE).rmse(), 1e-6);
        assertEquals(NONE, found.training().inBand());
    }

    @Test
    void theBaselinesGetTheSameThinnedAndLateReadings() {
        // Day 0 is a Monday without an analysis, so Tuesday's is taken, and then those of Thursday and Monday.
        double[] values = {NONE, 1, 2, 3, 4, 5, 6, 7, 8, 9};
        Measurements data = log(values).delay("y", 2 * DAY).thin("y", Thinning.weekdays(
                LocalDateTime.of(2024, 1, 1, 8, 0), Set.of(DayOfWeek.MONDAY, DayOfWeek.THURSDAY)));
        Comparison found = new Fit(filter(), data).holdBackAfter(6 * DAY).run().comparison("y");
        assertArrayEquals(new double[] {0, 1, 0, 1, 0, 0, 0, 1, 0, 0}, column(found, each -> each.given() ? 1 : 0));
        assertArrayEquals(new double[] {10, 10, 10, 1, 1, 3, 3, 3, 3, 7},
                column(found, each -> each.baselines().get(Baseline.HELD_ANALYSIS)), 1e-9);
        assertEquals(3, found.heldBack().samples());
        assertEquals(Math.sqrt((16 + 25 + 4) / 3.0), found.heldBack().against(Baseline.HELD_ANALYSIS).rmse(), 1e-12);
        assertEquals(3.5, found.predictions().get(9).baselines().get(Baseline.TRAINING_MEAN));
        assertArrayEquals(new double[] {0, 1, 0, 0, 1, 0, 0, 1, 0, 0}, column(new Fit(filter(),
                log(values).thin("y", Thinning.every(3 * DAY))).run().comparison("y"), each -> each.given() ? 1 : 0));
    }

    /** For a random walk whose steps have a quarter of the noise's deviation, theory gives a weight of 0.22. */
    @Test
    void theExponentialMeanFindsItsWeightAndBeatsADeafFilter() {
        var random = new Random(1);
        double[] values = new double[2000];
        double level = 10;
        for (int day = 0; day < values.length; day++) {
            level += 0.25 * random.nextGaussian();
            values[day] = level + random.nextGaussian();
        }
        Comparison found = new Fit(filter().with(Map.of("R_y", 1.0)), log(values)).holdBackAfter(1500 * DAY).run()
                .comparison("y");
        assertEquals(0.22, found.weight(), 0.04);
        assertTrue(found.verdict().get(0).matches(".* no better than .*the exponential mean.*"));
        assertTrue(found.verdict().get(1).contains("surer than it should be"));
    }

    @Test
    void aWholeExperimentIsHeldBackAndTheOthersShareTheNoise() {
        double[] all = readings(900, 0.3, 0.5);
        Function<double[], FitResult> run = last -> new Fit(filter())
                .experiment("a", log(Arrays.copyOfRange(all, 0, 300)), Map.of())
                .experiment("b", log(Arrays.copyOfRange(all, 300, 600)), Map.of())
                .experiment("c", log(last), Map.of()).holdBack("c").estimateNoise("Q_z").run();
        FitResult result = run.apply(Arrays.copyOfRange(all, 600, 900));
        assertEquals(result.estimates(), run.apply(new double[] {500, 3}).estimates());
        Comparison found = result.comparison("y");
        assertEquals(List.of(600, 300, 300, 0), List.of(found.training().samples(), found.heldBack().samples(),
                found.in("b").training().samples(), found.in("b").heldBack().samples()));
        assertTrue(found.heldBack().against(Baseline.MODEL_ALONE).high() < 1);
    }

    /** Errors that stay alike for ten readings; the true ratio is 1. */
    @Test
    void theBootstrapsIntervalHoldsTheTruthAsOftenAsItShould() {
        var random = new Random(2);
        int held = 0;
        for (int trial = 0; trial < 200; trial++) {
            double[][] squares = new double[2][600];
            for (double[] series : squares) {
                for (int from = 0; from < series.length; from += 10) {
                    Arrays.fill(series, from, from + 10, Math.pow(random.nextGaussian(), 2));
                }
            }
            double[] interval = BlockBootstrap.ratio(squares[0], squares[1], trial);
            held += interval[0] < 1 && 1 < interval[1] ? 1 : 0;
            assertFalse(trial == 0 && !Arrays.equals(interval, BlockBootstrap.ratio(squares[0], squares[1], 0)));
        }
        assertEquals(0.92, held / 200.0, 0.06);
    }

    @Test
    void aFilterWithoutAHistoryRefusesADelay() {
        var fit = new Fit(KalmanFilter.of("Filter", tank(), List.of("y")), log(new double[] {1, 2}).delay("y", DAY));
        assertTrue(assertThrows(InputException.class, fit::run).getMessage().contains("maximum age"));
    }
}
