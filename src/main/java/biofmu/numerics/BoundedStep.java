package biofmu.numerics;

import biofmu.numerics.StagedModel.Response;
import java.util.Arrays;
import java.util.function.DoubleUnaryOperator;

/** A local minimum of a {@link StagedModel} within bounds, by projected Newton steps from 0. */
final class BoundedStep {
    private static final double FLAT = 1e-12;
    private static final double SETTLED = 1e-11;
    private static final double LEAST_SHIFT = 1e-9;
    private static final int SPARE_ITERATIONS = 100;

    /** The best step found, and whether it is a minimum. */
    Response at;
    boolean solved;
    private final StagedModel model;
    private final double[] lower;
    private final double[] upper;
    private double shift;

    BoundedStep(StagedModel model, double[] lower, double[] upper) {
        this.model = model;
        this.lower = lower;
        this.upper = upper;
        at = model.respond(new double[lower.length]);
        for (int i = 0; i < SPARE_ITERATIONS + lower.length && !solved; i++) {
            if (!improve()) {
                break;
            }
        }
    }

    static double largest(double[] vector) {
        double largest = 0;
        for (double entry : vector) {
            largest = Math.max(largest, Math.abs(entry));
        }
        return largest;
    }

    private boolean improve() {
        double[] gradient = model.gradient(at, model.prices(at));
        boolean[] free = new boolean[gradient.length];
        for (int i = 0; i < free.length; i++) {
            free[i] = lower[i] < upper[i] && !isBlocked(i, -gradient[i]);
            gradient[i] = free[i] ? gradient[i] : 0;
        }
        solved = largest(gradient) <= FLAT;
        double[] direction = solved ? null : direction(gradient, free);
        if (direction == null) {
            return false;
        }
        double reach = Double.POSITIVE_INFINITY;
        for (int i = 0; i < direction.length; i++) {
            reach = direction[i] == 0 ? reach : Math.min(reach, room(i, direction[i]));
        }
        double length = largest(direction) <= SETTLED && shift == 0 || Double.isInfinite(reach) ? 0
                : lineMinimum(model.respond(direction), reach);
        solved = length < reach && length * largest(direction) <= SETTLED && (length == 0 || length > 0.5);
        Response best = length == 0 ? at : along(direction, length);
        // Beyond the first bound, the projected path can reach many bounds at once.
        for (double far = 1; length == reach && far > Math.max(reach, 1e-3); far /= 4) {
            Response projected = along(direction, far);
            if (model.rise(projected) < model.rise(best)) {
                best = projected;
                break;
            }
        }
        at = best;
        return true;
    }

    private boolean isBlocked(int i, double direction) {
        return direction < 0 ? at.step()[i] <= lower[i] : direction > 0 && at.step()[i] >= upper[i];
    }

    private double room(int i, double direction) {
        return ((direction < 0 ? lower[i] : upper[i]) - at.step()[i]) / direction;
    }

    /** A direction of descent that leaves through no bound at once. Null if the model is not finite. */
    private double[] direction(double[] gradient, boolean[] free) {
        double next = Math.max(LEAST_SHIFT, shift / 16);
        shift = 0;
        while (Double.isFinite(shift)) {
            double[] direction = model.direction(at, gradient, free, shift);
            if (direction == null) {
                shift = next;
                next *= 4;
                continue;
            }
            boolean blocked = false;
            for (int i = 0; i < free.length; i++) {
                if (isBlocked(i, direction[i])) {
                    free[i] = false;
                    blocked = true;
                }
            }
            if (!blocked) {
                return Double.isFinite(largest(direction)) ? direction : null;
            }
        }
        return null;
    }

    /** Where the cost stops falling along a direction, or else the reach. */
    private double lineMinimum(Response direction, double reach) {
        double start = direction.bendWith(at);
        double bend = direction.bendWith(direction);
        DoubleUnaryOperator slope = length -> {
            double sum = start + length * bend;
            for (int j = 0; j < model.values.length; j++) {
                double change = direction.changes()[j];
                sum += change * model.penalties[j].slope(model.values[j] + at.changes()[j] + length * change);
            }
            return sum;
        };
        double level = -1e-6 * slope.applyAsDouble(0);
        if (!(level > 0)) {
            return 0;
        }
        double low = 0;
        double high = Double.POSITIVE_INFINITY;
        double length = Math.min(1, reach);
        while (low < reach && high - low > 1e-9 * length) {
            double found = slope.applyAsDouble(length);
            if (Math.abs(found) <= level) {
                return length;
            }
            low = found < 0 ? length : low;
            high = found < 0 ? high : length;
            length = Double.isFinite(high) ? (low + high) / 2 : Math.min(2 * length, reach);
        }
        return Math.min(high, reach);
    }

    private Response along(double[] direction, double length) {
        double[] step = at.step().clone();
        Arrays.setAll(step, i -> direction[i] == 0 || length < room(i, direction[i])
                ? step[i] + length * direction[i] : direction[i] < 0 ? lower[i] : upper[i]);
        return model.respond(step);
    }
}
