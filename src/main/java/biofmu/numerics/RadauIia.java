package biofmu.numerics;

import java.util.Arrays;

/**
 * The implicit Radau IIA method of order 5 (Hairer and Wanner 1996, IV.8). Its three stages are found by Newton's
 * method in the basis where they part into one real and one complex system. The Jacobian is kept while that converges
 * fast.
 */
final class RadauIia implements Stepper {
    private static final double ROOT_SIX = Math.sqrt(6);
    private static final double[] NODES = {(4 - ROOT_SIX) / 10, (4 + ROOT_SIX) / 10, 1};
    private static final double[] ERROR = {(-13 - 7 * ROOT_SIX) / 3, (-13 + 7 * ROOT_SIX) / 3, -1.0 / 3};
    private static final double[] END_SLOPE = {(-3 + 8 * ROOT_SIX) / 3, (-3 - 8 * ROOT_SIX) / 3, 5};
    /** The eigenvalues of the tableau's inverse, and the changes to their basis and back. */
    private static final double GAMMA = 3.637834252744496;
    private static final double ALPHA = 2.681082873627752;
    private static final double BETA = -3.050430199247411;
    private static final double[][] TO_MODES = {{4.178718591551905, 0.3276828207610624, 0.5233764454994495},
        {-4.178718591551905, -0.3276828207610624, 0.4766235545005504},
        {0.5028726349457868, -2.571926949855605, 0.5960392048282249}};
    private static final double[][] TO_STAGES = {{0.09443876248897524, -0.1412552950209542, 0.03002919410514742},
        {0.2502131229653333, 0.2041293522937999, -0.3829421127572619}, {1, 1, 0}};
    private static final int MAX_ITERATIONS = 7;
    private static final double SLOW_CONTRACTION = 0.003;
    private static final int STEPS_PER_ESTIMATE = 32;

    private final OdeSystem system;
    private final ShiftedJacobian jacobian;
    private final double tolerance;
    private final double newtonTolerance;
    /** The stages less the step's start, the same in the basis of the modes, and those of the last accepted step. */
    private final double[][] stages;
    private final double[][] modes;
    private final double[][] previous;
    private final double[][] work;
    private final double[] point;
    private final double[] weights;
    private final double[] endJacobian;
    private double previousStep;
    private double factoredStep;
    private double contraction;
    private double longestStep;
    private int iterations;
    private int steps;
    private boolean jacobianIsFresh;
    private boolean jacobianIsDue;
    private boolean jacobianIsOfTheEnd;

    RadauIia(OdeSystem system, double accuracy) {
        this.system = system;
        double[] scales = system.covarianceScales();
        jacobian = scales.length == 0 ? new ShiftedJacobian(system.columns())
                : new CovarianceJacobian(system.columns(), scales);
        // The estimate is of order 3 and the result of order 5, so the estimate may be this much larger.
        tolerance = 0.1 * Math.pow(accuracy, 2.0 / 3);
        newtonTolerance = Math.max(1e-14, Math.min(0.03 * tolerance, 0.1 * accuracy));
        stages = new double[3][system.size()];
        modes = new double[3][system.size()];
        previous = new double[3][system.size()];
        work = new double[3][system.size()];
        point = new double[system.size()];
        weights = new double[system.size()];
        endJacobian = new double[jacobian.entries.length];
    }

    /** Forgets all earlier steps. */
    void reset() {
        restart();
        jacobianIsDue = true;
        longestStep = 0;
        steps = 0;
    }

    /** The rates have jumped, so the last step says nothing of the next. */
    void restart() {
        previousStep = 0;
        jacobianIsFresh = false;
    }

