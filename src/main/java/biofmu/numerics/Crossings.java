package biofmu.numerics;

import java.util.function.DoublePredicate;

/**
 * Cuts a solver's step short, just past the first boundary that it crosses. Cubics through the values and slopes at
 * both ends say where to look, and shorter steps from the same start give the solution there.
 */
final class Crossings {
    /** How far past a crossing a step ends, as a share of the slack: crossings that fall together are seen together. */
    private static final double PAST = 2e-3;
    /** Wiggles of an argument below this share of its terms are rounding. */
    private static final double NOISE = 1e-12;
    /** Where in a step its cubics are checked. No oscillation is in time with these shares. */
    private static final double[] CHECKS = {0.381966011250105, 0.707106781186548, 0.141592653589793};
    private static final int HALVINGS = 60;
    /** The parts of a step that are looked into for a narrow peak; each halving of its width takes about four. */
    private static final int MOST_PARTS = 96;

    /** Whether the last step followed ends past a boundary. */
    boolean crossed;
    private final Boundaries boundaries;
    private final double near;
    private final double[] trial;
    private final double[] inside;
    private final double[] least;
    private final double[] most;
    /** The parts still to be looked into. Part 1 is the step, and the halves of part n are 2 n and 2 n + 1. */
    private final long[] parts = new long[MOST_PARTS];
    private final Point low;
    private final Point high;

    /** The solution at an offset from the step's start. */
    private final class Point {
        final double[] y = new double[trial.length];
        final double[] rates = new double[trial.length];
        final double[] arguments = new double[inside.length];
        final double[] slopes = new double[inside.length];
        final double[] sizes = new double[inside.length];
        double offset;
        boolean passed;

        void set(double at, double[] states, double[] stateRates) {
            offset = at;
            System.arraycopy(states, 0, y, 0, y.length);
            System.arraycopy(stateRates, 0, rates, 0, y.length);
            passed = boundaries.read(y, arguments);
            boundaries.slopes(rates, slopes, sizes);
        }
    }

    Crossings(Boundaries boundaries, int size, double tolerance) {
        this.boundaries = boundaries;
        // A cubic's error falls with the square of the distance to its nearer end.
        near = Math.sqrt(tolerance);
        trial = new double[size];
        inside = new double[boundaries.count()];
        least = new double[size];
        most = new double[size];
        low = new Point();
        high = new Point();
    }

    /**
     * Takes an accurate step and returns the length that stands, with its end in {@code end}. Unless it
     * {@link #crossed}, that is the last step attempted. A negative length is that of an attempt that failed.
     *
     * @param attempt writes {@code end} and {@code endSlope} for a step of the given length, and tells if it is good
     */
    double follow(double[] y, double[] slope, double step, double[] end, double[] endSlope, DoublePredicate attempt) {
        crossed = false;
        low.set(0, y, slope);
        high.set(step, end, endSlope);
        for (double share = trusted(); share < 1; share = trusted()) {
            double shorter = share * high.offset;
            if (!attempt.test(shorter)) {
                return -shorter;
            }
            high.set(shorter, end, endSlope);
        }
        if (!high.passed) {
            return high.offset;
        }
        double close = near * high.offset;
        double at = firstPassed();
        for (int tries = 1; Math.min(at - low.offset, high.offset - at) > close; tries++) {
            // Near a touch the cubics close in from one side only, and slowly.
            at = tries > 4 && tries % 2 == 0 ? (low.offset + high.offset) / 2 : at;
            if (!attempt.test(at)) {
                return -at;
            }
            (boundaries.read(end, inside) ? high : low).set(at, end, endSlope);
            at = firstPassed();
        }
        return stopAt(at, end);
    }

    /** At the end of a span, moves y on past a boundary that only rounding has kept it from, if there is one. */
    boolean reach(double[] y, double[] slope) {
        crossed = false;
        double slack = boundaries.slack();
        for (int i = 0; i < y.length; i++) {
            trial[i] = y[i] + slack * slope[i];
        }
        if (boundaries.read(trial, inside)) {
            high.set(slack, trial, slope);
            low.set(0, y, slope);
            stopAt(firstPassed(), y);
        }
        return crossed;
    }

    private double stopAt(double crossing, double[] end) {
        // The cubics hold a little beyond their end, too.
        double past = crossing + Math.min(PAST * boundaries.slack(), near * high.offset);
        double at = hasPassed(past) ? past : crossing;
        interpolate(at, end);
        crossed = true;
        return at;
    }

    private double firstPassed() {
        double before = low.offset;
        double after = high.offset;
        for (int i = 0; i < HALVINGS && after - before > 0.1 * PAST * boundaries.slack(); i++) {
            double middle = (before + after) / 2;
            if (hasPassed(middle)) {
                after = middle;
            } else {
                before = middle;
            }
        }
        return after;
    }

