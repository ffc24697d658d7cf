package biofmu.model;

import biofmu.expr.Expr;
import biofmu.internal.Internal;
import biofmu.model.Variable.Role;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.hipparchus.special.Gamma;
import org.hipparchus.stat.regression.SimpleRegression;

/**
 * Hurst exponents of a moving window, from the rescaled range (Flores-Mejia et al. 2021, eq. 15, with the minimum
 * subtracted). This is the twin of the FMU runtime's kernel in {@code hurst.h}, which spreads the same sums over
 * the window's samples.
 */
@Internal
public final class RescaledRange {
    public static final int REGIONS = 3;
    public static final int SCALES_PER_REGION = 7;
    /** The C kernel's ring buffer holds one block of this length. */
    public static final int MAX_SCALE = 10_000;
    /** The C kernel keeps sums for this many overlapping windows. */
    public static final int MAX_OPEN_WINDOWS = 64;
    /** A block that varies by less than this share of its level is constant: a master's interpolation adds that. */
    private static final double FLAT = 1e-15;

    /**
     * The variables through which a component uses the kernel.
     *
     * @param settings fixed parameters: window, hop, the Anis-Lloyd switch, then each region's scales (0 if unused)
     * @param results memories: each region's exponent, then whether the last window gave an estimate
     */
    public record Ports(Expr signal, List<Expr> settings, List<Expr> results) {
        void check(Map<Expr, Variable> declared, List<String> problems) {
            boolean fits = settings.size() == 3 + REGIONS * SCALES_PER_REGION && results.size() == REGIONS + 1
                    && has(declared, signal, Role.INPUT)
                    && settings.stream().allMatch(s -> has(declared, s, Role.PARAMETER) && !declared.get(s).isTunable())
                    && results.stream().allMatch(result -> has(declared, result, Role.MEMORY));
            if (!fits) {
                problems.add("the rescaled-range kernel needs an input, 24 fixed parameters and 4 memories");
            }
        }

        private static boolean has(Map<Expr, Variable> declared, Expr symbol, Role role) {
            return declared.containsKey(symbol) && declared.get(symbol).role() == role;
        }
    }

    private final int window;
    private final int hop;
    private final boolean corrected;
    private final int[][] scales = new int[REGIONS][];
    private double[] recent = new double[1024];
    private int count;

    /** Takes the values of {@link Ports#settings}. */
    public RescaledRange(double[] settings) {
        window = (int) settings[0];
        hop = (int) settings[1];
        corrected = settings[2] != 0;
        Arrays.setAll(scales, region -> Arrays.stream(settings).skip(3 + (long) region * SCALES_PER_REGION)
                .limit(SCALES_PER_REGION).mapToInt(scale -> (int) scale).filter(scale -> scale > 0).toArray());
    }

    /** Takes one sample. At the end of a window it rewrites the values of {@link Ports#results}. */
    public void sample(double value, double[] results) {
        if (count >= 0) {
            recent = count < recent.length ? recent : Arrays.copyOf(recent, 2 * count);
            recent[count] = value;
        }
        if (++count < window) {
            return;
        }
        double[] exponents = Arrays.stream(scales).mapToDouble(this::exponent).toArray();
        boolean ready = Arrays.stream(exponents).allMatch(Double::isFinite);
        if (ready) {
            System.arraycopy(exponents, 0, results, 0, REGIONS);
        }
        results[REGIONS] = ready ? 1 : 0;
        count -= hop;
        if (count > 0) {
            System.arraycopy(recent, hop, recent, 0, count);
        }
    }

    private double exponent(int[] region) {
        return slope(region, Arrays.stream(region)
                .mapToDouble(n -> mean(recent, 0, window, n) * (corrected ? Math.sqrt(n) / expected(n) : 1)).toArray());
    }

    /** R/S of the block of n points at {@code from}, with divisor n in S; NaN if the block is constant. */
    public static double ofBlock(double[] series, int from, int n) {
        // Measuring from the first point keeps rounding out of a constant block.
        double origin = series[from];
        double mean = 0;
        for (int i = from; i < from + n; i++) {
            mean += series[i] - origin;
        }
        mean /= n;
        double sum = 0;
        double squares = 0;
        double low = 0;
        double high = 0;
        for (int i = from; i < from + n; i++) {
            double deviation = series[i] - origin - mean;
            squares += deviation * deviation;
            sum += deviation;
            low = sum < low ? sum : low;
            high = sum > high ? sum : high;
        }
        double spread = Math.sqrt(squares / n);
        double ratio = (high - low) / spread;
        return spread > FLAT * Math.abs(origin) && ratio > 0 && Double.isFinite(ratio) ? ratio : Double.NaN;
    }

    /** The mean R/S of the non-constant blocks of n points that fit in {@code length}; NaN if there is none. */
    public static double mean(double[] series, int from, int length, int n) {
        double sum = 0;
        int blocks = 0;
        for (int start = from; start + n <= from + length; start += n) {
            double ratio = ofBlock(series, start, n);
            if (!Double.isNaN(ratio)) {
                sum += ratio;
                blocks++;
            }
        }
        return sum / blocks;
    }

    /** The R/S that white noise is expected to have in blocks of n points (Anis and Lloyd 1976). */
    public static double expected(int n) {
        double sum = 0;
        for (int i = 1; i < n; i++) {
            sum += Math.sqrt((double) (n - i) / i);
        }
        return Math.exp(Gamma.logGamma((n - 1) / 2.0) - Gamma.logGamma(n / 2.0)) / Math.sqrt(Math.PI) * sum;
    }

    /** The least-squares slope of ln(ratio) on ln(scale); NaN if a ratio is NaN or all scales are equal. */
    public static double slope(int[] scales, double[] ratios) {
        var line = new SimpleRegression();
        for (int i = 0; i < scales.length; i++) {
            line.addData(Math.log(scales[i]), Math.log(ratios[i]));
        }
        return line.getSlope();
    }
}
