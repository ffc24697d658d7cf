package biofmu.model;

import biofmu.expr.Expr;
import biofmu.expr.Schedule;
import biofmu.internal.Numbers;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/**
 * A table of values over time being written; {@link ComponentBuilder#table} begins one, and {@link #held} or
 * {@link #linear} ends it. Times are in the model's unit. The first value holds before the first row, and the last
 * after the last. Two rows at one time are a jump, and the second counts from that instant.
 */
public final class Timetable {
    private final ComponentBuilder model;
    private final String name;
    private final String unit;
    private final String meaning;
    private final List<Double> times = new ArrayList<>();
    private final List<Double> values = new ArrayList<>();
    private Double period;
    private boolean ended;
    private boolean refused;

    Timetable(ComponentBuilder model, String name, String unit, String meaning) {
        this.model = model;
        this.name = name;
        this.unit = unit;
        this.meaning = meaning;
    }

    /** Adds a row. */
    public Timetable at(double time, double value) {
        checkOpen();
        times.add(time);
        values.add(value);
        return this;
    }

    /** Adds a row for each time. */
    public Timetable rows(double[] rowTimes, double[] rowValues) {
        if (rowTimes.length != rowValues.length) {
            refuse("has " + rowTimes.length + " times, but " + rowValues.length + " values");
            return this;
        }
        for (int i = 0; i < rowTimes.length; i++) {
            at(rowTimes[i], rowValues[i]);
        }
        return this;
    }

    /** Makes it begin again after each period. Its times must lie from 0 to the period. */
    public Timetable repeat(double length) {
        checkOpen();
        period = length;
        return this;
    }

    /** Ends the table: each value holds until the next row. Formulas read it by its name. */
    public Expr held() {
        return end(false);
    }

    /** Ends the table: straight lines join its rows. Formulas read it by its name. */
    public Expr linear() {
        return end(true);
    }

    /** Called when the model is built. */
    void checkEnded() {
        if (!ended) {
            refuse("is not ended: add held() or linear()");
            end(false);
        }
    }

    private Expr end(boolean linear) {
        checkOpen();
        ended = true;
        var table = new Schedule(name, unit, meaning, times, values, linear, period == null ? 0 : period);
        objection(table).ifPresent(this::refuse);
        model.ledger().table(name);
        return model.let(name, refused ? Component.TIME : table.at(Component.TIME).unnamed());
    }

    private Optional<String> objection(Schedule table) {
        if (period != null && !(period > 0 && Double.isFinite(period))) {
            return Optional.of("must repeat after a positive period, not " + Numbers.exact(period));
        }
        List<Double> slopes = table.slopes();
        for (int i = 0; i < times.size(); i++) {
            double time = times.get(i);
            String fault = "";
            if (!Double.isFinite(time) || !Double.isFinite(values.get(i))) {
                fault = "times and values must be finite numbers";
            } else if (i > 0 && time < times.get(i - 1)) {
                fault = "it follows the time " + Numbers.exact(times.get(i - 1)) + ", and times must not fall";
            } else if (i > 1 && time == times.get(i - 2)) {
                fault = "it is the third at that time, and a jump takes two";
            } else if (period != null && (time < 0 || time > period)) {
                fault = "times must lie from 0 to the period, " + Numbers.exact(period);
            } else if (table.linear() && !Double.isFinite(slopes.get(i))) {
                fault = "the line to it is too steep; for a jump, repeat the time";
            }
            if (!fault.isEmpty()) {
                return Optional.of("cannot have row " + (i + 1) + " (" + Numbers.exact(time) + ", "
                        + Numbers.exact(values.get(i)) + "): " + fault);
            }
        }
        return times.isEmpty() ? Optional.of("has no rows: add at(time, value)") : Optional.empty();
    }

    private void checkOpen() {
        if (ended) {
            refuse("is changed after its end: held() or linear() comes last");
        }
    }

    private void refuse(String problem) {
        if (!refused) {
            model.refuse("the table " + name + " " + problem);
        }
        refused = true;
    }
}