    private boolean hasPassed(double at) {
        interpolate(at, trial);
        return boundaries.read(trial, inside);
    }

    private void interpolate(double at, double[] y) {
        double width = high.offset - low.offset;
        double share = (at - low.offset) / width;
        for (int i = 0; i < y.length; i++) {
            y[i] = at == high.offset ? high.y[i]
                    : cubic(low.y[i], high.y[i], width * low.rates[i], width * high.rates[i], share);
        }
    }

    /** The share of the step up to where an argument may cross and come back unseen; 1 if none may. */
    private double trusted() {
        double step = high.offset;
        if (step < PAST * boundaries.slack()) {
            return 1;
        }
        for (double check : CHECKS) {
            if (boundaries.isCurved() && !isResolved(check)) {
                return CHECKS[0];
            }
        }
        double share = 1;
        for (int i = 0; i < inside.length; i++) {
            double from = low.arguments[i];
            double to = high.arguments[i];
            double rise = step * low.slopes[i];
            double endRise = step * high.slopes[i];
            // The turning points are the roots of a x^2 + 2 b x + rise.
            double a = 3 * (rise + endRise) - 6 * (to - from);
            double b = 3 * (to - from) - 2 * rise - endRise;
            double q = -(b + Math.copySign(Math.sqrt(b * b - a * rise), b));
            for (int root = 0; root < 2; root++) {
                double turn = root == 0 ? q / a : rise / q;
                if (turn > 0 && turn < share) {
                    double extreme = cubic(from, to, rise, endRise, turn);
                    double margin = boundaries.margin(i, extreme);
                    double bulge = Math.min(boundaries.margin(i, from), boundaries.margin(i, to)) - margin;
                    share = bulge > noise(i) && margin < 0.25 * bulge ? turn : share;
                }
            }
        }
        return share == 1 && boundaries.isCurved() ? hiddenPeak() : share;
    }

    /** A share of the step at which an argument is beyond its bounds with no sign of it at the ends; else 1. */
    private double hiddenPeak() {
        parts[0] = 1;
        for (int next = 0, count = 1; next < count; next++) {
            double width = 1.0 / Long.highestOneBit(parts[next]);
            double from = parts[next] * width - 1;
            enclose(from, from + width);
            if (boundaries.mayLeave(least, most, high.arguments)) {
                hasPassed((from + width / 2) * high.offset);
                for (int i = 0; i < inside.length; i++) {
                    if (boundaries.margin(i, inside[i]) < -noise(i) && boundaries.margin(i, high.arguments[i]) >= 0) {
                        return from + width / 2;
                    }
                }
                if (count + 2 <= MOST_PARTS) {
                    parts[count++] = 2 * parts[next];
                    parts[count++] = 2 * parts[next] + 1;
                }
            }
        }
        return 1;
    }

    /** Bounds the states' cubics between two shares of the step, by their chords and how far they can bend. */
    private void enclose(double from, double to) {
        for (int i = 0; i < least.length; i++) {
            double change = high.y[i] - low.y[i];
            double rise = high.offset * low.rates[i];
            double endRise = high.offset * high.rates[i];
            double first = cubic(low.y[i], high.y[i], rise, endRise, from);
            double last = cubic(low.y[i], high.y[i], rise, endRise, to);
            double bend = 0.75 * (to - from) * (to - from)
                    * Math.max(Math.abs(rise - change), Math.abs(endRise - change));
            least[i] = Math.min(first, last) - bend;
            most[i] = Math.max(first, last) + bend;
        }
    }

    /** Whether the arguments follow their cubics at this share of the step. They may wave where the states do not. */
    private boolean isResolved(double share) {
        double step = high.offset;
        hasPassed(share * step);
        for (int i = 0; i < inside.length; i++) {
            double from = low.arguments[i];
            double to = high.arguments[i];
            double misfit = Math.abs(inside[i] - cubic(from, to, step * low.slopes[i], step * high.slopes[i], share));
            double room = Math.min(boundaries.margin(i, inside[i]),
                    Math.min(boundaries.margin(i, from), boundaries.margin(i, to)));
            double travel = Math.abs(inside[i] - from) + Math.abs(to - inside[i]);
            if (misfit > noise(i) + 0.01 * Math.max(room, travel)) {
                return false;
            }
        }
        return true;
    }

    private double noise(int index) {
        return NOISE * Math.max(low.sizes[index], high.sizes[index]);
    }

    private static double cubic(double from, double to, double rise, double endRise, double at) {
        double change = to - from;
        return from + at * (rise + at * (3 * change - 2 * rise - endRise + at * (rise + endRise - 2 * change)));
    }
}
