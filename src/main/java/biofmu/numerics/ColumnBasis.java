package biofmu.numerics;

import biofmu.internal.Internal;
import java.util.ArrayList;
import java.util.List;

/** The few mixtures of a matrix's columns that span them all, by Gram and Schmidt's method on its rows, with pivots. */
@Internal
public final class ColumnBasis {
    private ColumnBasis() {
    }

    /**
     * Orthonormal vectors that leave no more than this share of the longest row unexplained in any row. The rows are
     * overwritten.
     */
    public static List<double[]> of(double[][] rows, double share) {
        List<double[]> basis = new ArrayList<>();
        double negligible = 0;
        while (basis.size() < Math.min(rows.length, rows[0].length)) {
            double[] longest = null;
            double square = negligible;
            for (double[] row : rows) {
                double own = dot(row, row);
                longest = own > square ? row : longest;
                square = Math.max(own, square);
            }
            if (longest == null) {
                break;
            }
            negligible = Math.max(negligible, share * share * square);
            double[] vector = longest.clone();
            // Once more, since what is left of a row is no longer orthogonal beside its rounding.
            basis.forEach(earlier -> remove(vector, earlier));
            double length = Math.sqrt(dot(vector, vector));
            for (int i = 0; i < vector.length; i++) {
                vector[i] /= length;
            }
            for (double[] row : rows) {
                remove(row, vector);
            }
            basis.add(vector);
        }
        return basis;
    }

    private static void remove(double[] row, double[] unit) {
        double part = dot(row, unit);
        for (int i = 0; i < row.length; i++) {
            row[i] -= part * unit[i];
        }
    }

    private static double dot(double[] first, double[] second) {
        double sum = 0;
        for (int i = 0; i < first.length; i++) {
            sum += first[i] * second[i];
        }
        return sum;
    }
}
