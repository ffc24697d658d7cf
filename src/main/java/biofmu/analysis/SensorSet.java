package biofmu.analysis;

import biofmu.InputException;
import biofmu.model.Variable;
import biofmu.numerics.Scalar;
import biofmu.numerics.Spectra;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.ejml.dense.row.decomposition.TriangularSolver_DDRM;
import org.ejml.dense.row.factory.DecompositionFactory_DDRM;
import org.ejml.simple.SimpleMatrix;
import org.ejml.simple.SimpleSVD;
import org.hipparchus.complex.Complex;

/**
 * The observability of a reactor from some of its outputs. A sample is an index into {@link Observability#times}.
 * Ranks are exact, and equation numbers are those of Flores-Mejia et al. (2021).
 */
public final class SensorSet {
    /** A state is observable in practice if the readings fix its start value to this share of its nominal. */
    public static final double PRACTICAL_ERROR = 0.1;

    private final Observability study;
    private final List<Variable> sensors;
    private final int[] outputs;
    private final int size;
    private final List<String> observable;
    private final List<String> practical;
    /** L, with L L' the covariance of the start state after the readings. */
    private final SimpleMatrix spread;
    private final double information;

    SensorSet(Observability study, List<Variable> sensors) {
        this.study = study;
        this.sensors = sensors;
        outputs = sensors.stream().mapToInt(study.reactor.outputs()::indexOf).toArray();
        size = study.states.size();

        // Least squares on the rows C Phi / noise, under a prior of one nominal for every state.
        SimpleMatrix weights = SimpleMatrix.diag(sensors.stream()
                .mapToDouble(sensor -> sensor.nominal() / study.noise(sensor.name())).toArray());
        SimpleMatrix[] readings = study.run.samples().stream()
                .map(sample -> weights.mult(rows(sample.readings())))
                .filter(rows -> !rows.hasUncountable()).toArray(SimpleMatrix[]::new);
        var qr = DecompositionFactory_DDRM.qr(size, size);
        qr.decompose(SimpleMatrix.identity(size).concatRows(readings).getDDRM());
        SimpleMatrix lower = SimpleMatrix.wrap(qr.getR(null, true)).transpose();
        information = IntStream.range(0, size).mapToDouble(i -> Math.log(Math.abs(lower.get(i, i)))).sum()
                / Math.log(2);
        TriangularSolver_DDRM.invertLower(lower.getDDRM().data, size);
        spread = lower.transpose();

        List<String> states = Reactors.names(study.states);
        List<String> fixed = IntStream.range(0, size).filter(i -> spread.getRow(i).normF() < PRACTICAL_ERROR)
                .mapToObj(states::get).toList();
        List<String> exact = findObservable();
        observable = states.stream().filter(state -> exact.contains(state)
                || (study.large || study.hasJumps()) && fixed.contains(state)).toList();
        practical = fixed.stream().filter(observable::contains).toList();
    }

    public List<String> names() {
        return Reactors.names(sensors);
    }

    /** The rows C, C J, ..., C J^(n-1) of each sensor in turn, in the reactor's own units. */
    double[][] kalmanMatrix(int sample) {
        return doubles(study.matrices(sample).kalman(sensors));
    }

    /** The gradients of each sensor and of its first n-1 Lie derivatives, in the reactor's own units. */
    double[][] lieMatrix(int sample) {
        return doubles(study.matrices(sample).lie(sensors));
    }

    public int kalmanRank(int sample) {
        return study.matrices(sample).kalmanBasis(sensors).size();
    }

    public int lieRank(int sample) {
        requireDense("Lie rank");
        return basis(study.matrices(sample).lie(sensors)).size();
    }

    /**
     * Eqs 7-10: log10 of the squared condition number of the Kalman matrix with unit rows. Larger is worse. It is
     * infinite where the rank is short, and above about 30 it is a lower bound set by rounding.
     */
    public double index(int sample) {
        requireDense("index");
        if (kalmanRank(sample) < size) {
            return Double.POSITIVE_INFINITY;
        }
        double[] singular = Spectra.singularValues(Spectra.unitRows(new SimpleMatrix(Arrays.stream(kalmanMatrix(sample))
                .filter(row -> Arrays.stream(row).allMatch(Double::isFinite)).toArray(double[][]::new))));
        return -2 * Math.log10(Math.max(singular[size - 1] / singular[0], Math.ulp(1.0)));
    }

