package biofmu.analysis;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import biofmu.InputException;
import biofmu.analysis.Hurst.Region;
import biofmu.library.Catalogue;
import biofmu.simulation.Simulation;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.hipparchus.stat.StatUtils;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The expected numbers are check values of an independent implementation. */
class HurstTest {
    private static final int LENGTH = 432_000;

    /** The minimal standard generator of Park and Miller, from 1. */
    private static double[] uniform(int length) {
        return LongStream.iterate(48271, s -> 48271 * s % 2147483647).limit(length).mapToDouble(s -> s / 2147483647.0)
                .toArray();
    }

    private static Hurst analyse(double[] values, boolean corrected) {
        HurstSeries series = HurstSeries.of(values);
        return Hurst.of(series, HurstSettings.suiting(series).withAnisLloyd(corrected));
    }

    private static double[] exponents(Hurst hurst) {
        return hurst.regions().stream().mapToDouble(Region::exponent).toArray();
    }

    private static double[] numbers(String text) {
        return Arrays.stream(text.split(" ")).mapToDouble(Double::parseDouble).toArray();
    }

    @Test
    void eightPoints() {
        List<Double> progress = new ArrayList<>();
        Hurst hurst = Hurst.of(HurstSeries.of(new double[] {1, 3, 2, 5, 4, 7, 6, 9}),
                new HurstSettings(List.of(List.of(4, 8)), 8, 1, false), progress::add);
        assertEquals(List.of(0.5, 1.0), progress);
        assertArrayEquals(new double[] {1.454014, 3.254070}, hurst.ratios, 1e-6);
    }

    @Test
    void uniformNoise() {
        Hurst plain = analyse(uniform(LENGTH), false);
        assertEquals(11.550808, plain.ratios[plain.index(100)], 1e-6);
        assertArrayEquals(numbers("3.023331 11.453268 38.496877"),
                IntStream.of(10, 100, 1000).mapToDouble(n -> plain.expected[plain.index(n)]).toArray(), 1e-6);
        assertArrayEquals(numbers("0.575948 0.519867 0.513180"), exponents(plain), 1e-6);
        assertArrayEquals(numbers("0.578633 0.521666 0.464789"),
                plain.regions().stream().mapToDouble(region -> region.moving().get(0)).toArray(), 1e-6);
        assertEquals(115, plain.windowEnds().length);
        assertArrayEquals(numbers("0.498241 0.493644 0.503144"), exponents(analyse(uniform(LENGTH), true)), 1e-6);
    }

    @ParameterizedTest
    @CsvSource({"0.3, 0.430 0.355 0.329, 0.352 0.328 0.319, 0.005 0.016 0.051",
        "0.5, 0.578 0.526 0.506, 0.501 0.500 0.496, 0.007 0.020 0.068",
        "0.7, 0.716 0.703 0.702, 0.638 0.677 0.692, 0.007 0.024 0.087"})
    void fractionalGaussianNoise(double exponent, String plain, String corrected, String windowDeviation) {
        double[] noise = daviesHarte(exponent, new Random(1));
        Hurst hurst = analyse(noise, false);
        double[] correctedExponents = exponents(analyse(noise, true));
        double[] tolerance = {0.01, 0.025, 0.06};
        for (int i = 0; i < 3; i++) {
            assertEquals(numbers(plain)[i], exponents(hurst)[i], tolerance[i]);
            assertEquals(numbers(corrected)[i], correctedExponents[i], tolerance[i]);
            // The series holds 20 disjoint windows, whose deviation has a standard error of 16 %: allow two and a half.
            double[] moving = hurst.regions().get(i).moving().stream().mapToDouble(h -> h).toArray();
            assertEquals(1, Math.sqrt(StatUtils.variance(moving)) / numbers(windowDeviation)[i], 0.4);
        }
    }

    /** Exact fractional Gaussian noise by circulant embedding (Davies and Harte 1987). */
    private static double[] daviesHarte(double exponent, Random random) {
        int size = 1 << 20;
        double[] powers = IntStream.range(0, size / 2 + 2).mapToDouble(k -> Math.pow(k, 2 * exponent)).toArray();
        double[] real = IntStream.range(0, size).map(i -> Math.min(i, size - i))
                .mapToDouble(k -> (powers[k + 1] - 2 * powers[k] + powers[Math.abs(k - 1)]) / 2).toArray();
        double[] imaginary = new double[size];
        transform(real, imaginary);
        for (int i = 0; i < size; i++) {
            double amplitude = Math.sqrt(real[i] / size);
            real[i] = amplitude * random.nextGaussian();
            imaginary[i] = amplitude * random.nextGaussian();
        }
        transform(real, imaginary);
        return Arrays.copyOf(real, LENGTH);
    }

