package biofmu.library.observers;

import biofmu.expr.Expr;
import biofmu.model.Component;
import biofmu.model.Kernel;
import biofmu.numerics.RescaledRange;
import java.util.Arrays;
import java.util.List;
import java.util.Map;

/**
 * Hurst exponents of a moving window. Its twin in C spreads the same sums over the window's samples.
 *
 * @param settings window, hop, the Anis-Lloyd switch, then each region's scales (0 if unused)
 * @param results each region's exponent, then whether the last window gave an estimate
 */
record HurstKernel(List<Expr> signals, List<Expr> settings, List<Expr> results) implements Kernel {
    static final int REGIONS = 3;
    static final int SCALES_PER_REGION = 7;
    /** The C kernel's ring buffer holds one block of this length. */
    static final int MAX_SCALE = 10_000;
    /** The C kernel keeps a sum and a count per scale for this many overlapping windows. */
    static final int MAX_OPEN_WINDOWS = 64;

    @Override
    public Map<String, List<Expr>> variables() {
        return Map.of("signals", signals, "settings", settings, "results", results);
    }

    @Override
    public int memorySize(Component component) {
        return MAX_SCALE + MAX_OPEN_WINDOWS * REGIONS * SCALES_PER_REGION * 2;
    }

    @Override
    public String header() {
        return "biofmu_hurst.h";
    }

    @Override
    public String describe() {
        return results.subList(0, REGIONS) + " := at the end of each window, the slope of ln(mean R/S) on ln(scale), "
                + "over disjoint blocks of " + signals.get(0);
    }

    @Override
    public Sampler start(Component component, double[] values, Run run) {
        return new Window(settings.stream().mapToDouble(setting -> values[component.slot(setting)]).toArray(),
                component.slot(signals.get(0)), results.stream().mapToInt(component::slot).toArray());
    }

    private static final class Window implements Sampler {
        private final int length;
        private final int hop;
        private final boolean corrected;
        private final int[][] scales = new int[REGIONS][];
        private final int signal;
        private final int[] results;
        private double[] recent = new double[1024];
        private int count;

        Window(double[] settings, int signal, int[] results) {
            this.signal = signal;
            this.results = results;
            length = (int) settings[0];
            hop = (int) settings[1];
            corrected = settings[2] != 0;
            Arrays.setAll(scales, region -> Arrays.stream(settings).skip(3 + (long) region * SCALES_PER_REGION)
                    .limit(SCALES_PER_REGION).mapToInt(scale -> (int) scale).filter(scale -> scale > 0).toArray());
        }

        @Override
        public void sample(long index, double[] values) {
            if (count >= 0) {
                recent = count < recent.length ? recent : Arrays.copyOf(recent, 2 * count);
                recent[count] = values[signal];
            }
            if (++count < length) {
                return;
            }
            double[] exponents = Arrays.stream(scales).mapToDouble(this::exponent).toArray();
            boolean ready = Arrays.stream(exponents).allMatch(Double::isFinite);
            for (int region = 0; ready && region < REGIONS; region++) {
                values[results[region]] = exponents[region];
            }
            values[results[REGIONS]] = ready ? 1 : 0;
            count -= hop;
            if (count > 0) {
                System.arraycopy(recent, hop, recent, 0, count);
            }
        }

        private double exponent(int[] region) {
            return RescaledRange.slope(region, Arrays.stream(region)
                    .mapToDouble(n -> RescaledRange.mean(recent, 0, length, n)
                            * (corrected ? Math.sqrt(n) / RescaledRange.expected(n) : 1)).toArray());
        }
    }
}
