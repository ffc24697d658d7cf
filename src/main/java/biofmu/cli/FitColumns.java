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
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Which column of a table stands for which input or output of a component, and the measurements that follow. */
final class FitColumns {
    private static final String VALID = "valid";
    private static final Pattern SCALED = Pattern.compile("(.+)\\*([-+]?(?:\\d+\\.?\\d*|\\.\\d+)(?:[eE][-+]?\\d+)?)");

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

    /**
     * Gives each port its mapped column or its namesake. Inputs that are {@code fitted} need none, and of the outputs
     * only the {@code chosen} count, if any are.
     */
    void bind(Map<String, String> mapped, List<String> chosen, List<String> fitted) {
        List<Variable> all = component.variables(Role.INPUT);
        requireKnown("input or output", mapped.keySet(), Stream.concat(all.stream(), component.outputs().stream()));
        requireKnown("output", chosen, component.outputs().stream());
        for (Variable input : all) {
            Optional.ofNullable(mapped.get(input.name()))
                    .or(() -> namesake(input.name()).filter(column -> !fitted.contains(input.name())))
                    .ifPresent(column -> inputs.put(input.name(), read(input, column)));
        }
        for (Variable output : component.outputs()) {
            String name = output.name();
            // An estimate is compared with the quantity that it estimates, unless that is the filter's own sensor.
            String estimated = name.replaceFirst("Hat$", "");
            Optional.ofNullable(mapped.get(name)).or(() -> namesake(name))
                    .or(() -> namesake(estimated).filter(column -> !inputs.containsKey(estimated)))
                    .filter(column -> chosen.isEmpty() || chosen.contains(name))
                    .ifPresent(column -> outputs.put(name, read(output, column)));
        }
        if (outputs.isEmpty() || !outputs.keySet().containsAll(chosen)) {
            throw new InputException("no column (" + String.join(", ", table.names()) + ") is named like "
                    + chosen.stream().filter(name -> !outputs.containsKey(name)).findFirst()
                            .orElse("an output of " + component) + "; pair them with --map OUTPUT=COLUMN");
        }
        String held = all.stream().filter(each -> !inputs.containsKey(each.name()) && !fitted.contains(each.name()))
                .filter(each -> !isFlag(each)).map(each -> each + " = " + Numbers.rounded(each.start(), 6))
                .collect(Collectors.joining(", "));
        if (!held.isEmpty()) {
            notes.add("inputs without a column stay constant: " + held);
        }
    }

    /** A filter's {@code valid}, unless it has a column, follows the rows in which all sensors have a value. */
    Measurements measurements(List<String> measured) {
        List<String> sensors = component.variables(Role.INPUT).stream().map(Variable::name).filter(name ->
                measured.contains(name) || component.isSampled() && component.find("R_" + name).isPresent()).toList();
        sensors.stream().filter(sensor -> !inputs.containsKey(sensor)).forEach(sensor -> {
            throw new InputException("the sensor " + sensor + " has no column; give --map " + sensor + "=COLUMN");
        });
        var data = new Measurements(seconds);
        inputs.forEach(data::input);
        outputs.forEach(data::output);
        if (component.find(VALID).filter(this::isFlag).isPresent() && !inputs.containsKey(VALID)) {
            boolean[] fresh = new boolean[seconds.length];
            for (int row = 0; row < fresh.length; row++) {
                int at = row;
                fresh[row] = sensors.stream().noneMatch(sensor -> Double.isNaN(inputs.get(sensor)[at]));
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
    private Optional<String> namesake(String port) {
        return table.names().stream().filter(name -> name.equals(port)
                || name.length() > 1 && name.equalsIgnoreCase(port) && component.find(name).isEmpty()).findFirst();
    }

    private void requireKnown(String kind, Collection<String> given, Stream<Variable> ports) {
        List<String> names = ports.map(Variable::name).toList();
        InputException.throwIfAny(component.name(), given.stream().filter(name -> !names.contains(name))
                .map(name -> Names.unknown(kind, name, names)).toList());
    }

    private double[] read(Variable port, String text) {
        Matcher scaled = SCALED.matcher(text);
        String column = scaled.matches() ? scaled.group(1) : text;
        if (!scaled.matches() && contradicts(table.unit(column), port.unit())) {
            throw new InputException("the column '" + column + "' is in " + table.unit(column) + ", but " + port
                    + " is in " + port.unit() + "; convert it with --map '" + port + "=" + column + "*FACTOR'");
        }
        double factor = scaled.matches() ? Double.parseDouble(scaled.group(2)) : 1;
        sources.put(port.name(), "'" + table.name(column) + "'" + (factor == 1 ? "" : " x " + scaled.group(2)));
        return Arrays.stream(series.column(column), first, first + seconds.length).map(value -> value * factor)
                .toArray();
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
