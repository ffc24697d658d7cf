package biofmu.export.modelica;

import biofmu.expr.Column;
import biofmu.expr.Schedule;
import biofmu.model.Unit;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/** Tables over time as arrays. A sum of comparisons finds the row, so that each row's time is an event. */
final class Tables {
    private final Symbols symbols;
    private final Unit timeUnit;
    private final Map<Schedule, Map<String, String>> arrays = new LinkedHashMap<>();

    Tables(Symbols symbols, Unit timeUnit) {
        this.symbols = symbols;
        this.timeUnit = timeUnit;
    }

    String row(Column times, String time) {
        String array = name(times.table(), "times");
        String index = symbols.index();
        return "sum(if " + time + " >= " + array + "[" + index + "] then 1 else 0 for " + index + " in 1:size("
                + array + ", 1))";
    }

    /** Before the first time the row is 0. The slopes have an entry for that, and the other columns do not. */
    String cell(Column column, String row) {
        return name(column.table(), column.heading())
                + ("slopes".equals(column.heading()) ? "[" + row + "]" : "[max(1, " + row + ")]");
    }

    private String name(Schedule table, String heading) {
        return arrays.computeIfAbsent(table, key -> new HashMap<>())
                .computeIfAbsent(heading, key -> symbols.fresh(table.name() + "_" + heading));
    }

    List<String> declarations() {
        List<String> lines = new ArrayList<>();
        arrays.forEach((table, names) -> {
            String times = name(table, "times");
            String values = name(table, "values");
            lines.add(array(times + "[:](each unit=" + Syntax.string(timeUnit.toString()) + ")", table.times(),
                    "Times of the table " + table.name()));
            lines.add(array(values + "[:]", table.values(), table.meaning()
                    + (table.unit().isEmpty() ? "" : " [" + table.unit() + "]")));
            if (names.containsKey("slopes")) {
                lines.add(slopes(names.get("slopes"), times, values, table.times().size()));
            }
        });
        return lines;
    }

    private static String array(String declared, List<Double> numbers, String meaning) {
        return "parameter Real " + declared + " = " + numbers.stream().map(Syntax::number)
                .collect(Collectors.joining(", ", "{", "}")) + Syntax.description(meaning) + ";";
    }

    private String slopes(String name, String times, String values, int rows) {
        String between = "{if %1$s[%3$s + 1] > %1$s[%3$s] then (%2$s[%3$s + 1] - %2$s[%3$s])/(%1$s[%3$s + 1] - "
                + "%1$s[%3$s]) else 0 for %3$s in 1:size(%1$s, 1) - 1}";
        return "parameter Real " + name + "[size(" + times + ", 1) + 1] = " + (rows == 1 ? "{0, 0}"
                : "cat(1, {0}, " + between.formatted(times, values, symbols.index()) + ", {0})")
                + " \"Before the first row, then after each\";";
    }
}
