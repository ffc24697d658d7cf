package biofmu.report;

import java.util.Arrays;
import java.util.BitSet;
import java.util.DoubleSummaryStatistics;
import java.util.List;

/** Chooses the samples of a long series that draw the same picture. The x values rise; a NaN in y is a gap. */
final class Thinning {
    private static final int SHORT = 2000;
    private static final int LINE_COLUMNS = 800;
    private static final int POINT_COLUMNS = 200;
    private static final int POINT_ROWS = 80;

    private Thinning() {
    }

    /** In each narrow column: the first, last, least and greatest sample, and one gap. */
    static BitSet lines(double[] x, List<double[]> curves) {
        BitSet kept = allIfShort(x);
        for (int from = 0, to; from < x.length; from = to) {
            to = columnEnd(x, from, LINE_COLUMNS);
            kept.set(from);
            kept.set(to - 1);
            for (double[] y : curves) {
                keepExtremes(y, from, to, kept);
            }
        }
        return kept;
    }

    /** One sample in each occupied cell of a grid about as fine as a marker, and each column's extremes. */
    static BitSet points(double[] x, double[] y) {
        BitSet kept = allIfShort(x);
        DoubleSummaryStatistics range = Arrays.stream(y).filter(Double::isFinite).summaryStatistics();
        for (int from = 0, to; from < x.length; from = to) {
            to = columnEnd(x, from, POINT_COLUMNS);
            keepExtremes(y, from, to, kept);
            BitSet occupied = new BitSet();
            for (int i = from; i < to; i++) {
                int row = cell(y[i], range.getMin(), range.getMax(), POINT_ROWS);
                if (!Double.isNaN(y[i]) && !occupied.get(row)) {
                    occupied.set(row);
                    kept.set(i);
                }
            }
        }
        return kept;
    }

    /** The first and the last instant of each narrow column. */
    static BitSet marks(double[] x) {
        BitSet kept = new BitSet();
        for (int from = 0, to; from < x.length; from = to) {
            to = columnEnd(x, from, POINT_COLUMNS);
            kept.set(from);
            kept.set(to - 1);
        }
        return kept;
    }

    private static BitSet allIfShort(double[] x) {
        BitSet kept = new BitSet();
        kept.set(0, x.length <= SHORT ? x.length : 0);
        return kept;
    }

    private static int columnEnd(double[] x, int from, int columns) {
        int column = cell(x[from], x[0], x[x.length - 1], columns);
        int to = from + 1;
        while (to < x.length && cell(x[to], x[0], x[x.length - 1], columns) == column) {
            to++;
        }
        return to;
    }

    private static int cell(double value, double least, double greatest, int cells) {
        return (int) ((value - least) / (greatest - least) * cells);
    }

    private static void keepExtremes(double[] y, int from, int to, BitSet kept) {
        int least = from;
        int greatest = from;
        int gap = from;
        for (int i = from; i < to; i++) {
            if (Double.isNaN(y[i])) {
                gap = i;
            } else {
                least = y[i] >= y[least] ? least : i;
                greatest = y[i] <= y[greatest] ? greatest : i;
            }
        }
        kept.set(least);
        kept.set(greatest);
        kept.set(gap);
    }
}