    /** The discrete Fourier transform in place, by decimation in time. */
    private static void transform(double[] real, double[] imaginary) {
        int size = real.length;
        for (double[] part : List.of(real, imaginary)) {
            double[] copy = part.clone();
            Arrays.setAll(part, i -> copy[Integer.reverse(i) >>> Integer.numberOfLeadingZeros(size - 1)]);
        }
        double[] cos = IntStream.range(0, size / 2).mapToDouble(k -> Math.cos(2 * Math.PI * k / size)).toArray();
        double[] sin = IntStream.range(0, size / 2).mapToDouble(k -> Math.sin(2 * Math.PI * k / size)).toArray();
        for (int half = 1; half < size; half *= 2) {
            for (int i = 0; i < size; i = i + 1 + half & ~half) {
                int k = (i & half - 1) * (size / 2 / half);
                double re = cos[k] * real[i + half] + sin[k] * imaginary[i + half];
                double im = cos[k] * imaginary[i + half] - sin[k] * real[i + half];
                real[i + half] = real[i] - re;
                imaginary[i + half] = imaginary[i] - im;
                real[i] += re;
                imaginary[i] += im;
            }
        }
    }

    @Test
    void aSawtoothIsNotMistakenForMemory() {
        var random = new Random(1);
        Hurst hurst = analyse(IntStream.range(0, 43_200).mapToDouble(i -> i % 7200 / 7200.0
                + 0.05 * random.nextGaussian()).toArray(), false);
        assertTrue(exponents(hurst)[1] > 1.1);
        assertTrue(hurst.notes().toString().contains("region B: an exponent above 1"));
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void everyWindowAgreesWithTheMonitor(boolean corrected) {
        double[] values = uniform(36_000);
        Hurst hurst = analyse(values, corrected);
        var monitor = new Simulation(Catalogue.get("HurstMonitor"));
        monitor.set("anisLloyd", corrected ? 1 : 0);
        double[] ends = hurst.windowEnds();
        int window = 0;
        for (int i = 0; i < values.length; i++) {
            monitor.set("y", values[i]);
            monitor.advanceTo(i + 1);
            if (i + 1 == ends[window]) {
                for (Region region : hurst.regions()) {
                    assertEquals(monitor.get("H" + region.name()), region.moving().get(window), 1e-12);
                }
                window++;
            }
        }
        assertEquals(5, window);
    }

    @ParameterizedTest
    @CsvSource({"300000, 0.1, 100 1000 10000, 47000, 216000", "30000, 60, 10 100 1000, 4700, 21600",
        "3600, 1, 10 100, 680, 1800", "3600, 0.001, 10 100, 680, 1800", "600, 300, 8 35, 150, 300", "64, 1, 8, 16, 32"})
    void scalesSuitTheLengthAndTheRate(int length, double step, String smallest, int largest, int window) {
        double[] seconds = IntStream.range(0, length).mapToDouble(i -> i * step).toArray();
        HurstSettings settings = HurstSettings.suiting(HurstSeries.of(seconds, uniform(length)));
        assertArrayEquals(numbers(smallest), settings.scales().stream().mapToDouble(region -> region.get(0)).toArray());
        assertEquals(largest, settings.scales().stream().flatMap(List::stream).mapToInt(n -> n).max().orElseThrow());
        assertEquals(window, settings.window());
    }

    @Test
    void shortGapsAreBridgedAndLongOnesKept() {
        double nan = Double.NaN;
        HurstSeries series = HurstSeries.of(numbers("0 10 20 30 30 40 70 80 130 140 150"),
                numbers("NaN 1 2 2 4 4 7 8 13 14 15"));
        assertArrayEquals(new double[] {1, 2, 3, 4, 5, 6, 7, 8, nan, nan, nan, nan, 13, 14, 15}, series.values, 1e-12);
        assertEquals(List.of("readings averaged with another in the same step: 1",
                "samples interpolated across short gaps: 2",
                "gaps of more than 3 samples: 1 (4 samples in all); blocks that touch one are left out"),
                series.notes().subList(0, 3));
    }

    @Test
    void aJitteringSlowClockLosesNoReading() {
        var random = new Random(1);
        double[] values = uniform(20_000);
        double[] seconds = IntStream.range(0, values.length).mapToDouble(i -> 1.002 * i + 0.1 * random.nextDouble())
                .toArray();
        assertArrayEquals(values, HurstSeries.of(seconds, values).values);
    }

    @Test
    void aLongGapDoesNotLookLikeMemory() {
        double[] values = uniform(100_000);
        Arrays.fill(values, 30_000, 60_000, Double.NaN);
        Hurst hurst = analyse(values, true);
        assertEquals(0.5, exponents(hurst)[0], 0.01);
        assertEquals(0.5, exponents(hurst)[1], 0.04);
        assertTrue(hurst.regions().get(0).moving().get(9).isNaN());
    }

    @Test
    void whatHasNoExponentIsRefused() {
        assertThrows(InputException.class, () -> analyse(new double[500], false));
        assertThrows(InputException.class, () -> analyse(uniform(63), false));
        assertThrows(InputException.class, () -> HurstSeries.of(numbers("1 Infinity 2")));
        assertThrows(InputException.class, () -> HurstSeries.of(numbers("0 2 1"), numbers("1 2 3")));
        assertThrows(InputException.class, () -> HurstSeries.of(numbers("0 1 2 3 1e9"), numbers("1 2 3 4 5")));
    }
}
