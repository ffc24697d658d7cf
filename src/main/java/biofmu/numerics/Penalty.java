package biofmu.numerics;

import biofmu.internal.Internal;

/** What a value costs: weight * (how far it lies outside its limits)^2 - reward * value. */
@Internal
public record Penalty(double min, double max, double weight, double reward) {
    double cost(double value) {
        double excess = excess(value);
        return weight * excess * excess - reward * value;
    }

    /** The cost of a change, without the rounding of the whole. */
    double rise(double value, double change) {
        double before = excess(value);
        double after = excess(value + change);
        return weight * (before * after > 0 ? change : after - before) * (after + before) - reward * change;
    }

    double slope(double value) {
        return 2 * weight * excess(value) - reward;
    }

    double curvature(double value) {
        return value <= min || value >= max ? 2 * weight : 0;
    }

    private double excess(double value) {
        return value - Math.max(min, Math.min(max, value));
    }
}
