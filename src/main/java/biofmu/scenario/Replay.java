package biofmu.scenario;

import biofmu.InputException;
import biofmu.internal.Durations;
import biofmu.internal.Names;
import biofmu.model.Component;
import biofmu.model.Variable;
import biofmu.model.Variable.Role;
import biofmu.table.Table;
import biofmu.table.TimeSeries;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A measured log played through one component. Time 0 is the log's first row, and a missing sample holds the last. */
public final class Replay {
    private static final String VALID = "valid";
    private static final Pattern SCALED = Pattern.compile("(.+)\\*([-+]?(?:\\d+\\.?\\d*|\\.\\d+)(?:[eE][-+]?\\d+)?)");

    private final Component component;
    private final double[] seconds;
    private final Map<String, Signal> measured = new LinkedHashMap<>();
    private final List<String> notes = new ArrayList<>();
    private Scenario scenario;

    /**
     * Each input follows the column of its name, or the one that {@code columns} gives it. An output that has a column
     * (an estimate such as {@code S2Hat} also takes {@code S2}) is compared with it. {@code Gas*1000} stands for
     * the column Gas times a factor that converts its unit.
     */
    public Replay(Component component, Table log, Map<String, String> columns) {
        this.component = component;
        List<Variable> ports = Stream.concat(component.variables(Role.INPUT).stream(), component.outputs().stream())
                .toList();
        List<String> names = ports.stream().map(Variable::name).toList();
        InputException.throwIfAny(component.name(), columns.keySet().stream()
                .filter(name -> !names.contains(name)).map(name -> Names.unknown("input or output", name, names))
                .toList());
        TimeSeries series = log.timeSeries();
        double first = series.seconds()[0];
        seconds = Arrays.stream(series.seconds()).map(time -> time - first).toArray();
        if (seconds[seconds.length - 1] == 0) {
            throw new InputException("the log needs rows at two or more times");
        }
        scenario = Scenario.of(component).withTimes(seconds[seconds.length - 1], step());
        Map<String, double[]> inputs = new LinkedHashMap<>();
        for (Variable port : ports) {
            Optional<String> column = Optional.ofNullable(columns.get(port.name())).or(() -> namesake(log, port));
            if (column.isPresent()) {
                Matcher scaled = SCALED.matcher(column.get());
                String name = scaled.matches() ? scaled.group(1) : column.get();
                double[] values = SignalReader.convert(log, series, name, port,
                        scaled.matches() ? Double.valueOf(scaled.group(2)) : null, notes);
                Signal signal = Signal.of(Signal.Mode.HOLD, seconds, values);
                if (port.isOutput()) {
                    measured.put(port.name(), signal);
                } else {
                    inputs.put(port.name(), values);
                    scenario = scenario.withDrive(port.name(), signal, "the column " + log.name(name));
                }
            }
        }
        if (inputs.isEmpty() && measured.isEmpty()) {
            throw new InputException("no column of the log (" + String.join(", ", log.names()) + ") is named like an "
                    + "input of " + component + "; pair them with --map INPUT=COLUMN");
        }
        markFreshSamples(inputs);
        notes.addAll(log.notes());
        series.start().ifPresentOrElse(start -> notes.add("time 0 is " + start), () -> {
            if (first != 0) {
                notes.add("time 0 is the log's " + Durations.format(first));
            }
        });
        notes.add("inputs: " + component.variables(Role.INPUT).stream().map(input -> input
                + scenario.sourceOf(scenario.port(input.name())).map(source -> " from " + source)
                        .orElse(" stays at " + ParameterSet.text(input))).collect(Collectors.joining("; ")));
    }

    public Scenario scenario() {
        return scenario;
    }

    /** What was skipped or assumed, for the user to see. */
    public List<String> notes() {
        return notes.stream().distinct().toList();
    }

    /** The log's samples of each output that it has. */
    public Map<String, Signal> measured() {
        return new LinkedHashMap<>(measured);
    }

