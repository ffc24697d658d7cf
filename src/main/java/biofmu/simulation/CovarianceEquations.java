package biofmu.simulation;

import biofmu.expr.Tape;
import biofmu.model.Component;
import biofmu.model.Kernel;
import java.util.Arrays;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.factory.DecompositionFactory_DDRM;
import org.ejml.interfaces.decomposition.CholeskyDecomposition_F64;

/**
 * The rates of the states, followed by P' = J P + P J' + Q for the upper triangle of their covariance. One solver
 * carries both, so P follows the states' own path and stops where they do.
 */
final class CovarianceEquations extends StateEquations {
    /** A variance below this share of its nominal is held to an absolute error. */
    private static final double FLOOR = 1e-2;
    private static final double LEAST_LIFT = 1e-15;

    private final int n;
    private final int[] slots;
    private final int[][] columns;
    private final Tape noiseTape;
    private final double[] noise;
    private final double[] nextNoise;
    private final double[] slopes;
    private final double[][] covariance;
    private final double[][] product;
    private final double[] floors;
    private final double[] shares;
    private final DMatrixRMaj trial;
    private final CholeskyDecomposition_F64<DMatrixRMaj> cholesky;
    /** The solver takes the mean error over all entries, in which the states must not drown. */
    private final double emphasis;

    CovarianceEquations(Component component, double tolerance, Kernel.Covariance carried) {
        super(component, tolerance);
        n = states.size();
        slots = carried.entries().stream().mapToInt(component::slot).toArray();
        columns = columns();
        noiseTape = component.compile(carried.noise());
        noise = new double[n];
        nextNoise = new double[n];
        slopes = new double[Arrays.stream(columns).mapToInt(row -> row.length).sum()];
        covariance = new double[n][n];
        product = new double[n][n];
        floors = new double[n];
        Arrays.setAll(floors, i -> FLOOR * component.variables().get(slots[diagonal(i)]).nominal());
        shares = new double[n];
        trial = new DMatrixRMaj(n, n);
        cholesky = DecompositionFactory_DDRM.chol(n, true);
        emphasis = Math.sqrt((double) size() / indices.length);
    }

    private int diagonal(int i) {
        return i * n - i * (i - 1) / 2;
    }

    @Override
    boolean load(double[] values, double[] y) {
        boolean changed = super.load(values, y);
        noiseTape.evaluate(values, nextNoise);
        changed |= !Arrays.equals(noise, nextNoise);
        System.arraycopy(nextNoise, 0, noise, 0, n);
        for (int k = 0; k < slots.length; k++) {
            changed |= y[indices.length + k] != values[slots[k]];
            y[indices.length + k] = values[slots[k]];
        }
        return changed;
    }

    @Override
    void store(double[] y, double[] values) {
        super.store(y, values);
        for (int k = 0; k < slots.length; k++) {
            values[slots[k]] = y[indices.length + k];
        }
        // A state that follows others at once makes P singular within the solver's error, which may fall either way.
        double lift = 0;
        while (lift < 1 && !isDefinite(values, lift)) {
            lift = Math.max(LEAST_LIFT, 4 * lift);
        }
        for (int i = 0; i < n; i++) {
            values[slots[diagonal(i)]] = lifted(values, i, lift);
        }
    }

    /** A variance, raised by this share of what its error is measured against. One that is known to be 0 stays. */
    private double lifted(double[] values, int i, double lift) {
        double variance = values[slots[diagonal(i)]];
        return variance == 0 ? 0 : variance + lift * (floors[i] + Math.abs(variance));
    }

    private boolean isDefinite(double[] values, double lift) {
        for (int i = 0; i < n; i++) {
            double variance = lifted(values, i, lift);
            trial.unsafe_set(i, i, variance == 0 ? floors[i] : variance);
            for (int j = i + 1; j < n; j++) {
                trial.unsafe_set(i, j, values[slots[diagonal(i) + j - i]]);
                trial.unsafe_set(j, i, trial.unsafe_get(i, j));
            }
        }
        return cholesky.decompose(trial);
    }

    @Override
    String describe(int place) {
        if (place < indices.length) {
            return super.describe(place);
        }
        int row = n - 1;
        while (diagonal(row) > place - indices.length) {
            row--;
        }
        return "the covariance of " + states.get(row) + " and "
                + states.get(row + place - indices.length - diagonal(row));
    }

    @Override
    public int size() {
        return indices.length + slots.length;
    }

    @Override
    public double[] covarianceScales() {
        return states.stream().mapToDouble(state -> state.nominal()).toArray();
    }

    @Override
    public boolean rates(double[] y, double[] derivatives) {
        if (!super.rates(y, derivatives)) {
            return false;
        }
        for (int i = 0, place = indices.length; i < n; i++) {
            for (int j = i; j < n; j++) {
                covariance[i][j] = y[place];
                covariance[j][i] = y[place++];
            }
        }
        multiply();
        for (int i = 0, place = indices.length; i < n; i++) {
            for (int j = i; j < n; j++, place++) {
                derivatives[place] = product[i][j] + product[j][i] + (i == j ? noise[i] : 0);
                if (!Double.isFinite(derivatives[place])) {
                    notFinite = place;
                    return false;
                }
            }
        }
        return true;
    }

    /** J P, with J where the rates were last evaluated. */
    private void multiply() {
        slopesAtPoint(slopes);
        for (int i = 0, next = 0; i < n; i++) {
            double[] row = product[i];
            Arrays.fill(row, 0);
            for (int k : columns[i]) {
                double slope = slopes[next++];
                if (k < n && slope != 0) {
                    double[] other = covariance[k];
                    for (int j = 0; j < row.length; j++) {
                        row[j] += slope * other[j];
                    }
                }
            }
        }
    }

    /** A covariance is measured against the two deviations, since it may itself pass through 0. */
    @Override
    public void weights(double[] from, double[] to, double[] weights) {
        super.weights(from, to, weights);
        for (int i = 0; i < indices.length; i++) {
            weights[i] *= emphasis;
        }
        for (int i = 0; i < n; i++) {
            int place = indices.length + diagonal(i);
            shares[i] = 1 / Math.sqrt(floors[i] + Math.max(Math.abs(from[place]), Math.abs(to[place])));
        }
        for (int i = 0, place = indices.length; i < n; i++) {
            for (int j = i; j < n; j++) {
                weights[place++] = shares[i] * shares[j];
            }
        }
    }
}
