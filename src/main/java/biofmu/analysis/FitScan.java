package biofmu.analysis;

import biofmu.numerics.BoundedLeastSquares;
import biofmu.simulation.Simulation;
import java.util.stream.IntStream;

/**
 * Looks along each unknown that moves an event for a better fit than a search has found. The sum of squares has a step
 * wherever an event passes a measurement, and a dip wherever repeated events fall in with the wrong ones of the log.
 * Derivatives see neither.
 */
final class FitScan {
    /** The distances tried to each side, in the coordinate, grow from 0.002 by a tenth each, to about 1. */
    private static final double NEAREST = 0.002;
    private static final double GROWTH = 1.1;
    private static final int DISTANCES = 66;
    private static final double WORTH_A_SEARCH = 0.999;

    private final FitProblem problem;
    private final int[] movers;

    FitScan(FitProblem problem) {
        this.problem = problem;
        movers = IntStream.range(0, problem.unknowns.size()).filter(j -> Simulation.movesEvents(problem.component,
                problem.component.indexOf(problem.component.variable(problem.unknowns.get(j).variable())))).toArray();
    }

    /** The best point found, or null if none is clearly better than this sum of squares. */
    double[] better(Residuals function, double[] point, double squares) {
        double[] best = null;
        double least = WORTH_A_SEARCH * squares - 1e-10 * problem.sides.length;
        // A look this far out may well fail, which says nothing about the search.
        int failures = function.failures;
        for (int j : movers) {
            Unknown unknown = problem.unknowns.get(j);
            for (int i = 0; i < 2 * DISTANCES && least > 0; i++) {
                double[] trial = point.clone();
                trial[j] += (i % 2 == 0 ? NEAREST : -NEAREST) * Math.pow(GROWTH, i / 2);
                double value = unknown.value(trial[j]);
                double[] residuals = value > unknown.lower() && value < unknown.upper() ? function.residuals(trial)
                        : null;
                if (residuals != null && BoundedLeastSquares.squares(residuals) < least) {
                    least = BoundedLeastSquares.squares(residuals);
                    best = trial;
                }
            }
        }
        function.failures = failures;
        return best;
    }
}
