package biofmu.cli;

import biofmu.InputException;
import biofmu.analysis.Measurements;
import biofmu.internal.Durations;
import biofmu.internal.Names;
import biofmu.internal.Numbers;
import biofmu.model.Component;
import biofmu.model.Unit;
import biofmu.model.Variable;
import biofmu.model.Variable.Role;
import biofmu.table.Table;
import biofmu.table.TimeSeries;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Which column of a table stands for which input or output of a component, and the measurements that follow. */
final class FitColumns {
    private static final String VALID = "valid";
    private static final Pattern BINDING =
            Pattern.compile("([^=]*)(?:=(.+?)(?:\\*([-+]?(?:\\d+\\.?\\d*|\\.\\d+)(?:[eE][-+]?\\d+)?))?)?");

    final double[] seconds;
    final Map<String, double[]> inputs = new LinkedHashMap<>();
    final List<String> notes = new ArrayList<>();
    private final Map<String, double[]> outputs = new LinkedHashMap<>();
    private final Map<String, String> sources = new LinkedHashMap<>();
    private final Component component;
    private final Table table;
    private final TimeSeries series;
    private final int first;

    /** Takes the rows from one time to another, both included. */
    FitColumns(Component component, Table table, double from, double to) {
        this.component = component;
        this.table = table;
        series = table.timeSeries();
        double[] all = series.seconds();
        first = (int) Arrays.stream(all).filter(time -> time < from).count();
        seconds = Arrays.stream(all).filter(time -> time >= from && time <= to).toArray();
        if (seconds.length == 0) {
            throw new InputException("--from and --to leave no row of the table, which runs from "
                    + Durations.format(all[0]) + " to " + Durations.format(all[all.length - 1]));
        }
        if (seconds[0] != 0) {
            notes.add("the run starts at the first row, at " + Durations.format(seconds[0]));
        }
    }

    /** An input that is neither named nor fitted takes the column of its own name, if there is one. */
    void bindInputs(List<String> given, Collection<String> fitted) {
        List<Variable> all = component.variables(Role.INPUT);
        given.forEach(binding -> bind(binding, "input", all, inputs));
        all.stream().filter(each -> !inputs.containsKey(each.name()) && !fitted.contains(each.name()))
                .filter(this::hasOwnColumn).forEach(each -> bind(each.name(), "input", all, inputs));
        String held = all.stream().filter(each -> !inputs.containsKey(each.name()) && !fitted.contains(each.name()))
                .filter(each -> !isFlag(each)).map(each -> each + " = " + Numbers.rounded(each.start(), 6))
                .collect(Collectors.joining(", "));
        if (!held.isEmpty()) {
            notes.add("inputs without a column stay constant: " + held);
        }
    }

    /** With none named, all outputs that have a column of their own name. */
    void bindOutputs(List<String> given) {
        List<Variable> all = component.outputs();
        (given.isEmpty() ? all.stream().filter(this::hasOwnColumn).map(Variable::name).toList() : given)
                .forEach(binding -> bind(binding, "output", all, outputs));
        if (outputs.isEmpty()) {
            throw new InputException("no column is named like an output of " + component + " " + all + "; say which "
                    + "to fit with --output NAME=COLUMN. The columns are " + table.names());
        }
    }

    /** A filter's {@code valid}, unless it has a column, follows the rows in which all sensors have a value. */
    Measurements measurements(List<String> sensors) {
        sensors.stream().filter(sensor -> !inputs.containsKey(sensor)).forEach(sensor -> {
            throw new InputException("the sensor " + sensor + " has no column; give --input " + sensor + "=COLUMN");
        });
        var data = new Measurements(seconds);
        inputs.forEach(data::input);
        outputs.forEach(data::output);
        if (component.find(VALID).filter(this::isFlag).isPresent() && !inputs.containsKey(VALID)) {
            Collection<String> needed = sensors.isEmpty() ? inputs.keySet() : sensors;
            boolean[] fresh = new boolean[seconds.length];
            for (int row = 0; row < fresh.length; row++) {
                int at = row;
                fresh[row] = needed.stream().noneMatch(sensor -> Double.isNaN(inputs.get(sensor)[at]));
            }
            data.fresh(VALID, fresh);
        }
        return data;
    }

    /** For example {@code D from 'D', Q from 'Biogas'}. */
    String describe() {
        return sources.entrySet().stream().map(each -> each.getKey() + " from " + each.getValue())
                .collect(Collectors.joining(", "));
    }

    private boolean isFlag(Variable variable) {
        return component.isSampled() && VALID.equals(variable.name()) && variable.type() == Variable.Type.BOOLEAN;
    }

    /** In any letter case, but for single letters: a column t is the time, not the temperature T. */
    private boolean hasOwnColumn(Variable variable) {
        return table.names().stream().anyMatch(name -> name.equals(variable.name())
                || name.length() > 1 && name.equalsIgnoreCase(variable.name()) && component.find(name).isEmpty());
    }

    private void bind(String binding, String kind, List<Variable> candidates, Map<String, double[]> bound) {
        Matcher parts = BINDING.matcher(binding);
        if (!parts.matches()) {
            throw new InputException("write --" + kind + " NAME=COLUMN or NAME=COLUMN*FACTOR, not '" + binding + "'");
        }
        String name = parts.group(1);
        List<String> names = candidates.stream().map(Variable::name).toList();
        if (!names.contains(name) || bound.containsKey(name)) {
            throw new InputException(component + ": " + (bound.containsKey(name) ? name + " is given two columns"
                    : Names.unknown(kind, name, names)));
        }
        String column = parts.group(2) == null ? name : parts.group(2);
        Unit unit = component.variable(name).unit();
        if (parts.group(3) == null && contradicts(table.unit(column), unit)) {
            throw new InputException("the column '" + column + "' is in " + table.unit(column) + ", but " + name
                    + " is in " + unit + "; convert it with --" + kind + " '" + name + "=" + column + "*FACTOR'");
        }
        double factor = parts.group(3) == null ? 1 : Double.parseDouble(parts.group(3));
        bound.put(name, Arrays.stream(series.column(column), first, first + seconds.length)
                .map(value -> value * factor).toArray());
        sources.put(name, "'" + table.name(column) + "'" + (factor == 1 ? "" : " x " + parts.group(3)));
    }

    private boolean contradicts(String written, Unit unit) {
        try {
            return !Unit.parse(written).matches(unit);
        } catch (InputException e) {
            notes.add("the unit '" + written + "' is not known; its numbers are taken as " + unit);
            return false;
        }
    }
}
