package biofmu.numerics;

import java.util.Arrays;
import org.ejml.data.DMatrixRMaj;
import org.hipparchus.exception.MathIllegalStateException;
import org.hipparchus.linear.Array2DRowRealMatrix;
import org.hipparchus.linear.RealMatrix;
import org.hipparchus.linear.SchurTransformer;

/**
 * Solves s X - J X - X J' = B for a symmetric X and any complex shift s, by the method of Bartels and Stewart. The
 * Schur form of J serves all shifts, so a new step size costs nothing.
 */
final class ShiftedLyapunov {
    /** The QR iteration can stall on equal eigenvalues, which washout gives. A rougher form still guides Newton. */
    private static final double[] ROUNDINGS = {1e-15, 1e-12, 1e-9, 1e-6, 1e-3};

    private final int n;
    private final double[] scales;
    /** The change to the real Schur basis of the scaled J, and back. */
    private final DMatrixRMaj toBasis;
    private final DMatrixRMaj fromBasis;
    private final DMatrixRMaj product;
    /** The two parts of the triangular form, and of the matrix being solved for. */
    private final double[] formReal;
    private final double[] formImaginary;
    private final DMatrixRMaj real;
    private final DMatrixRMaj imaginary;
    /** For a row that begins a block of two, the rotation that makes it triangular: a complex cosine and a sine. */
    private final double[][] rotations;

    /** {@code scales} are the typical sizes of the states. */
    ShiftedLyapunov(double[] scales) {
        this.scales = scales;
        n = scales.length;
        toBasis = new DMatrixRMaj(n, n);
        fromBasis = new DMatrixRMaj(n, n);
        product = new DMatrixRMaj(n, n);
        formReal = new double[n * n];
        formImaginary = new double[n * n];
        real = new DMatrixRMaj(n, n);
        imaginary = new DMatrixRMaj(n, n);
        rotations = new double[n][];
    }

    /** Takes J from the first rows and columns of a sparse matrix. A failure shows as solutions that are not finite. */
    void decompose(int[][] columns, double[] entries) {
        double[][] scaled = new double[n][n];
        for (int i = 0, next = 0; i < n; i++) {
            for (int j : columns[i]) {
                if (j < n) {
                    scaled[i][j] = entries[next] * scales[j] / scales[i];
                }
                next++;
            }
        }
        Arrays.fill(formReal, Double.NaN);
        for (double rounding : ROUNDINGS) {
            try {
                take(new SchurTransformer(new Array2DRowRealMatrix(scaled, false), rounding));
                break;
            } catch (MathIllegalStateException noConvergence) {
                continue;
            }
        }
        triangulate();
    }

    private void take(SchurTransformer schur) {
        RealMatrix basis = schur.getP();
        RealMatrix form = schur.getT();
        for (int i = 0; i < n; i++) {
            for (int j = 0; j < n; j++) {
                fromBasis.set(i, j, basis.getEntry(i, j) * scales[i]);
                toBasis.set(j, i, basis.getEntry(i, j) / scales[i]);
                formReal[i * n + j] = j < i - 1 ? 0 : form.getEntry(i, j);
            }
        }
    }

    private void triangulate() {
        Arrays.fill(formImaginary, 0);
        Arrays.fill(rotations, null);
        for (int k = 0; k < n - 1; k++) {
            double a = formReal[k * n + k];
            double b = formReal[k * n + k + 1];
            double c = formReal[(k + 1) * n + k];
            double d = formReal[(k + 1) * n + k + 1];
            double next = k + 2 < n ? formReal[(k + 2) * n + k + 1] : 0;
            // Between the blocks, rounding leaves entries that are not quite 0.
            if (Math.abs(c) > 1e-14 * (Math.abs(a) + Math.abs(d)) && Math.abs(c) >= Math.abs(next)) {
                double half = (a - d) / 2;
                double square = half * half + b * c;
                double along = half + Math.copySign(Math.sqrt(Math.max(square, 0)), half);
                double across = Math.sqrt(Math.max(-square, 0));
                double length = Math.hypot(Math.hypot(along, across), c);
                rotations[k++] = new double[] {along / length, across / length, c / length};
            }
        }
        for (int k = 0; k < n; k++) {
            double[] turn = rotations[k];
            if (turn != null) {
                rotate(formReal, formImaginary, k * n, n, 1, turn[0], -turn[1], -turn[2]);
                rotate(formReal, formImaginary, k, 1, n, turn[0], turn[1], -turn[2]);
            }
        }
    }

