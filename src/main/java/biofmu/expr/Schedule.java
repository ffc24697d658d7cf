package biofmu.expr;

import biofmu.internal.Internal;
import java.util.ArrayList;
import java.util.List;

/**
 * A checked table of values over time. Its first value holds before the first row and its last after the last.
 *
 * @param times never falling; where one repeats, the later row counts from that instant
 * @param period after which it begins again, or 0
 */
@Internal
public record Schedule(String name, String unit, String meaning, List<Double> times, List<Double> values,
        boolean linear, double period) {
    public Schedule {
        times = List.copyOf(times);
        values = List.copyOf(values);
    }

    /** Its value at that time, under its name. */
    public Expr at(Expr time) {
        Expr phase = period > 0 ? time.mod(period) : time;
        return at(phase, phase);
    }

    /** Its value at a time within its period, from the row in force at {@code lookUp}, which may allow for rounding. */
    public Expr at(Expr phase, Expr lookUp) {
        Expr instants = column("times", times);
        Expr row = Simplifier.apply(Op.ROW, instants, lookUp);
        Expr value = column("values", values).cell(row);
        return (linear ? value.plus(column("slopes", slopes()).cell(row.plus(1))
                .times(phase.minus(instants.cell(row)))) : value).named(name);
    }

    /** Before the first row, then after each. */
    public List<Double> slopes() {
        List<Double> slopes = new ArrayList<>(List.of(0.0));
        for (int i = 1; i < times.size(); i++) {
            double span = times.get(i) - times.get(i - 1);
            slopes.add(span > 0 ? (values.get(i) - values.get(i - 1)) / span : 0);
        }
        slopes.add(0.0);
        return slopes;
    }

    private Expr column(String heading, List<Double> numbers) {
        return Expr.node(Op.COLUMN, List.of(), new Column(this, heading, numbers));
    }
}
