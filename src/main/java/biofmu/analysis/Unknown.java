package biofmu.analysis;

import biofmu.InputException;
import biofmu.internal.Numbers;
import biofmu.model.Range;
import biofmu.model.Variable;
import biofmu.numerics.BoundedLeastSquares;
import org.hipparchus.util.FastMath;

/**
 * A value to be fitted, and the coordinate in which it is searched: asinh(value / knee). That is a logarithm above the
 * knee, where rates and constants span decades, and linear below it, so that a bound of 0 can be reached.
 *
 * @param experiment the only one in which it acts; null if it is shared
 */
record Unknown(String variable, String experiment, double start, double lower, double upper, double knee)
        implements BoundedLeastSquares.Bounded {
    static void requireFittable(Variable variable) {
        if (!variable.isSettable() || variable.type() != Variable.Type.REAL) {
            throw new InputException(variable + " cannot be fitted: it is not a Real parameter or input");
        }
    }

    /** The bounds are narrowed to the variable's own range. */
    static Unknown of(Variable variable, String experiment, double start, double min, double max) {
        Range range = variable.range();
        double lower = Math.max(min, range.min());
        if (!range.contains(lower) && Double.isFinite(lower)) {
            lower += 1e-6 * (start - lower);
        }
        double upper = Math.min(max, range.max());
        String bounds = Numbers.rounded(lower, 6) + " to " + Numbers.rounded(upper, 6);
        if (!(lower < upper)) {
            throw new InputException("the bounds of " + variable + ", " + bounds + ", leave no room");
        }
        if (start < lower || start > upper) {
            throw new InputException((experiment == null ? "" : experiment + ":") + variable + " starts at "
                    + Numbers.exact(start) + ", outside its bounds " + bounds + "; set a first guess within them");
        }
        double size = start == 0 ? variable.nominal() : Math.abs(start);
        return new Unknown(variable.name(), experiment, start, lower, upper,
                lower > 0 ? lower : lower == 0 && start > 0 ? 0.01 * size : size);
    }

    /** The same on a plain logarithmic scale, if it is positive. A variance may be many decades from its guess. */
    Unknown logarithmic() {
        double least = lower > 0 ? lower : 1e-12 * start;
        return lower < 0 || start == 0 ? this : new Unknown(variable, experiment, start, least, upper, 1e-3 * least);
    }

    String name() {
        return experiment == null ? variable : experiment + ":" + variable;
    }

    boolean actsIn(String run) {
        return experiment == null || experiment.equals(run);
    }

    double coordinate(double value) {
        return FastMath.asinh(value / knee);
    }

    @Override
    public double clamp(double coordinate) {
        return Math.max(coordinate(lower), Math.min(coordinate(upper), coordinate));
    }

    double value(double coordinate) {
        if (coordinate <= coordinate(lower) || coordinate >= coordinate(upper)) {
            return coordinate <= coordinate(lower) ? lower : upper;
        }
        return Math.max(lower, Math.min(upper, knee * Math.sinh(coordinate)));
    }

    /** The value's derivative by the coordinate. */
    double slope(double coordinate) {
        return knee * Math.cosh(coordinate);
    }
}
