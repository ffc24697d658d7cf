package biofmu.analysis;

import java.util.Arrays;
import java.util.Random;

/** The circular block bootstrap, which keeps neighbours together because their errors are alike. */
final class BlockBootstrap {
    private static final int DRAWS = 2000;
    private static final int FEWEST_READINGS = 8;
    private static final int USUAL_BLOCK = 28;
    private static final int FEWEST_USUAL_BLOCKS = 15;

    private BlockBootstrap() {
    }

    static int blockLength(int readings) {
        return (int) Math.max(Math.min(USUAL_BLOCK, readings / FEWEST_USUAL_BLOCKS), Math.round(Math.cbrt(readings)));
    }

    /** The 95 % interval of the ratio of two RMSEs, from their squared errors on the same readings. */
    static double[] ratio(double[] above, double[] below, long seed) {
        int n = above.length;
        double[] upper = sumsTwiceAround(above);
        double[] lower = sumsTwiceAround(below);
        if (n < FEWEST_READINGS || !Double.isFinite(upper[n] / lower[n])) {
            return new double[] {Double.NaN, Double.NaN};
        }
        int block = blockLength(n);
        var random = new Random(seed);
        double[] ratios = new double[DRAWS];
        for (int draw = 0; draw < DRAWS; draw++) {
            double top = 0;
            double bottom = 0;
            for (int left = n; left > 0; left -= block) {
                int from = random.nextInt(n);
                int to = from + Math.min(block, left);
                top += upper[to] - upper[from];
                bottom += lower[to] - lower[from];
            }
            ratios[draw] = top == bottom ? 1 : Math.sqrt(top / bottom);
        }
        Arrays.sort(ratios);
        return new double[] {ratios[DRAWS / 40], ratios[DRAWS - 1 - DRAWS / 40]};
    }

    private static double[] sumsTwiceAround(double[] values) {
        double[] sums = new double[2 * values.length + 1];
        for (int i = 1; i < sums.length; i++) {
            sums[i] = sums[i - 1] + values[(i - 1) % values.length];
        }
        return sums;
    }
}
