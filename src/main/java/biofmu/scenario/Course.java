package biofmu.scenario;

import biofmu.internal.Internal;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.DoubleStream;

/** A variable over time, in seconds. A jump is two points at one time. */
@Internal
public record Course(double[] times, double[] values) {
    /** A variable on both sides of an instant with events. What it was between those events does not count. */
    record Knot(double time, double before, double after) {
        boolean jumps() {
            return differ(before, after);
        }

        void appendTo(List<Knot> knots) {
            int last = knots.size() - 1;
            if (last >= 0 && isSameInstant(knots.get(last).time, time)) {
                knots.set(last, new Knot(knots.get(last).time, knots.get(last).before, after));
            } else {
                knots.add(this);
            }
        }
    }

    /** Rows and knots together. A row at a knot's instant stays only if a sample or an input has moved it on. */
    static Course of(double[] times, double[] values, List<Knot> knots) {
        if (knots.isEmpty()) {
            return new Course(times.clone(), values.clone());
        }
        DoubleStream.Builder at = DoubleStream.builder();
        DoubleStream.Builder value = DoubleStream.builder();
        int row = 0;
        for (Knot knot : knots) {
            for (; row < times.length && times[row] < knot.time && !isSameInstant(times[row], knot.time); row++) {
                at.add(times[row]);
                value.add(values[row]);
            }
            at.add(knot.time).add(knot.time);
            value.add(knot.before).add(knot.after);
            if (row < times.length && isSameInstant(times[row], knot.time)) {
                if (differ(values[row], knot.before) && differ(values[row], knot.after)) {
                    at.add(knot.time);
                    value.add(values[row]);
                }
                row++;
            }
        }
        for (; row < times.length; row++) {
            at.add(times[row]);
            value.add(values[row]);
        }
        return new Course(at.build().toArray(), value.build().toArray());
    }

    /** One step, from the value at its beginning over its knots to the value at its end. */
    static Course ofStep(double from, double first, List<Knot> knots, double to, double last) {
        List<double[]> points = new ArrayList<>(List.of(new double[] {from, first}));
        for (Knot knot : knots) {
            boolean atStart = isSameInstant(knot.time, from);
            double time = atStart ? from : isSameInstant(knot.time, to) ? to : knot.time;
            points.add(new double[] {time, atStart ? first : knot.before});
            points.add(new double[] {time, knot.after});
        }
        points.add(new double[] {to, last});
        return new Course(points.stream().mapToDouble(point -> point[0]).toArray(),
                points.stream().mapToDouble(point -> point[1]).toArray());
    }

    private static boolean differ(double one, double other) {
        return Math.abs(one - other) > 1e-9 * Math.max(Math.abs(one), Math.abs(other));
    }

    static boolean isSameInstant(double one, double other) {
        return Math.abs(one - other) <= 1e-10 * Math.max(one, other);
    }

    /** The value just before or just after a time within the course; straight between its points. */
    double at(double time, boolean after) {
        int low = 0;
        int high = times.length;
        while (low < high) {
            int middle = (low + high) >>> 1;
            if (isSameInstant(times[middle], time) ? after : times[middle] < time) {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        int nearest = after ? Math.max(low - 1, 0) : Math.min(low, times.length - 1);
        if (low == 0 || low == times.length || isSameInstant(times[nearest], time)) {
            return values[nearest];
        }
        double share = (time - times[low - 1]) / (times[low] - times[low - 1]);
        return values[low - 1] + share * (values[low] - values[low - 1]);
    }

    double mean() {
        double area = 0;
        for (int i = 1; i < times.length; i++) {
            area += (times[i] - times[i - 1]) * (values[i] + values[i - 1]) / 2;
        }
        return area / (times[times.length - 1] - times[0]);
    }
}
