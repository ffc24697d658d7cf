package biofmu.analysis;

import biofmu.analysis.GaussianScore.Errors;
import java.util.Arrays;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.DoubleConsumer;
import java.util.stream.IntStream;
import org.hipparchus.linear.ArrayRealVector;
import org.hipparchus.linear.LUDecomposition;
import org.hipparchus.linear.MatrixUtils;
import org.hipparchus.linear.RealMatrix;

/**
 * Fisher's scoring method on the Gaussian score. One run for each unknown gives the gradient and the expected
 * curvature at once, so it needs far fewer runs than an optimiser that sees only the sum.
 */
final class LikelihoodSearch {
    /** What the log leaves free is held near the first guess, as by a prior with this deviation in ln units. */
    private static final double PULL = 10;
    private static final double DIFFERENCE = 0.01;
    private static final double LONGEST_STEP = 3;
    /** In the sum, where 3.84 marks the end of a 95 % interval. */
    private static final double SETTLED = 0.05;
    private static final double SLOW = 0.5;
    /** An unknown with less information than this has no effect worth a run, until the search nears its end. */
    private static final double IDLE = 1e-4;
    private static final int MOST_ITERATIONS = 60;
    /** A variance too small to matter has no slope, so it is also tried this much larger, in ln units. */
    private static final double[] LEAPS = {4, 8, 12};

    double[] point;
    Errors errors;
    boolean settled;
    int iterations;
    final AtomicInteger failures = new AtomicInteger();
    /** By unknown and reading: the derivatives of the error in deviations, and of ln V. */
    private double[][] errorSlopes;
    private double[][] varianceSlopes;
    private final List<Unknown> unknowns;
    private final double[] start;
    private final GaussianScore score;
    private final DoubleConsumer progress;
    private final Queue<GaussianScore> idle = new ConcurrentLinkedQueue<>();
    private double radius = LONGEST_STEP;

    LikelihoodSearch(FitProblem problem, GaussianScore score, DoubleConsumer progress) {
        this.score = score;
        this.progress = progress;
        unknowns = problem.unknowns;
        start = problem.start();
        point = start;
        errors = score.first(point);
        idle.add(score);
        boolean mayLeap = true;
        boolean all = true;
        while (!settled && iterations < MOST_ITERATIONS) {
            iterations++;
            differentiate(all);
            double gain = step();
            boolean leapt = gain < SLOW && mayLeap && leap();
            mayLeap = leapt || mayLeap && gain >= SLOW || gain > 10 * SLOW;
            settled = gain < SETTLED && !leapt && all;
            all = gain < 2 * SETTLED || leapt;
        }
    }

    private Errors at(double[] trial) {
        GaussianScore own = idle.poll();
        own = own == null ? score.copy() : own;
        Errors found = own.at(trial);
        idle.add(own);
        // An iteration on a large model takes minutes, so each run is reported.
        synchronized (idle) {
            progress.accept(errors.sum() / score.count());
        }
        if (found == null) {
            failures.incrementAndGet();
        }
        return found;
    }

    private double cost(double[] trial, Errors found) {
        return found == null ? Double.POSITIVE_INFINITY : found.sum()
                + IntStream.range(0, trial.length).mapToDouble(j -> Math.pow((trial[j] - start[j]) / PULL, 2)).sum();
    }

    private double[] moved(int j, double by) {
        double[] trial = point.clone();
        trial[j] = unknowns.get(j).clamp(trial[j] + by);
        return trial;
    }

    private void differentiate(boolean all) {
        RealMatrix known = all ? null : information();
        int n = score.count();
        errorSlopes = new double[point.length][n];
        varianceSlopes = new double[point.length][n];
        IntStream.range(0, point.length).parallel().forEach(j -> {
            if (!all && known.getEntry(j, j) < 1 / (PULL * PULL) + IDLE) {
                return;
            }
            for (double by : new double[] {DIFFERENCE, -DIFFERENCE}) {
                double[] trial = moved(j, by);
                double h = trial[j] - point[j];
                Errors there = Math.abs(h) < 0.01 * DIFFERENCE ? null : at(trial);
                if (there != null) {
                    Arrays.setAll(errorSlopes[j], i -> (there.errors()[i] - errors.errors()[i]) / h
                            / Math.sqrt(errors.variances()[i]));
                    Arrays.setAll(varianceSlopes[j], i -> Math.log(there.variances()[i] / errors.variances()[i]) / h);
                    return;
                }
            }
        });
    }

