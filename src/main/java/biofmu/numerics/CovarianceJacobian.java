package biofmu.numerics;

import java.util.Arrays;

/** The shifted Jacobian of states that are followed by their covariance P, whose own Jacobian is P -> J P + P J'. */
final class CovarianceJacobian extends ShiftedJacobian {
    private final int[][] rows;
    private final ShiftedLyapunov lyapunov;
    private final double[] decomposed;
    private double shift;
    private double realShift;
    private double imaginaryShift;

    CovarianceJacobian(int[][] rows, double[] scales) {
        super(rows);
        this.rows = rows;
        lyapunov = new ShiftedLyapunov(scales);
        decomposed = new double[entries.length];
        lyapunov.decompose(rows, decomposed);
    }

    @Override
    void factor(double plainShift, double realPart, double imaginaryPart) {
        super.factor(plainShift, realPart, imaginaryPart);
        shift = plainShift;
        realShift = realPart;
        imaginaryShift = imaginaryPart;
        if (!Arrays.equals(entries, decomposed)) {
            System.arraycopy(entries, 0, decomposed, 0, entries.length);
            lyapunov.decompose(rows, decomposed);
        }
    }

    @Override
    int blocksEnd(double[] vector) {
        return size();
    }

    @Override
    void solve(double[] x) {
        super.solve(x);
        lyapunov.solve(shift, 0, x, null, size());
    }

    @Override
    void solve(double[] x, double[] u, double[] v) {
        super.solve(x, u, v);
        lyapunov.solve(shift, 0, x, null, size());
        lyapunov.solve(realShift, imaginaryShift, u, v, size());
    }

    @Override
    double fastestRate() {
        return 2 * super.fastestRate();
    }
}
