package biofmu.numerics;

import java.util.Arrays;

/** A sparse Jacobian J, with the factors of s I - J for one real and one complex shift s. */
class ShiftedJacobian {
    private static final int POWERS = 12;
    private static final double GAIN = 4;

    final double[] entries;
    private final int[][] rows;
    private final int[] order;
    private final int[] starts;
    private final int[] pivots;
    private final int[] columns;
    private final int[] steps;
    private final int[] places;
    /** The factors, with each pivot inverted: the real ones, and the two parts of the complex ones. */
    private final double[] plain;
    private final double[] real;
    private final double[] imaginary;
    /** While a row is eliminated, the place of each of its columns. */
    private final int[] placeInRow;
    private final double[] direction;
    private final double[] image;

    ShiftedJacobian(int[][] rows) {
        this.rows = rows;
        var pattern = new SparsePattern(rows);
        order = pattern.order;
        starts = pattern.starts;
        pivots = pattern.pivots;
        columns = pattern.columns;
        steps = new int[rows.length];
        places = new int[Arrays.stream(rows).mapToInt(row -> row.length).sum()];
        for (int i = 0, next = 0; i < rows.length; i++) {
            steps[order[i]] = i;
            for (int column : rows[i]) {
                places[next++] = pattern.place(i, column);
            }
        }
        entries = new double[places.length];
        plain = new double[columns.length];
        real = new double[columns.length];
        imaginary = new double[columns.length];
        placeInRow = new int[rows.length];
        direction = new double[rows.length];
        image = new double[rows.length];
    }

    int size() {
        return rows.length;
    }

    /** Where the blocks that have this Jacobian end. */
    int blocksEnd(double[] vector) {
        return vector.length;
    }

    /** Whether an entry that matters over such a step has lost a third of its size in the later Jacobian. */
    boolean weakensTo(double[] later, double[] weights, double step) {
        for (int i = 0, next = 0; i < rows.length; i++) {
            for (int column : rows[i]) {
                double size = Math.abs(entries[next]);
                if (size > 1.5 * Math.abs(later[next++]) && step * size * weights[i] > GAIN * weights[column]) {
                    return true;
                }
            }
        }
        return false;
    }

    /** A vanishing pivot shows as solutions that are not finite. */
    void factor(double shift, double realShift, double imaginaryShift) {
        Arrays.fill(plain, 0);
        Arrays.fill(imaginary, 0);
        for (int i = 0; i < places.length; i++) {
            plain[places[i]] = -entries[i];
        }
        System.arraycopy(plain, 0, real, 0, plain.length);
        for (int k = 0; k < order.length; k++) {
            for (int place = starts[k]; place < starts[k + 1]; place++) {
                placeInRow[columns[place]] = place;
            }
            int pivot = pivots[k];
            for (int place = starts[k]; place < pivot; place++) {
                eliminate(place, steps[columns[place]]);
            }
            double a = real[pivot] + realShift;
            double b = imaginary[pivot] + imaginaryShift;
            double inverse = 1 / (a * a + b * b);
            plain[pivot] = 1 / (plain[pivot] + shift);
            real[pivot] = a * inverse;
            imaginary[pivot] = -b * inverse;
        }
    }

    private void eliminate(int place, int earlier) {
        int pivot = pivots[earlier];
        double share = plain[place] * plain[pivot];
        double a = real[place] * real[pivot] - imaginary[place] * imaginary[pivot];
        double b = real[place] * imaginary[pivot] + imaginary[place] * real[pivot];
        plain[place] = share;
        real[place] = a;
        imaginary[place] = b;
        for (int from = pivot + 1; from < starts[earlier + 1]; from++) {
            int to = placeInRow[columns[from]];
            plain[to] -= share * plain[from];
            real[to] -= a * real[from] - b * imaginary[from];
            imaginary[to] -= a * imaginary[from] + b * real[from];
        }
    }

    /** Solves with the real shift, in place, for each block of the vector. */
    void solve(double[] x) {
        for (int block = 0; block < blocksEnd(x); block += order.length) {
            for (int k = 0; k < order.length; k++) {
                x[block + order[k]] = reduced(x, block, k, starts[k], pivots[k]);
            }
            for (int k = order.length - 1; k >= 0; k--) {
                x[block + order[k]] = reduced(x, block, k, pivots[k] + 1, starts[k + 1]) * plain[pivots[k]];
            }
        }
    }

    private double reduced(double[] x, int block, int k, int from, int to) {
        double sum = x[block + order[k]];
        for (int place = from; place < to; place++) {
            sum -= plain[place] * x[block + columns[place]];
        }
        return sum;
    }

    /** Solves for x with the real shift and for u + iv with the complex one, in one pass over the pattern. */
    void solve(double[] x, double[] u, double[] v) {
        for (int block = 0; block < blocksEnd(x); block += order.length) {
            for (int k = 0; k < order.length; k++) {
                reduce(x, u, v, block, block + order[k], starts[k], pivots[k]);
            }
            for (int k = order.length - 1; k >= 0; k--) {
                int row = block + order[k];
                int pivot = pivots[k];
                reduce(x, u, v, block, row, pivot + 1, starts[k + 1]);
                double a = u[row];
                x[row] *= plain[pivot];
                u[row] = a * real[pivot] - v[row] * imaginary[pivot];
                v[row] = a * imaginary[pivot] + v[row] * real[pivot];
            }
        }
    }

    private void reduce(double[] x, double[] u, double[] v, int block, int row, int from, int to) {
        double sum = x[row];
        double a = u[row];
        double b = v[row];
        for (int place = from; place < to; place++) {
            int column = block + columns[place];
            sum -= plain[place] * x[column];
            a -= real[place] * u[column] - imaginary[place] * v[column];
            b -= real[place] * v[column] + imaginary[place] * u[column];
        }
        x[row] = sum;
        u[row] = a;
        v[row] = b;
    }

    /** Roughly the largest magnitude of an eigenvalue, by powers. The mean of two growths suits a complex pair too. */
    double fastestRate() {
        for (int i = 0; i < rows.length; i++) {
            direction[i] = 1 + i * 0.618 % 1;
        }
        double growth = 0;
        double before = 0;
        for (int power = 0; power < POWERS; power++) {
            before = growth;
            growth = Double.MIN_NORMAL;
            for (int i = 0, next = 0; i < rows.length; i++) {
                double sum = 0;
                for (int column : rows[i]) {
                    sum += entries[next++] * direction[column];
                }
                image[i] = sum;
                growth = Math.max(growth, Math.abs(sum));
            }
            for (int i = 0; i < rows.length; i++) {
                direction[i] = image[i] / growth;
            }
        }
        return Math.sqrt(growth * before);
    }
}
