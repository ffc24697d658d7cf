package biofmu.scenario;

import biofmu.InputException;
import biofmu.internal.Internal;
import biofmu.model.Unit;
import biofmu.model.Variable;
import biofmu.table.Table;
import biofmu.table.TimeSeries;
import java.util.Arrays;
import java.util.Collection;

/** A table's columns as values of a component's variables. */
@Internal
public final class Columns {
    private Columns() {
    }

    /**
     * The column at the series' times, NaN where it has no value.
     *
     * @param factor converts the column's unit; without one (null), a column in another unit is refused
     * @param notes gets what was assumed
     */
    public static double[] inUnitOf(Variable variable, Table table, TimeSeries series, String column, Double factor,
            Collection<String> notes) {
        if (factor == null && !fits(table.unit(column), variable.unit(), notes)) {
            throw new InputException("the column '" + column + "' is in " + table.unit(column) + ", but " + variable
                    + " is in " + variable.unit() + "; convert it with --map '" + variable + "=" + column
                    + "*FACTOR', or in a scenario with the key 'factor'");
        }
        double[] values = Arrays.stream(series.column(column)).map(value -> factor == null ? value : value * factor)
                .toArray();
        if (Arrays.stream(values).allMatch(Double::isNaN)) {
            throw new InputException("the column '" + column + "' has no value");
        }
        if (Arrays.stream(values).anyMatch(Double::isInfinite)) {
            throw new InputException("the column '" + column + "' has an infinite value");
        }
        long outside = Arrays.stream(values).filter(value -> !Double.isNaN(value) && !variable.range().contains(value))
                .count();
        if (outside > 0 && variable.role() == Variable.Role.INPUT) {
            notes.add(variable + " should be " + variable.range() + ", but in " + outside + " of the rows the column '"
                    + column + "' is not; those values are used as they are (--missing marks codes such as -999)");
        }
        return values;
    }

    /** A unit that cannot be read proves nothing. */
    private static boolean fits(String written, Unit unit, Collection<String> notes) {
        try {
            return "-".equals(written) || Unit.parse(written).matches(unit);
        } catch (InputException e) {
            notes.add("the unit '" + written + "' is not known; its numbers are taken as "
                    + (unit == Unit.NONE ? "they are" : unit));
            return true;
        }
    }
}