    /** The derivative of half of one reading's score. */
    double slope(int j, int i) {
        double z = errors.errors()[i] / Math.sqrt(errors.variances()[i]);
        return z * errorSlopes[j][i] + 0.5 * (1 - z * z) * varianceSlopes[j][i];
    }

    /** The expected curvature of half the cost. */
    RealMatrix information() {
        RealMatrix matrix = MatrixUtils.createRealIdentityMatrix(point.length).scalarMultiply(1 / (PULL * PULL));
        for (int j = 0; j < point.length; j++) {
            for (int k = 0; k <= j; k++) {
                double sum = matrix.getEntry(j, k);
                for (int i = 0; i < errorSlopes[j].length; i++) {
                    sum += errorSlopes[j][i] * errorSlopes[k][i] + 0.5 * varianceSlopes[j][i] * varianceSlopes[k][i];
                }
                matrix.setEntry(j, k, sum);
                matrix.setEntry(k, j, sum);
            }
        }
        return matrix;
    }

    /** Moves to a better point within the radius, and returns the gain. */
    private double step() {
        RealMatrix curvature = information();
        double[] downhill = new double[point.length];
        for (int j = 0; j < point.length; j++) {
            int unknown = j;
            downhill[j] = (start[j] - point[j]) / (PULL * PULL)
                    - IntStream.range(0, score.count()).mapToDouble(i -> slope(unknown, i)).sum();
            if (moved(j, Math.signum(downhill[j]))[j] == point[j]) {
                // Pressed against a bound, it sits out the step.
                downhill[j] = 0;
                curvature.setRow(j, new double[point.length]);
                curvature.setColumn(j, new double[point.length]);
                curvature.setEntry(j, j, 1);
            }
        }
        double before = cost(point, errors);
        while (radius > 0.1 * DIFFERENCE) {
            double[] step = within(curvature, downhill);
            double[] trial = new double[point.length];
            Arrays.setAll(trial, j -> unknowns.get(j).clamp(point[j] + step[j]));
            var vector = new ArrayRealVector(step);
            double promised = 2 * vector.dotProduct(new ArrayRealVector(downhill))
                    - vector.dotProduct(curvature.operate(vector));
            Errors found = at(trial);
            double gain = before - cost(trial, found);
            radius = gain > 0.25 * promised ? Math.min(LONGEST_STEP, 2 * radius) : vector.getLInfNorm() / 3;
            if (gain > 0) {
                point = trial;
                errors = found;
            }
            if (gain >= SETTLED || promised < SETTLED) {
                return Math.max(0, gain);
            }
            if (gain > 0) {
                // The slopes are out of date, and the step was too poor to show that none is better.
                return SETTLED;
            }
        }
        return 0;
    }

    /** Levenberg's step, damped until no unknown moves further than the radius. */
    private double[] within(RealMatrix curvature, double[] downhill) {
        RealMatrix identity = MatrixUtils.createRealIdentityMatrix(downhill.length);
        for (double damping = 0;; damping = Math.max(1e-3, 1.5 * damping)) {
            var step = new LUDecomposition(curvature.add(identity.scalarMultiply(damping)), 0).getSolver()
                    .solve(new ArrayRealVector(downhill));
            if (!(step.getLInfNorm() > radius)) {
                return step.toArray();
            }
        }
    }

    /** Tries much larger values of the unknowns that have no effect here, and tells whether one was better. */
    private boolean leap() {
        RealMatrix curvature = information();
        List<double[]> trials = IntStream.range(0, point.length).filter(j -> curvature.getEntry(j, j) < 0.1).boxed()
                .flatMap(j -> Arrays.stream(LEAPS).mapToObj(by -> moved(j, by))).toList();
        List<Errors> found = trials.parallelStream().map(this::at).toList();
        double least = cost(point, errors) - SLOW;
        boolean better = false;
        for (int t = 0; t < trials.size(); t++) {
            if (cost(trials.get(t), found.get(t)) < least) {
                point = trials.get(t);
                errors = found.get(t);
                least = cost(point, errors);
                radius = LONGEST_STEP;
                better = true;
            }
        }
        return better;
    }
}
