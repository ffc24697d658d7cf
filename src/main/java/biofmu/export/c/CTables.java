package biofmu.export.c;

import biofmu.expr.Column;
import biofmu.model.Component;

/** A model's tables over time as constant arrays, which {@code table_row} and {@code table_cell} look into. */
final class CTables {
    private CTables() {
    }

    static String write(Component component) {
        var out = new StringBuilder();
        for (Column column : component.columns()) {
            String unit = column.holdsValues() ? column.table().unit() : "times".equals(column.heading())
                    ? component.timeUnit().toString() : "before the first row, then after each";
            out.append('\n').append(CText.comment(column.table().meaning() + ": " + column.heading()
                    + (unit.isEmpty() ? "" : " [" + unit + "]"))).append('\n')
                    .append(CText.table("double table_" + column.name() + "[" + column.numbers().size() + "]",
                            column.numbers().stream().map(CText::number)));
        }
        return out.toString();
    }

    /** The column as two arguments: its array and its length. */
    static String arguments(Column column) {
        return "table_" + column.name() + ", " + column.numbers().size();
    }
}
