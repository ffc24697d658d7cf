package biofmu.analysis;

import biofmu.expr.Expr;
import biofmu.model.Component;
import biofmu.model.Variable;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import org.ejml.dense.row.CommonOps_DDRM;
import org.ejml.simple.SimpleMatrix;

/** Finds an isolated root of a square system without letting concentrations turn negative on the way. */
final class Newton {
    /** A concentration below this share of its nominal is zero. */
    private static final double TRACE = 1e-11;
    private static final int MOST_ITERATIONS = 50;
    private static final double SINGULAR = 1e-13;

    private final Linearization system;
    private final List<Boolean> keepsSign;

    Newton(Component component, List<Expr> residuals, List<Variable> unknowns, Predicate<Variable> nonNegative) {
        system = new Linearization(component, residuals, unknowns);
        keepsSign = unknowns.stream().map(nonNegative::test).toList();
    }

    /** The point with its unknowns moved to a root, or empty if none is reached from it. */
    Optional<double[]> solve(double[] seed) {
        double[] x = system.unknowns(seed);
        SimpleMatrix step = new SimpleMatrix(x.length, 1);
        for (int j = 0; j < x.length; j++) {
            x[j] = keepsSign.get(j) ? Math.max(x[j], TRACE / 10) : x[j];
        }
        boolean moving = true;
        for (int iteration = 0; iteration < MOST_ITERATIONS && moving && x.length > 0; iteration++) {
            Linearization.Local local = system.at(system.moved(seed, x));
            if (!CommonOps_DDRM.solve(local.jacobian().getDDRM(), local.values().getDDRM(), step.getDDRM())
                    || step.hasUncountable()) {
                return Optional.empty();
            }
            boolean converged = true;
            moving = false;
            for (int j = 0; j < x.length; j++) {
                double size = Math.abs(x[j]);
                double negligible = 1e-9 * size + TRACE / 10;
                double reach = 3 * Math.max(size, 1);
                double move = Math.max(keepsSign.get(j) ? -0.9 * size : -reach, Math.min(reach, -step.get(j)));
                converged &= Math.abs(step.get(j)) <= negligible;
                moving |= Math.abs(move) > negligible / 100;
                x[j] += move;
            }
            if (converged) {
                return isIsolated(seed, x) ? Optional.of(withTraces(0, seed, x)) : Optional.empty();
            }
        }
        return x.length == 0 ? Optional.of(seed) : Optional.empty();
    }

    private double[] withTraces(double trace, double[] seed, double[] x) {
        return system.moved(seed, Arrays.stream(x).map(value -> Math.abs(value) < TRACE ? trace : value).toArray());
    }

    private boolean isIsolated(double[] seed, double[] x) {
        SimpleMatrix jacobian = system.liftedJacobian(withTraces(Linearization.LIFT, seed, x));
        return !jacobian.hasUncountable() && Spectra.leastSingularValue(Spectra.unitRows(jacobian)) > SINGULAR;
    }
}