    /** In place, on upper triangles that lie row by row from {@code offset} on. For a real shift, v is null. */
    void solve(double shift, double imaginaryShift, double[] u, double[] v, int offset) {
        enter(u, offset, real);
        if (v == null) {
            imaginary.zero();
        } else {
            enter(v, offset, imaginary);
        }
        rotateAll(-1);
        double[] re = real.data;
        double[] im = imaginary.data;
        for (int i = n - 1; i >= 0; i--) {
            for (int j = n - 1; j >= i; j--) {
                double a = re[i * n + j];
                double b = im[i * n + j];
                for (int k = i + 1; k < n; k++) {
                    a += formReal[i * n + k] * re[j * n + k] - formImaginary[i * n + k] * im[j * n + k];
                    b += formReal[i * n + k] * im[j * n + k] + formImaginary[i * n + k] * re[j * n + k];
                }
                for (int k = j + 1; k < n; k++) {
                    a += formReal[j * n + k] * re[i * n + k] - formImaginary[j * n + k] * im[i * n + k];
                    b += formReal[j * n + k] * im[i * n + k] + formImaginary[j * n + k] * re[i * n + k];
                }
                double c = shift - formReal[i * n + i] - formReal[j * n + j];
                double d = imaginaryShift - formImaginary[i * n + i] - formImaginary[j * n + j];
                double inverse = 1 / (c * c + d * d);
                re[i * n + j] = (a * c + b * d) * inverse;
                im[i * n + j] = (b * c - a * d) * inverse;
                re[j * n + i] = re[i * n + j];
                im[j * n + i] = im[i * n + j];
            }
        }
        rotateAll(1);
        leave(real, u, offset);
        if (v != null) {
            leave(imaginary, v, offset);
        }
    }

    private void enter(double[] triangle, int offset, DMatrixRMaj matrix) {
        for (int i = 0, next = offset; i < n; i++) {
            for (int j = i; j < n; j++) {
                matrix.data[i * n + j] = triangle[next];
                matrix.data[j * n + i] = triangle[next++];
            }
        }
        transform(toBasis, matrix);
        for (int i = 0; i < n; i++) {
            for (int j = 0; j < i; j++) {
                matrix.data[i * n + j] = matrix.data[j * n + i];
            }
        }
    }

    private void leave(DMatrixRMaj matrix, double[] triangle, int offset) {
        transform(fromBasis, matrix);
        for (int i = 0, next = offset; i < n; next += n - i++) {
            System.arraycopy(matrix.data, i * n + i, triangle, next, n - i);
        }
    }

    /** Leaves the result in the upper triangle. */
    private void transform(DMatrixRMaj change, DMatrixRMaj symmetric) {
        timesTransposed(change.data, symmetric.data, product.data, false);
        timesTransposed(product.data, change.data, symmetric.data, true);
    }

    /**
     * C = A B', or at least its upper triangle. Most of a stiff filter's time goes here, and sums of two rows by four
     * that stay in registers are faster than EJML's product. Beyond the edge, the last row is taken again.
     */
    private void timesTransposed(double[] a, double[] b, double[] c, boolean upperOnly) {
        int last = n - 1;
        for (int i = 0; i < n; i += 2) {
            int top = i * n;
            int bottom = Math.min(i + 1, last) * n;
            for (int j = upperOnly ? i : 0; j < n; j += 4) {
                int second = Math.min(j + 1, last);
                int third = Math.min(j + 2, last);
                int fourth = Math.min(j + 3, last);
                double top1 = 0;
                double top2 = 0;
                double top3 = 0;
                double top4 = 0;
                double bottom1 = 0;
                double bottom2 = 0;
                double bottom3 = 0;
                double bottom4 = 0;
                for (int k = 0; k < n; k++) {
                    double x = a[top + k];
                    double y = a[bottom + k];
                    top1 += x * b[j * n + k];
                    bottom1 += y * b[j * n + k];
                    top2 += x * b[second * n + k];
                    bottom2 += y * b[second * n + k];
                    top3 += x * b[third * n + k];
                    bottom3 += y * b[third * n + k];
                    top4 += x * b[fourth * n + k];
                    bottom4 += y * b[fourth * n + k];
                }
                c[top + j] = top1;
                c[top + second] = top2;
                c[top + third] = top3;
                c[top + fourth] = top4;
                c[bottom + j] = bottom1;
                c[bottom + second] = bottom2;
                c[bottom + third] = bottom3;
                c[bottom + fourth] = bottom4;
            }
        }
    }

    /** From the triangular form's basis to the real one (1), or the other way (-1). */
    private void rotateAll(int way) {
        for (int k = 0; k < n; k++) {
            double[] turn = rotations[k];
            if (turn != null) {
                rotate(real.data, imaginary.data, k * n, n, 1, turn[0], way * turn[1], way * turn[2]);
                rotate(real.data, imaginary.data, k, 1, n, turn[0], way * turn[1], way * turn[2]);
            }
        }
    }

    /** Multiplies two neighbouring rows or columns by [p + iq, -sine; sine, p - iq]. */
    private void rotate(double[] re, double[] im, int first, int apart, int stride, double p, double q, double sine) {
        for (int k = 0, one = first; k < n; k++, one += stride) {
            int other = one + apart;
            double a = re[one];
            double b = im[one];
            re[one] = p * a - q * b - sine * re[other];
            im[one] = p * b + q * a - sine * im[other];
            double c = re[other];
            re[other] = sine * a + p * c + q * im[other];
            im[other] = sine * b + p * im[other] - q * c;
        }
    }
}
