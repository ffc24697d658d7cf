package biofmu.scenario;

import biofmu.scenario.Course.Knot;
import java.util.ArrayList;
import java.util.List;
import java.util.function.DoubleSupplier;

/**
 * Follows one variable from step to step: its value at the beginning of a step, which for a late one shows only when
 * that step returns, and what events do to it within the step.
 */
final class Probe {
    private final DoubleSupplier source;
    private final boolean late;
    private List<Knot> knots = new ArrayList<>();
    private List<Knot> earlierKnots = new ArrayList<>();
    private boolean pending;
    private double time;
    private double value;
    private double earlierTime;
    private double earlierValue;

    Probe(DoubleSupplier source, boolean late) {
        this.source = source;
        this.late = late;
    }

    static Probe of(Master master, Port port, boolean late) {
        var probe = new Probe(master.reader(port), late);
        master.onKnot(port, knot -> knot.appendTo(probe.knots));
        return probe;
    }

    /** Without {@code valued}, only the knots of this step are wanted, which spares working out the outputs. */
    void beforeStep(double now, boolean valued) {
        List<Knot> spare = earlierKnots;
        earlierKnots = knots;
        knots = spare;
        knots.clear();
        earlierTime = time;
        earlierValue = value;
        time = now;
        pending = valued && late;
        value = valued && !late ? source.getAsDouble() : Double.NaN;
    }

    void afterStep() {
        if (late && !knots.isEmpty()) {
            knots.removeIf(knot -> !knot.jumps() || Course.isSameInstant(knot.time(), time));
        }
        if (pending) {
            // What an event did later in the step does not belong to its beginning.
            value = knots.isEmpty() ? source.getAsDouble() : knots.get(0).before();
        }
    }

    /** At the beginning of the step just taken. */
    double value() {
        return value;
    }

    /** Of the step just taken. */
    List<Knot> knots() {
        return knots;
    }

    /** Of the step before it, which led to {@link #value}. */
    List<Knot> earlierKnots() {
        return earlierKnots;
    }

    Course earlierStep() {
        return Course.ofStep(earlierTime, earlierValue, earlierKnots, time, value);
    }
}
