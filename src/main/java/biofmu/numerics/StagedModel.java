package biofmu.numerics;

import java.util.Arrays;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;

/**
 * The cost of a step from a plan, with the values linear in it and the penalties as they are. That is quadratic in
 * pieces and need not be convex. Each operation is one pass along the horizon.
 */
final class StagedModel {
    final Penalty[] penalties;
    /** Those of all periods in a row, at a step of 0. */
    final double[] values;
    private final Stage[] stages;
    private final int moves;
    private final int terms;
    /** For each move, its row in the elimination, divided by the pivot; the last entry is the right side. */
    private final double[][] gains;

    /** A step, each period's coordinates, the changes of the values, and the step's product with the curvature. */
    record Response(double[] step, double[][] coordinates, double[] changes, double[][] bends) {
        double bendWith(Response other) {
            double sum = 0;
            for (int k = 0; k < bends.length; k++) {
                for (int i = 0; i < bends[k].length; i++) {
                    sum += bends[k][i] * other.coordinates[k][i];
                }
            }
            return sum;
        }
    }

    StagedModel(Stage[] stages, int moves, Penalty[] penalties, double[] values) {
        this.stages = stages;
        this.moves = moves;
        this.penalties = penalties;
        this.values = values;
        terms = penalties.length / stages.length;
        gains = new double[stages.length * moves][];
        Arrays.setAll(gains, i -> new double[stages[i / moves].size() + 1]);
    }

    Response respond(double[] step) {
        var response = new Response(step, new double[stages.length][], new double[values.length],
                new double[stages.length][]);
        for (int k = 0; k < stages.length; k++) {
            double[] coordinates = handedTo(k, k == 0 ? null : response.coordinates[k - 1]);
            System.arraycopy(step, k * moves, coordinates, coordinates.length - moves, moves);
            response.coordinates[k] = coordinates;
            response.bends[k] = new double[coordinates.length];
            multiply(stages[k].slopes(), coordinates, response.changes, k * terms);
            multiply(stages[k].curvature(), coordinates, response.bends[k], 0);
        }
        return response;
    }

    double rise(Response at) {
        double sum = at.bendWith(at) / 2;
        for (int j = 0; j < values.length; j++) {
            sum += penalties[j].rise(values[j], at.changes[j]);
        }
        return sum;
    }

    /** The slope of the cost by each value. */
    double[] prices(Response at) {
        double[] prices = new double[values.length];
        for (int j = 0; j < prices.length; j++) {
            prices[j] = penalties[j].slope(values[j] + at.changes[j]);
        }
        return prices;
    }

    double[] gradient(Response at, double[] prices) {
        double[] gradient = new double[gains.length];
        double[] later = null;
        for (int k = stages.length - 1; k >= 0; k--) {
            double[] slopes = at.bends[k].clone();
            addTransposed(stages[k].slopes(), prices, k * terms, slopes);
            if (later != null) {
                addTransposed(stages[k].carry(), later, 0, slopes);
            }
            System.arraycopy(slopes, slopes.length - moves, gradient, k * moves, moves);
            later = slopes;
        }
        return gradient;
    }

    /**
     * Newton's direction for the free moves, by Riccati's recursion. Null unless their second derivatives are positive
     * definite once the shift is added to the diagonal.
     */
    double[] direction(Response at, double[] gradient, boolean[] free, double shift) {
        DMatrixRMaj later = null;
        double[] laterSlopes = null;
        var product = new DMatrixRMaj(0, 0);
        for (int k = stages.length - 1; k >= 0; k--) {
            int size = stages[k].size();
            DMatrixRMaj hessian = ownHessian(k, at);
            double[] slopes = new double[size];
            System.arraycopy(gradient, k * moves, slopes, size - moves, moves);
            if (later != null) {
                CommonOps_DDRM.mult(later, stages[k].carry(), product);
                CommonOps_DDRM.multAddTransA(stages[k].carry(), product, hessian);
                addTransposed(stages[k].carry(), laterSlopes, 0, slopes);
            }
            for (int i = moves - 1; i >= 0; i--) {
                if (free[k * moves + i] && !eliminate(hessian, slopes, size - moves + i, shift, gains[k * moves + i])) {
                    return null;
                }
            }
            later = CommonOps_DDRM.extract(hessian, 0, size - moves, 0, size - moves);
            laterSlopes = slopes;
        }
        return substitute(free);
    }

    private DMatrixRMaj ownHessian(int k, Response at) {
        DMatrixRMaj hessian = stages[k].curvature().copy();
        double[] slopes = stages[k].slopes().data;
        int size = hessian.numCols;
        for (int j = 0; j < terms; j++) {
            double weight = penalties[k * terms + j].curvature(values[k * terms + j] + at.changes[k * terms + j]);
            for (int a = 0; a < size && weight != 0; a++) {
                for (int b = 0; b < size; b++) {
                    hessian.data[a * size + b] += weight * slopes[j * size + a] * slopes[j * size + b];
                }
            }
        }
        return hessian;
    }

    private static boolean eliminate(DMatrixRMaj hessian, double[] slopes, int last, double shift, double[] gain) {
        double pivot = hessian.get(last, last) + shift;
        if (!(pivot > 1e-14)) {
            return false;
        }
        int size = slopes.length;
        for (int b = 0; b < last; b++) {
            gain[b] = hessian.data[last * size + b] / pivot;
        }
        gain[size] = slopes[last] / pivot;
        for (int a = 0; a < last; a++) {
            slopes[a] -= gain[a] * slopes[last];
            for (int b = 0; b <= a; b++) {
                // Mirrored, since the recursion would let rounding grow in a part that is not symmetric.
                hessian.data[a * size + b] -= gain[a] * hessian.data[last * size + b];
                hessian.data[b * size + a] = hessian.data[a * size + b];
            }
        }
        return true;
    }

    private double[] substitute(boolean[] free) {
        double[] direction = new double[gains.length];
        double[] coordinates = null;
        for (int k = 0; k < stages.length; k++) {
            coordinates = handedTo(k, coordinates);
            for (int i = k * moves, place = coordinates.length - moves; place < coordinates.length; i++, place++) {
                if (free[i]) {
                    direction[i] = -gains[i][coordinates.length];
                    for (int b = 0; b < place; b++) {
                        direction[i] -= gains[i][b] * coordinates[b];
                    }
                    coordinates[place] = direction[i];
                }
            }
        }
        return direction;
    }

    private double[] handedTo(int k, double[] before) {
        double[] coordinates = new double[stages[k].size()];
        if (k > 0) {
            multiply(stages[k - 1].carry(), before, coordinates, 0);
        }
        return coordinates;
    }

    private static void multiply(DMatrixRMaj matrix, double[] vector, double[] result, int offset) {
        for (int row = 0, next = 0; row < matrix.numRows; row++) {
            double sum = 0;
            for (double entry : vector) {
                sum += matrix.data[next++] * entry;
            }
            result[offset + row] = sum;
        }
    }

    private static void addTransposed(DMatrixRMaj matrix, double[] vector, int offset, double[] result) {
        for (int row = 0, next = 0; row < matrix.numRows; row++) {
            for (int column = 0; column < result.length; column++) {
                result[column] += matrix.data[next++] * vector[offset + row];
            }
        }
    }
}