    @Override
    public double attempt(double[] y, double[] slope, double step, double[] end) {
        system.weights(y, y, weights);
        while (!findStages(y, slope, step)) {
            if (jacobianIsFresh) {
                return Double.POSITIVE_INFINITY;
            }
            jacobianIsDue = true;
        }
        for (int i = 0; i < y.length; i++) {
            end[i] = y[i] + stages[2][i];
        }
        system.weights(y, end, weights);
        double error = estimate(slope, step);
        if (error > 1 && previousStep == 0) {
            // After a jump the first estimate counts fast modes that have died out by the step's end.
            for (int i = 0; i < y.length; i++) {
                point[i] = y[i] + work[0][i];
            }
            error = system.rates(point, work[1]) ? estimate(work[1], step) : error;
        }
        return Double.isNaN(error) ? Double.POSITIVE_INFINITY : error;
    }

    private double estimate(double[] slope, double step) {
        double[] error = work[0];
        double inverse = 1 / step;
        for (int i = 0; i < error.length; i++) {
            error[i] = slope[i] + combine(ERROR, stages, i) * inverse;
        }
        jacobian.solve(error);
        return norm(error) / tolerance;
    }

    private double norm(double[] vector) {
        double sum = 0;
        for (int i = 0; i < vector.length; i++) {
            sum += vector[i] * weights[i] * (vector[i] * weights[i]);
        }
        return Math.sqrt(sum / vector.length);
    }

    /**
     * A Jacobian that is stiffer than the equations shrinks both Newton's corrections and the error estimate, so a step
     * in which a fast reaction stops would pass with any error. The Jacobian at the end tells.
     */
    @Override
    public boolean confirms(double[] end, double[] endSlope, double step) {
        double[] defect = work[0];
        double inverse = 1 / step;
        for (int i = 0; i < defect.length; i++) {
            defect[i] = endSlope[i] - combine(END_SLOPE, stages, i) * inverse;
        }
        jacobianIsOfTheEnd = false;
        double allowed = 10 * newtonTolerance;
        if (norm(defect) * step / GAMMA <= allowed) {
            return true;
        }
        system.jacobian(end, endJacobian);
        boolean weaker = jacobian.weakensTo(endJacobian, weights, step);
        if (weaker || convergedSlowly()) {
            System.arraycopy(endJacobian, 0, jacobian.entries, 0, endJacobian.length);
            jacobianIsOfTheEnd = true;
            factoredStep = 0;
        }
        if (weaker) {
            factor(end, step);
            jacobian.solve(defect);
            jacobianIsDue = !(norm(defect) <= allowed);
        }
        return !jacobianIsDue;
    }

    private boolean convergedSlowly() {
        return iterations > 2 && contraction > SLOW_CONTRACTION;
    }

    private void factor(double[] y, double step) {
        if (jacobianIsDue) {
            system.jacobian(y, jacobian.entries);
            jacobianIsFresh = true;
            jacobianIsDue = false;
            factoredStep = 0;
        }
        if (Math.abs(step - factoredStep) > 1e-6 * step) {
            jacobian.factor(GAMMA / step, ALPHA / step, BETA / step);
            factoredStep = step;
        }
    }

    private boolean findStages(double[] y, double[] slope, double step) {
        factor(y, step);
        guess(step);
        double before = 0;
        contraction = 0;
        for (iterations = 1; iterations <= MAX_ITERATIONS; iterations++) {
            for (int k = 0; k < 3; k++) {
                if (iterations == 1 && previousStep == 0) {
                    System.arraycopy(slope, 0, work[k], 0, y.length);
                } else if (!stageRates(y, stages[k], work[k])) {
                    return false;
                }
            }
            double change = correct(step);
            if (change <= 0.1 * newtonTolerance && jacobianIsFresh || change <= 1e-15) {
                return true;
            }
            if (iterations > 1) {
                contraction = change / before;
                if (contraction < 1 && contraction * change <= (1 - contraction) * newtonTolerance) {
                    return true;
                }
                // Sensitivities follow their states one iteration behind, so the second change may still be large.
                if (!(contraction < 0.9) && iterations > (y.length > jacobian.size() ? 2 : 1)) {
                    return change <= newtonTolerance && jacobianIsFresh;
                }
            }
            before = change;
        }
        return false;
    }

