package biofmu.numerics;

import biofmu.internal.Internal;
import org.ejml.simple.SimpleMatrix;

/** Solves the systems of implicit steps. Zeros are passed over, so the work follows a plant's sparse Jacobian. */
@Internal
public final class Elimination {
    private Elimination() {
    }

    /** Overwrites the rows of B with X, where (shift I - J) X = B. A singular matrix leaves no finite X. */
    public static void solve(double shift, SimpleMatrix jacobian, double[][] right) {
        double[][] a = jacobian.toArray2();
        int n = a.length;
        for (int i = 0; i < n; i++) {
            a[i][i] -= shift;
        }
        for (int k = 0; k < n; k++) {
            int pivot = k;
            for (int i = k + 1; i < n; i++) {
                // A pivot is given up only for a far larger one, which keeps the zeros.
                pivot = Math.abs(a[i][k]) > (pivot == k ? 10 : 1) * Math.abs(a[pivot][k]) ? i : pivot;
            }
            swap(a, k, pivot);
            swap(right, k, pivot);
            for (int i = k + 1; i < n; i++) {
                if (a[i][k] != 0) {
                    double factor = -a[i][k] / a[k][k];
                    add(a[i], factor, a[k]);
                    add(right[i], factor, right[k]);
                }
            }
        }
        for (int i = n - 1; i >= 0; i--) {
            for (int k = i + 1; k < n; k++) {
                if (a[i][k] != 0) {
                    add(right[i], a[i][k], right[k]);
                }
            }
            double inverse = -1 / a[i][i];
            for (int j = 0; j < right[i].length; j++) {
                right[i][j] *= inverse;
            }
        }
    }

    /** Adds a multiple of the other row to the row. */
    private static void add(double[] row, double factor, double[] other) {
        for (int j = 0; j < row.length; j++) {
            row[j] += factor * other[j];
        }
    }

    private static void swap(double[][] rows, int first, int second) {
        double[] kept = rows[first];
        rows[first] = rows[second];
        rows[second] = kept;
    }
}