    /** The NMSE of an output at its measured times within the run, from the recorded rows. */
    public double nmse(Result result, String output) {
        boolean held = result.isLate(result.scenario().port(output));
        double[] times = result.times();
        Signal modelled = Signal.of(held ? Signal.Mode.HOLD : Signal.Mode.LINEAR, times, result.aligned(output));
        double[] at = measured.get(output).times();
        double[] values = measured.get(output).values();
        double squares = 0;
        double sumModelled = 0;
        double sumMeasured = 0;
        int count = 0;
        for (; count < at.length && at[count] <= times[times.length - 1] * (1 + 1e-9); count++) {
            double value = modelled.at(at[count], 0);
            squares += Math.pow(value - values[count], 2);
            sumModelled += value;
            sumMeasured += values[count];
        }
        return squares * count / (sumModelled * sumMeasured);
    }

    /** In any letter case, but for single letters: a column t is the time, not the temperature T. */
    private Optional<String> namesake(Table log, Variable port) {
        return Stream.of(port.name(), port.isOutput() ? port.name().replaceFirst("Hat$", "") : port.name())
                .flatMap(wanted -> log.names().stream().filter(name -> name.equals(wanted)
                        || name.length() > 1 && name.equalsIgnoreCase(wanted) && component.find(name).isEmpty()))
                .findFirst();
    }

    /** A sampled block's period; else the component's own step, or the log's usual one if that is shorter. */
    private double step() {
        double[] gaps = IntStream.range(1, seconds.length).mapToDouble(i -> seconds[i] - seconds[i - 1])
                .filter(gap -> gap > 0).sorted().toArray();
        double usual = gaps[gaps.length / 2];
        if (!component.isSampled()) {
            return Math.min(component.stepSize(), usual);
        }
        double period = component.variable(Component.SAMPLE_PERIOD).start();
        if (usual < 0.9 * period || usual > 1.1 * period && component.find(VALID).isEmpty()) {
            notes.add("the log has a row about every " + Durations.format(usual) + ", and " + component + " reads the "
                    + "latest every " + Durations.format(period) + "; set samplePeriod to change that");
        }
        return period;
    }

    /** A Kalman filter corrects only in those periods in which each of its sensors gave a reading. */
    private void markFreshSamples(Map<String, double[]> inputs) {
        List<String> sensors = component.variables(Role.INPUT).stream().map(Variable::name)
                .filter(name -> component.find("R_" + name).isPresent()).toList();
        if (sensors.isEmpty() || component.find(VALID).filter(each -> each.role() == Role.INPUT).isEmpty()) {
            return;
        }
        InputException.throwIfAny(component.name(), sensors.stream().filter(name -> !inputs.containsKey(name))
                .map(name -> "the measurement " + name + " has no column; name it with --map " + name + "=COLUMN")
                .toList());
        if (inputs.containsKey(VALID)) {
            return;
        }
        DoubleStream.Builder complete = DoubleStream.builder();
        var seen = new BitSet();
        for (int row = 0; row < seconds.length; row++) {
            if (row > 0 && scenario.firstStepFrom(seconds[row]) != scenario.firstStepFrom(seconds[row - 1])) {
                seen.clear();
            }
            for (int i = 0; i < sensors.size(); i++) {
                seen.set(i, seen.get(i) || !Double.isNaN(inputs.get(sensors.get(i))[row]));
            }
            if (seen.cardinality() == sensors.size()) {
                complete.add(seconds[row]);
            }
        }
        double[] times = complete.build().toArray();
        if (times.length == 0) {
            throw new InputException(String.join(" and ", sensors) + " are never measured within one samplePeriod");
        }
        scenario = scenario.withDrive(VALID, Signal.of(Signal.Mode.FRESH, times, new double[times.length]),
                "new readings of " + String.join(" and ", sensors));
    }
}