    private boolean stageRates(double[] y, double[] stage, double[] rates) {
        for (int i = 0; i < y.length; i++) {
            point[i] = y[i] + stage[i];
        }
        return system.rates(point, rates);
    }

    /** Carries on the cubic through the last step's start and stages. */
    private void guess(double step) {
        for (int k = 0; k < 3; k++) {
            if (previousStep == 0) {
                Arrays.fill(stages[k], 0);
                continue;
            }
            double at = 1 + NODES[k] * step / previousStep;
            double first = basis(0, at);
            double second = basis(1, at);
            double third = basis(2, at) - 1;
            for (int i = 0; i < point.length; i++) {
                stages[k][i] = first * previous[0][i] + second * previous[1][i] + third * previous[2][i];
            }
        }
        transform(TO_MODES, stages, modes);
    }

    /** A stage's share in the solution at this fraction of its step. */
    private static double basis(int stage, double at) {
        double node = NODES[stage];
        double one = NODES[(stage + 1) % 3];
        double other = NODES[(stage + 2) % 3];
        return at * (at - one) * (at - other) / (node * (node - one) * (node - other));
    }

    /** One Newton step from the stages' rates in {@link #work}. Returns its relative size. */
    private double correct(double step) {
        double[] x = work[0];
        double[] u = work[1];
        double[] v = work[2];
        double inverse = 1 / step;
        transform(TO_MODES, work, work);
        for (int i = 0; i < x.length; i++) {
            x[i] -= GAMMA * inverse * modes[0][i];
            u[i] -= inverse * (ALPHA * modes[1][i] - BETA * modes[2][i]);
            v[i] -= inverse * (ALPHA * modes[2][i] + BETA * modes[1][i]);
        }
        jacobian.solve(x, u, v);
        double sum = 0;
        for (int k = 0; k < 3; k++) {
            double[] mode = modes[k];
            double[] change = work[k];
            for (int i = 0; i < x.length; i++) {
                mode[i] += change[i];
                sum += change[i] * weights[i] * (change[i] * weights[i]);
            }
        }
        transform(TO_STAGES, modes, stages);
        return Math.sqrt(sum / (3 * x.length));
    }

    private static void transform(double[][] matrix, double[][] from, double[][] to) {
        for (int i = 0; i < from[0].length; i++) {
            double first = combine(matrix[0], from, i);
            double second = combine(matrix[1], from, i);
            to[2][i] = combine(matrix[2], from, i);
            to[0][i] = first;
            to[1][i] = second;
        }
    }

    private static double combine(double[] shares, double[][] vectors, int i) {
        return shares[0] * vectors[0][i] + shares[1] * vectors[1][i] + shares[2] * vectors[2][i];
    }

    @Override
    public double stretch(double error) {
        if (Double.isInfinite(error)) {
            return 0.3;
        }
        double safety = 0.9 * (2 * MAX_ITERATIONS + 1) / (2 * MAX_ITERATIONS + iterations);
        double stretch = Math.max(0.1, Math.min(8, safety / Math.sqrt(Math.sqrt(error))));
        // A small gain is not worth a factorization.
        return stretch > 1 && stretch < 1.2 ? 1 : stretch;
    }

    @Override
    public double accept(double[] end, double[] endSlope, double step) {
        for (int k = 0; k < 3; k++) {
            System.arraycopy(stages[k], 0, previous[k], 0, end.length);
        }
        previousStep = step;
        jacobianIsFresh = jacobianIsOfTheEnd;
        jacobianIsDue = !jacobianIsFresh && convergedSlowly();
        longestStep = steps == 0 ? step : Math.max(longestStep, step);
        steps = (steps + 1) % STEPS_PER_ESTIMATE;
        return steps == 0 ? longestStep * jacobian.fastestRate() : Double.NaN;
    }
}
