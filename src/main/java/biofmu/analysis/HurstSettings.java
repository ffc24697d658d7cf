package biofmu.analysis;

import biofmu.InputException;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/**
 * How a series is cut up. All lengths are in samples.
 *
 * @param scales for each region, A to Z, the lengths of its blocks
 * @param window the length of the moving window
 * @param hop the distance from one window's start to the next
 * @param anisLloyd whether R/S is divided by its expectation for white noise, so that white noise gives 0.5
 */
public record HurstSettings(List<List<Integer>> scales, int window, int hop, boolean anisLloyd) {
    /** Chosen by us for the three regions that Flores-Mejia et al. (2021) see in a log of 1 Hz. */
    private static final List<List<Integer>> SECONDS = List.of(List.of(10, 15, 22, 33, 47, 68, 100),
            List.of(100, 150, 220, 330, 470, 680, 1000), List.of(1000, 1500, 2200, 3300, 4700));
    private static final int WINDOW = 21_600;
    private static final int HOPS_PER_WINDOW = 6;
    private static final int SMALLEST = 8;
    private static final int FEWEST_BLOCKS = 4;

    public HurstSettings {
        scales = scales.stream().map(region -> region.stream().sorted().distinct().toList()).toList();
        if (scales.isEmpty() || scales.size() > 26
                || scales.stream().anyMatch(region -> region.size() < 2 || region.get(0) < 3)) {
            throw new InputException("give 1 to 26 regions, each with two or more scales of at least 3 samples");
        }
        if (window < 4 || hop < 1) {
            throw new InputException("the window needs at least 4 samples and the hop 1");
        }
    }

    /**
     * The settings of HurstMonitor, stretched to the same durations for a log faster than 1 Hz, and cut back to what
     * fits in a shorter one. Where two of those regions do not fit, the scales are spread from 8 samples to a quarter
     * of the series.
     */
    public static HurstSettings suiting(HurstSeries series) {
        int length = series.length();
        int largest = length / FEWEST_BLOCKS;
        double rate = series.step() < 1 ? 1 / series.step() : 1;
        // A slightly fast clock changes nothing, and a short log keeps the scales in samples.
        double stretch = rate > 1.05 && fitting(rate, largest).size() >= 2 ? rate : 1;
        List<List<Integer>> scales = fitting(stretch, largest);
        int window = length >= Math.round(WINDOW * stretch) ? (int) Math.round(WINDOW * stretch) : length / 2;
        scales = scales.size() >= 2 ? scales : spread(length);
        return new HurstSettings(scales, window, window / HOPS_PER_WINDOW, false);
    }

    private static List<List<Integer>> fitting(double stretch, int largest) {
        return SECONDS.stream().map(region -> region.stream().filter(scale -> scale * stretch <= largest)
                .map(scale -> (int) Math.round(scale * stretch)).toList())
                .filter(region -> region.size() >= 4).toList();
    }

    /** One region, or two if each can span a factor of four. */
    private static List<List<Integer>> spread(int length) {
        double ratio = (double) (length / FEWEST_BLOCKS) / SMALLEST;
        if (ratio < 2) {
            throw new InputException("the series has " + length + " samples; a Hurst exponent needs at least "
                    + 2 * SMALLEST * FEWEST_BLOCKS);
        }
        int regions = ratio >= 16 ? 2 : 1;
        List<List<Integer>> scales = new ArrayList<>();
        for (int region = 0; region < regions; region++) {
            scales.add(IntStream.rangeClosed(5 * region, 5 * region + 5)
                    .mapToObj(k -> (int) Math.round(SMALLEST * Math.pow(ratio, k / (5.0 * regions)))).toList());
        }
        return scales;
    }

    public HurstSettings withScales(List<List<Integer>> newScales) {
        return new HurstSettings(newScales, window, hop, anisLloyd);
    }

    /** Also sets the hop, to a sixth of the window. */
    public HurstSettings withWindow(int samples) {
        return new HurstSettings(scales, samples, Math.max(1, samples / HOPS_PER_WINDOW), anisLloyd);
    }

    public HurstSettings withHop(int samples) {
        return new HurstSettings(scales, window, samples, anisLloyd);
    }

    public HurstSettings withAnisLloyd(boolean corrected) {
        return new HurstSettings(scales, window, hop, corrected);
    }
}
