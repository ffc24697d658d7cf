package biofmu.cli;

import biofmu.InputException;
import biofmu.internal.Durations;
import biofmu.internal.Names;
import biofmu.internal.Numbers;
import biofmu.model.Component;
import biofmu.model.Variable;
import biofmu.model.Variable.Role;
import biofmu.scenario.Columns;
import biofmu.table.Table;
import biofmu.table.TimeSeries;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collection;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The columns of a measured log, paired with the inputs and outputs of a component. */
final class LogColumns {
    static final String MAP_LABEL = "NAME=COLUMN[*FACTOR]";
    static final String MAP_HELP = "The column of an input or output, if not that of its name, and a factor that "
            + "converts its unit. Repeatable.";
    static final String VALID = "valid";
    private static final Pattern SCALED =
            Pattern.compile("(.+)\\*([-+]?(?:\\d+\\.?\\d*|\\.\\d+)(?:[eE][-+]?\\d+)?)");

    final double[] seconds;
    final Map<String, double[]> inputs = new LinkedHashMap<>();
    final Map<String, double[]> outputs = new LinkedHashMap<>();
    /** Each paired port's column in words. */
    final Map<String, String> sources = new LinkedHashMap<>();
    private final List<String> notes = new ArrayList<>();
    private final Component component;
    private final Table table;
    private final TimeSeries series;
    private final int first;
    private boolean flagIsSet;

    LogColumns(Component component, Table table, SpanOptions span) {
        this.component = component;
        this.table = table;
        series = table.timeSeries();
        double[] all = series.seconds();
        SpanOptions.Rows rows = span.rows(all);
        first = rows.first();
        seconds = Arrays.copyOfRange(all, first, rows.end());
        series.start().ifPresent(start -> notes.add("time 0 is " + start));
        if (seconds[0] != 0) {
            notes.add("the run starts at the first row, at " + Durations.format(seconds[0]));
        }
    }

    /**
     * Gives each port its mapped column or its namesake. An input that the user has {@code set} or is to be
     * {@code fitted} takes no namesake, and of the outputs only the {@code chosen} count, if any are.
     */
    LogColumns pair(Map<String, String> mapped, List<String> chosen, List<String> set, List<String> fitted) {
        flagIsSet = set.contains(VALID);
        List<Variable> all = component.variables(Role.INPUT);
        requireKnown("input or output", mapped.keySet(), Stream.concat(all.stream(), component.outputs().stream()));
        requireKnown("output", chosen, component.outputs().stream());
        for (Variable input : all) {
            String name = input.name();
            if (mapped.containsKey(name) && set.contains(name)) {
                throw new InputException(name + " cannot be set: it follows the column '" + mapped.get(name) + "'");
            }
            Optional.ofNullable(mapped.get(name))
                    .or(() -> namesake(name).filter(column -> !fitted.contains(name) && !set.contains(name)))
                    .ifPresent(column -> inputs.put(name, read(input, column)));
        }
        InputException.throwIfAny(component.name(), sensors().stream().filter(name -> !inputs.containsKey(name))
                .map(name -> "the sensor " + name + " has no column; give --map " + name + "=COLUMN").toList());
        for (Variable output : component.outputs()) {
            String name = output.name();
            // An estimate is compared with the quantity that it estimates, unless that is the observer's own sensor.
            String estimated = name.replaceFirst("Hat$", "");
            Optional.ofNullable(mapped.get(name)).or(() -> namesake(name))
                    .or(() -> namesake(estimated).filter(column -> !inputs.containsKey(estimated)))
                    .filter(column -> chosen.isEmpty() || chosen.contains(name))
                    .filter(column -> mapped.containsKey(name) || hasValues(column))
                    .ifPresent(column -> outputs.put(name, read(output, column)));
        }
        String held = all.stream().filter(each -> !inputs.containsKey(each.name()) && !fitted.contains(each.name()))
                .filter(each -> !(needsFlag() && VALID.equals(each.name())))
                .map(each -> each + " = " + Numbers.rounded(each.start(), 6)).collect(Collectors.joining(", "));
        if (!held.isEmpty()) {
            notes.add("inputs that stay constant: " + held);
        }
        return this;
    }

