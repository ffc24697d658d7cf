package biofmu.model;

import biofmu.internal.Numbers;

/** The values a variable can have. A missing bound is infinite; {@code open} leaves out the minimum itself. */
public record Range(double min, double max, boolean open) {
    public static final Range ANY = new Range(Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY, false);

    public boolean contains(double value) {
        return Double.isFinite(value) && (open ? value > min : value >= min) && value <= max;
    }

    /** For example {@code > 0} or {@code 0 to 14}; empty for {@link #ANY}. */
    @Override
    public String toString() {
        String lower = (open ? "> " : ">= ") + Numbers.exact(min);
        if (Double.isInfinite(max)) {
            return Double.isInfinite(min) ? "" : lower;
        }
        if (Double.isInfinite(min)) {
            return "<= " + Numbers.exact(max);
        }
        return open ? lower + " and <= " + Numbers.exact(max) : Numbers.exact(min) + " to " + Numbers.exact(max);
    }
}