    /**
     * The least singular value of [l I - A; C] over the eigenvalues l of A, the Jacobian in nominals times the run's
     * length. C has unit rows. It is 0 where the Kalman rank is short, and NaN where stiffness rounds it away.
     */
    public double pbhMargin(int sample) {
        requireDense("PBH margin");
        if (kalmanRank(sample) < size) {
            return 0;
        }
        SimpleMatrix a = study.run.samples().get(sample).jacobian().scale(study.duration());
        SimpleMatrix c = Spectra.unitRows(rows(study.run.samples().get(sample).slopes()));
        SimpleMatrix identity = SimpleMatrix.identity(size);
        double margin = c.hasUncountable() ? Double.NaN : Double.POSITIVE_INFINITY;
        for (Complex value : c.hasUncountable() ? List.<Complex>of() : Spectra.eigenvalues(a)) {
            // P + i Q has the singular values of the real matrix [P, -Q; Q, P].
            SimpleMatrix p = identity.scale(value.getReal()).minus(a).concatRows(c);
            SimpleMatrix q = identity.scale(value.getImaginary()).concatRows(c.createLike());
            margin = Math.min(margin,
                    Spectra.leastSingularValue(p.concatColumns(q.negative()).concatRows(q.concatColumns(p))));
        }
        return study.isImplicit() && margin < 1e-14 * a.normF() ? Double.NaN : margin;
    }

    private void requireDense(String test) {
        if (size > Observability.MOST_DENSE) {
            throw new InputException(study.reactor + " has " + size + " states; the limit for the " + test + " is "
                    + Observability.MOST_DENSE);
        }
    }

    /** An eigenvalue of the Gramian, and the state that weighs most in its eigenvector. */
    public record Direction(double eigenvalue, String state) {
    }

    /** The integral of Phi' C' C Phi over the run, with states and sensors in nominals; largest eigenvalue first. */
    public List<Direction> gramian() {
        SimpleSVD<SimpleMatrix> svd = Arrays.stream(outputs).mapToObj(study.run::gramianFactor)
                .reduce(SimpleMatrix::concatRows).orElseThrow().svd(true);
        return IntStream.range(0, size).mapToObj(k -> {
            int heaviest = IntStream.range(0, size).boxed()
                    .max(Comparator.comparingDouble(i -> Math.abs(svd.getV().get(i, k)))).orElseThrow();
            return new Direction(Math.pow(svd.getSingleValue(k), 2), study.states.get(heaviest).name());
        }).toList();
    }

    /**
     * The states that perfect readings determine locally: those in the row space of the Lie matrix at its best. For a
     * large reactor, those in the row space of the Kalman matrix in the middle of the run. There and
     * across jumps, also those that are fixed in practice.
     */
    public List<String> observable() {
        return observable;
    }

    /** Those of {@link #observable} whose {@link #error} at the start is below {@link #PRACTICAL_ERROR}. */
    public List<String> observableInPractice() {
        return practical;
    }

    /**
     * The standard deviation, in nominals, of the best estimate of a state at a sample, from one noisy reading at
     * every sample of the run. It is linearized, takes the model as perfect, and starts from one nominal.
     */
    public double error(String state, int sample) {
        int row = study.states.indexOf(Reactors.among(study.reactor, "state", state, study.states));
        return study.run.samples().get(sample).transition().getRow(row).mult(spread).normF();
    }

    /** The bits that those readings give about the start state. */
    public double information() {
        return information;
    }

    private List<String> findObservable() {
        List<long[]> best = study.large ? study.matrices(Observability.SAMPLES / 2).kalmanBasis(sensors) : List.of();
        for (int sample : study.large ? List.<Integer>of() : study.lieSamples()) {
            List<long[]> basis = best.size() == size ? best : basis(study.matrices(sample).lie(sensors));
            best = basis.size() >= best.size() ? basis : best;
        }
        return best.stream().filter(row -> Arrays.stream(row).filter(entry -> entry != 0).count() == 1)
                .map(Scalar::pivot).sorted().map(i -> study.states.get(i).name()).toList();
    }

    private SimpleMatrix rows(SimpleMatrix byOutput) {
        return Arrays.stream(outputs).mapToObj(byOutput::getRow).reduce(SimpleMatrix::concatRows).orElseThrow();
    }

    /** A derivative that does not exist at the point tells nothing. */
    private static List<long[]> basis(List<Scalar[]> matrix) {
        return Scalar.echelon(matrix.stream()
                .filter(row -> Arrays.stream(row).allMatch(entry -> Double.isFinite(entry.value()))).toList());
    }

    private static double[][] doubles(List<Scalar[]> matrix) {
        return matrix.stream().map(row -> Arrays.stream(row).mapToDouble(entry -> entry.isZero() ? 0 : entry.value())
                .toArray()).toArray(double[][]::new);
    }
}