    /** The refusal of a log that has no column for what is wanted. */
    InputException noColumn(String wanted) {
        return new InputException("no column of the log (" + String.join(", ", table.names()) + ") is named like "
                + wanted + "; pair them with --map NAME=COLUMN");
    }

    /** The inputs that the component also estimates, as an observer does its measurements. */
    List<String> sensors() {
        return component.variables(Role.INPUT).stream().map(Variable::name)
                .filter(name -> component.find(name + "Hat").filter(Variable::isOutput).isPresent()).toList();
    }

    /** Whether the component is a filter whose {@code valid} has no column, and so follows {@link #freshRows}. */
    boolean needsFlag() {
        return component.isSampled() && !flagIsSet && !inputs.containsKey(VALID) && !sensors().isEmpty()
                && component.find(VALID).filter(each -> each.role() == Role.INPUT
                        && each.type() == Variable.Type.BOOLEAN).isPresent();
    }

    /** The rows by which every sensor has given a reading since the filter's last sample. */
    boolean[] freshRows() {
        double period = component.variable(Component.SAMPLE_PERIOD).start();
        List<double[]> readings = sensors().stream().map(inputs::get).toList();
        boolean[] fresh = new boolean[seconds.length];
        var seen = new BitSet();
        double lastSample = 0;
        for (int row = 0; row < fresh.length; row++) {
            double sample = Math.ceil((seconds[row] - seconds[0]) / period - 1e-6);
            if (sample != lastSample) {
                seen.clear();
            }
            lastSample = sample;
            for (int i = 0; i < readings.size(); i++) {
                seen.set(i, seen.get(i) || !Double.isNaN(readings.get(i)[row]));
            }
            fresh[row] = seen.cardinality() == readings.size();
        }
        if (IntStream.range(0, fresh.length).noneMatch(row -> fresh[row])) {
            throw new InputException(String.join(" and ", sensors()) + " are never measured within one samplePeriod");
        }
        return fresh;
    }

    /** For example {@code D from 'D', Q from 'Biogas'}. */
    String describe() {
        return sources.entrySet().stream().map(each -> each.getKey() + " from " + each.getValue())
                .collect(Collectors.joining(", "));
    }

    /** What the reader and the pairing skipped or assumed. */
    List<String> notes() {
        return Stream.concat(table.notes().stream(), notes.stream()).distinct().toList();
    }

    /** In any letter case, unless that makes it a time: a column t is not the temperature T, nor d the dilution D. */
    private Optional<String> namesake(String port) {
        Optional<String> found = table.names().stream()
                .filter(name -> name.equals(port) || name.equalsIgnoreCase(port) && component.find(name).isEmpty())
                .min(Comparator.comparing(name -> !name.equals(port)));
        if (found.filter(name -> !name.equals(port) && name.matches("[tdhs]")).isPresent()) {
            notes.add("the column '" + found.get() + "' may be a time, so " + port + " takes it only with --map " + port
                    + "=" + found.get());
            return Optional.empty();
        }
        return found;
    }

    /** A logger may keep the column of a sensor that the plant does not have. */
    private boolean hasValues(String column) {
        boolean empty = Arrays.stream(series.column(column), first, first + seconds.length).allMatch(Double::isNaN);
        if (empty) {
            notes.add("left out the column '" + column + "', which has no value");
        }
        return !empty;
    }

    private void requireKnown(String kind, Collection<String> given, Stream<Variable> ports) {
        List<String> names = ports.map(Variable::name).toList();
        InputException.throwIfAny(component.name(), given.stream().filter(name -> !names.contains(name))
                .map(name -> Names.unknown(kind, name, names)).toList());
    }

    private double[] read(Variable port, String text) {
        Matcher scaled = SCALED.matcher(text);
        String column = scaled.matches() ? scaled.group(1) : text;
        Double factor = scaled.matches() ? Double.valueOf(scaled.group(2)) : null;
        double[] values = Columns.inUnitOf(port, table, series, column, factor, notes);
        sources.put(port.name(), "'" + table.name(column) + "'" + (factor == null ? "" : " x " + scaled.group(2)));
        double[] kept = Arrays.copyOfRange(values, first, first + seconds.length);
        if (Arrays.stream(kept).allMatch(Double::isNaN)) {
            throw new InputException("the column '" + column + "' has no value between --from and --to");
        }
        return kept;
    }
}
