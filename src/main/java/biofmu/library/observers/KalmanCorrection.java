package biofmu.library.observers;

import biofmu.expr.Expr;
import biofmu.expr.Tape;
import biofmu.model.Component;
import java.util.Arrays;
import java.util.List;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.ejml.dense.row.mult.VectorVectorMult_DDRM;

/** What one sample does to a Kalman filter's values on the JVM, be it the present sample or one that is replayed. */
final class KalmanCorrection {
    /** Some of the kernel's formulas, with room for their values. */
    record Formulas(Tape tape, double[] results) {
        static Formulas of(Component component, KalmanKernel kernel, String name) {
            List<Expr> list = kernel.formulas().get(name).stream().map(component.switching()::held).toList();
            return new Formulas(component.compile(list), new double[list.size()]);
        }

        double[] at(double[] values) {
            tape.evaluate(values, results);
            return results;
        }
    }

    /** {@link Gradients} as numbers. */
    private record Rows(Formulas slopes, int[] starts, int[] columns) {
        static Rows of(Component component, KalmanKernel kernel, String name) {
            return new Rows(Formulas.of(component, kernel, name + "_slopes"), kernel.tables().get(name + "_starts"),
                    kernel.tables().get(name + "_columns"));
        }

        /** A row times the vector that begins at {@code offset}. */
        double times(int row, double[] vector, int offset) {
            double sum = 0;
            for (int k = starts[row]; k < starts[row + 1]; k++) {
                sum += slopes.results[k] * vector[offset + columns[k]];
            }
            return sum;
        }

        double variance(int row, DMatrixRMaj covariance) {
            double sum = 0;
            for (int k = starts[row]; k < starts[row + 1]; k++) {
                sum += slopes.results[k] * times(row, covariance.data, columns[k] * covariance.numCols);
            }
            return Math.max(0, sum);
        }
    }

    final int[] innovations;
    private final int n;
    private final int[] priors;
    private final int[] covariances;
    private final int[] readings;
    private final int[] counts;
    private final int[] decided;
    private final int[] deviations;
    private final int[] logScales;
    private final Formulas residuals;
    private final Formulas noise;
    private final Formulas decisions;
    private final Formulas clipped;
    private final Rows sensors;
    private final Rows shown;
    private final DMatrixRMaj p;
    private final DMatrixRMaj spread;
    private final DMatrixRMaj gain;
    private final DMatrixRMaj moved;

    KalmanCorrection(Component component, KalmanKernel kernel) {
        priors = slots(component, kernel, "priors");
        covariances = slots(component, kernel, "covariances");
        readings = slots(component, kernel, "readings");
        counts = slots(component, kernel, "counts");
        innovations = slots(component, kernel, "innovations");
        decided = slots(component, kernel, "decided");
        deviations = slots(component, kernel, "deviations");
        logScales = kernel.tables().get("log_scales");
        residuals = Formulas.of(component, kernel, "residuals");
        noise = Formulas.of(component, kernel, "sensor_noise");
        decisions = Formulas.of(component, kernel, "decisions");
        clipped = Formulas.of(component, kernel, "clipped");
        sensors = Rows.of(component, kernel, "sensor");
        shown = Rows.of(component, kernel, "deviation");
        n = priors.length;
        p = new DMatrixRMaj(n, n);
        spread = new DMatrixRMaj(n, 1);
        gain = new DMatrixRMaj(n, 1);
        moved = new DMatrixRMaj(n, 1);
    }

    static int[] slots(Component component, KalmanKernel kernel, String name) {
        return kernel.variables().get(name).stream().mapToInt(component::slot).toArray();
    }

    /** Corrects by so many readings of each sensor, with these sums on the sensor's scale. */
    void apply(double[] values, double[] sums, int[] taken) {
        boolean any = false;
        for (int s = 0; s < taken.length; s++) {
            values[counts[s]] = taken[s];
            if (taken[s] > 0) {
                values[readings[s]] = logScales[s] == 0 ? sums[s] / taken[s] : Math.exp(sums[s] / taken[s]);
                any = true;
            }
        }
        for (int i = 0, next = 0; i < n; i++) {
            for (int j = i; j < n; j++) {
                p.unsafe_set(i, j, values[covariances[next]]);
                p.unsafe_set(j, i, values[covariances[next++]]);
            }
        }
        if (any) {
            innovate(values, taken);
        }
        assign(decided, decisions, values);
        if (any && (decided.length == 0 || values[decided[0]] == 0)) {
            correct(values, taken);
        }
        shown.slopes.at(values);
        for (int i = 0; i < deviations.length; i++) {
            values[deviations[i]] = Math.sqrt(shown.variance(i, p));
        }
    }

    private void innovate(double[] values, int[] taken) {
        residuals.at(values);
        noise.at(values);
        sensors.slopes.at(values);
        for (int s = 0; s < taken.length; s++) {
            if (taken[s] > 0) {
                values[innovations[s]] =
                        residuals.results[s] / Math.sqrt(sensors.variance(s, p) + noise.results[s] / taken[s]);
            }
        }
    }

    /** With all sensors linearised at the prior, one after another equals all at once. */
    private void correct(double[] values, int[] taken) {
        moved.zero();
        for (int s = 0; s < taken.length; s++) {
            if (taken[s] > 0) {
                correctBy(s, noise.results[s] / taken[s]);
            }
        }
        for (int i = 0, next = 0; i < n; i++) {
            values[priors[i]] += moved.data[i];
            for (int j = i; j < n; j++) {
                values[covariances[next++]] = (p.unsafe_get(i, j) + p.unsafe_get(j, i)) / 2;
            }
        }
        assign(priors, clipped, values);
    }

    /** Joseph's P = (I - K H) P (I - K H)' + K R K', as three changes of rank one. */
    private void correctBy(int sensor, double r) {
        Arrays.setAll(spread.data, i -> sensors.times(sensor, p.data, i * n));
        CommonOps_DDRM.divide(spread, Math.max(0, sensors.times(sensor, spread.data, 0)) + r, gain);
        CommonOps_DDRM.addEquals(moved, residuals.results[sensor] - sensors.times(sensor, moved.data, 0), gain);
        VectorVectorMult_DDRM.rank1Update(-1, p, gain, spread);
        Arrays.setAll(spread.data, i -> sensors.times(sensor, p.data, i * n));
        VectorVectorMult_DDRM.rank1Update(-1, p, spread, gain);
        VectorVectorMult_DDRM.rank1Update(r, p, gain, gain);
    }

    private static void assign(int[] slots, Formulas formulas, double[] values) {
        formulas.at(values);
        for (int i = 0; i < slots.length; i++) {
            values[slots[i]] = formulas.results[i];
        }
    }
}
