package biofmu.scenario;

import biofmu.internal.Nmse;
import biofmu.scenario.Course.Knot;
import java.util.stream.Stream;

/**
 * Works out one metric while a run goes on, without keeping the run. Integrals are trapezoid sums over the steps and
 * both sides of each event.
 */
final class Tally {
    private final Metric metric;
    private final long first;
    private final long last;
    private final long stride;
    private final boolean reached;
    /** The scenario's unit of time, in seconds, and the step in that unit. */
    private final double unit;
    private final double step;
    private final double[] window;
    private final Nmse nmse = new Nmse();
    private double windowSum;
    private long count;
    private double value;
    private double previousTime;
    private double previous;
    private double side;

    Tally(Scenario scenario, Metric metric) {
        this.metric = metric;
        Metric.Span span = metric.span;
        first = scenario.firstStepFrom(span.from());
        last = Double.isFinite(span.to()) ? scenario.firstStepFrom(span.to()) : scenario.steps();
        reached = first <= last && last <= scenario.steps();
        stride = scenario.stepsIn(span.every());
        unit = scenario.timeUnit().factor();
        step = scenario.step() / unit;
        window = new double[(int) windowLength(scenario, metric)];
    }

    static long windowLength(Scenario scenario, Metric metric) {
        return Math.min(scenario.stepsIn(metric.span.average()), scenario.steps() + 1);
    }

    /** Takes the values at step n, for every n from 0. */
    void add(long n, Probe of, Probe reference) {
        double x = window.length == 1 ? of.value() : movingMean(n,
                of.earlierKnots().stream().anyMatch(Knot::jumps) ? of.earlierStep().mean() : of.value());
        if (n < first || n > last || (n - first) % stride != 0) {
            return;
        }
        if (n > first && metric.span.every() == 0 && window.length == 1
                && !(of.earlierKnots().isEmpty() && reference.earlierKnots().isEmpty())) {
            addEvents(of, reference);
        }
        take(n * step, x, reference.value());
        nmse.add(x, reference.value());
    }

    /** A variable without an event of its own there is interpolated, which is worth its error only at a jump. */
    private void addEvents(Probe of, Probe reference) {
        boolean exact = metric.reference().isEmpty();
        Course own = of.earlierStep();
        Course other = reference.earlierStep();
        double[] times = Stream.concat(of.earlierKnots().stream(), reference.earlierKnots().stream())
                .filter(knot -> exact || knot.jumps()).mapToDouble(Knot::time).sorted().toArray();
        for (int i = 0; i < times.length; i++) {
            if (i == 0 || !Course.isSameInstant(times[i - 1], times[i])) {
                take(times[i] / unit, own.at(times[i], false), other.at(times[i], false));
                take(times[i] / unit, own.at(times[i], true), other.at(times[i], true));
            }
        }
    }

    private void take(double time, double x, double reference) {
        double elapsed = count == 0 ? 0 : time - previousTime;
        double e = x - reference;
        boolean inBand = Math.abs(e) <= metric.band.width() * (metric.band.relative() ? Math.abs(reference) : 1);
        side = side == 0 ? Math.signum(e) : side;
        double now = switch (metric.kind()) {
            case ITSE -> time * e * e;
            case IAE -> Math.abs(e);
            case STARTS -> e > 0 ? 1 : 0;
            default -> inBand ? 1 : 0;
        };
        value = switch (metric.kind()) {
            case NMSE -> value;
            case ITSE, IAE -> value + elapsed * (now + previous) / 2;
            case OVERSHOOT -> Math.max(value, -side * e);
            case SETTLING -> !inBand ? Double.NaN : Double.isNaN(value) ? time - first * step : value;
            case DEVIATION -> Math.max(value, Math.abs(e));
            case DWELL -> value + elapsed * previous;
            case STARTS -> value + (count > 0 && now > previous ? 1 : 0);
            case RATIO -> x / reference;
            case FINAL -> x;
            case MIN -> count == 0 ? x : Math.min(value, x);
            case MAX -> count == 0 ? x : Math.max(value, x);
        };
        previous = now;
        previousTime = time;
        count++;
    }

    double value() {
        if (!reached) {
            return Double.NaN;
        }
        return metric.kind() == Metric.Kind.NMSE ? nmse.value() : value;
    }

    private double movingMean(long n, double raw) {
        int slot = (int) (n % window.length);
        windowSum += raw - window[slot];
        window[slot] = raw;
        return windowSum / Math.min(n + 1, window.length);
    }
}
