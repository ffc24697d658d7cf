package biofmu.scenario;

import biofmu.InputException;
import biofmu.internal.Durations;
import biofmu.internal.Internal;
import biofmu.internal.Names;
import biofmu.internal.Numbers;
import biofmu.model.Component;
import biofmu.model.Variable;
import biofmu.model.Variable.Role;
import biofmu.table.Log;
import biofmu.table.Readings;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collection;
import java.util.Collections;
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

/** The columns of a measured log, paired with the inputs and outputs of a component and converted to their units. */
public final class Pairing {
    @Internal
    public static final String VALID = "valid";
    private static final Pattern SCALED =
            Pattern.compile("(.+)\\*([-+]?(?:\\d+\\.?\\d*|\\.\\d+)(?:[eE][-+]?\\d+)?)");

    final Component component;
    final double[] seconds;
    final Map<String, double[]> inputs = new LinkedHashMap<>();
    final Map<String, double[]> outputs = new LinkedHashMap<>();
    /** Each paired port's column in words. */
    final Map<String, String> sources = new LinkedHashMap<>();
    private final Map<String, Readings> limits = new LinkedHashMap<>();
    private final List<String> notes = new ArrayList<>();
    private final Log log;
    private final Columns columns;
    private final List<String> chosen;
    private final List<SensorLog> sensorLogs = new ArrayList<>();
    private final List<String> counted = new ArrayList<>();
    private boolean flagIsSet;

    private Pairing(Component component, Log log, List<String> chosen) {
        this.component = component;
        this.log = log;
        this.chosen = chosen;
        columns = new Columns(log, false);
        seconds = log.seconds();
        log.start().ifPresent(start -> notes.add("time 0 is " + start));
        if (seconds[0] != 0) {
            notes.add("the run starts at the first row, at " + Durations.format(seconds[0]));
        }
    }

    /**
     * Gives each input and output the column of its name, or the one that is mapped to it: {@code "Biogas"}, or with
     * a factor in place of the conversion of units, {@code "Biogas*1000"}.
     */
    public static Pairing of(Component component, Log log, Map<String, String> mapped) {
        return of(component, log, mapped, List.of(), List.of(), List.of());
    }

    /**
     * An input that the user has {@code set} or is to be {@code fitted} takes no namesake, and of the outputs only the
     * {@code chosen} count, if any are.
     */
    @Internal
    public static Pairing of(Component component, Log log, Map<String, String> mapped, List<String> chosen,
            List<String> set, List<String> fitted) {
        return new Pairing(component, log.fromEndToEnd(), chosen).pair(mapped, set, fitted);
    }

    /** The columns that pairing will look for, which tell the section of a file to read. */
    @Internal
    public static List<String> sought(Component component, Map<String, String> mapped) {
        return Stream.concat(component.variables(Role.INPUT).stream(), component.outputs().stream())
                .map(port -> column(mapped.getOrDefault(port.name(), port.name()))).distinct().toList();
    }

    private Pairing pair(Map<String, String> mapped, List<String> set, List<String> fitted) {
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
        InputException.throwIfAny(component.name(), sensors().stream()
                .filter(name -> !inputs.containsKey(name) && !isOff(SensorLog.flag(component, name)))
                .map(name -> "the sensor " + name + " has no column; give --map " + name + "=COLUMN").toList());
        takeReadings(set);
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
                .filter(each -> set.contains(each.name()) || !isAboutReadings(each.name()))
                .map(each -> each + " = " + Numbers.rounded(each.start(), 6)).collect(Collectors.joining(", "));
        if (!held.isEmpty()) {
            notes.add("inputs that stay constant: " + held);
        }
        return this;
    }

    /** A flag that the user has set stays so, and its sensor is then an input like any other. */
    private void takeReadings(List<String> set) {
        List<String> flagged = new ArrayList<>();
        for (String sensor : sensors()) {
            String flag = SensorLog.flag(component, sensor);
            String age = SensorLog.age(component, sensor);
            if (SensorLog.hasAge(component, sensor) && set.contains(age)) {
                throw new InputException(age + " cannot be set: it follows the log; use --delay");
            }
            if (isOff(flag)) {
                notes.add("as " + flag + " is false, no reading of " + sensor + " counts");
            } else if (!SensorLog.hasFlag(component, sensor)) {
                LoggedSensors.gaps(sensor, inputs.get(sensor)).filter(any -> !needsFlag()).ifPresent(notes::add);
            } else if (set.contains(flag) || flagIsSet && !isOff(VALID)) {
                notes.add("as its flag is set, the last reading of " + sensor + " counts anew at every sample");
            } else {
                flagged.add(sensor);
            }
        }
        if (needsFlag() && sensors().size() > 1) {
            columns.warnings.add(component + " has one flag for all sensors, so a reading counts only if the others "
                    + "have one for the same sample; give it an input valid_<sensor> for each");
        }
        sensorLogs.addAll(LoggedSensors.take(component, flagged, seconds, inputs, notes));
    }

    private boolean isOff(String flag) {
        return !inputs.containsKey(flag) && SensorLog.hasInput(component, flag, Variable.Type.BOOLEAN)
                && component.variable(flag).start() == 0;
    }

    private boolean isAboutReadings(String input) {
        return VALID.equals(input) && (needsFlag() || !sensorLogs.isEmpty()) || isAge(input) || sensors().stream()
                .anyMatch(sensor -> input.equals(SensorLog.flag(component, sensor)));
    }

    private boolean isAge(String input) {
        return sensors().stream().anyMatch(sensor -> SensorLog.hasAge(component, sensor)
                && input.equals(SensorLog.age(component, sensor)));
    }

    /** Lets each named sensor's readings reach the filter so many seconds after their rows. Returns this pairing. */
    @Internal
    public Pairing withDelays(Map<String, Double> delays) {
        SensorLog.checkDelays(component, delays);
        InputException.throwIfAny(component.name(), delays.keySet().stream().filter(sensor -> !hasLog(sensor)
                && delays.get(sensor) > 0 && !isOff(SensorLog.flag(component, sensor)))
                .map(sensor -> sensor + " cannot be delayed while its flag is set to true").toList());
        sensorLogs.replaceAll(each -> each.delayed(delays.getOrDefault(each.sensor(), 0.0)));
        delays.forEach((sensor, delay) -> notes.add("each reading of " + sensor + " reaches the filter "
                + Durations.format(delay) + " after its row"));
        return this;
    }

    /** For scores: says which sensors, with these delays, get values made from later rows. Returns this pairing. */
    @Internal
    public Pairing checkLookAhead(Map<String, Double> delays) {
        sensors().stream().filter(counted::contains).forEach(sensor -> LoggedSensors.lookAhead(sensor, seconds,
                inputs.get(sensor), delays.getOrDefault(sensor, 0.0)).ifPresent(columns.warnings::add));
        if (log.isAveraged() && !sensors().isEmpty()) {
            notes.add("a mean of a sensor's readings stands amid its rows, so the observer sees up to half an interval "
                    + "ahead unless --delay makes up for that");
        }
        return this;
    }

    /** The readings of each sensor that goes by a flag of its own. {@link #inputs} has their whole columns too. */
    @Internal
    public List<SensorLog> sensorLogs() {
        return List.copyOf(sensorLogs);
    }

    /** Whether {@code valid} is free to show at which samples any sensor has a reading. */
    boolean leavesValidFree() {
        return !flagIsSet && !isOff(VALID) && SensorLog.hasInput(component, VALID, Variable.Type.BOOLEAN)
                && sensors().stream().allMatch(sensor -> hasLog(sensor) || isOff(SensorLog.flag(component, sensor)));
    }

    boolean hasLog(String sensor) {
        return sensorLogs.stream().anyMatch(each -> each.sensor().equals(sensor));
    }

    @Internal
    public double[] seconds() {
        return seconds.clone();
    }

    @Internal
    public Map<String, double[]> inputs() {
        return Collections.unmodifiableMap(inputs);
    }

    @Internal
    public Map<String, double[]> outputs() {
        return Collections.unmodifiableMap(outputs);
    }

    /** The outputs that have cells such as {@code <0.05}, which are NaN in {@link #outputs()}. */
    @Internal
    public Map<String, Readings> limits() {
        return Collections.unmodifiableMap(limits);
    }

    /** Refuses a log that lacks a chosen output, or has no output at all. */
    @Internal
    public void requireOutputs() {
        if (outputs.isEmpty() || !outputs.keySet().containsAll(chosen)) {
            throw noColumn(chosen.stream().filter(each -> !outputs.containsKey(each)).findFirst()
                    .orElse("an output of " + component));
        }
    }

    /** The refusal of a log that has no column for what is wanted. */
    InputException noColumn(String wanted) {
        return new InputException("no column of the log (" + String.join(", ", log.names()) + ") is named like "
                + wanted + "; pair them with --map NAME=COLUMN; " + log.hint());
    }

    /** The inputs that the component also estimates, as an observer does its measurements. */
    @Internal
    public List<String> sensors() {
        return SensorLog.sensors(component);
    }

    /** Whether the component is a filter with only {@code valid}, which is to follow {@link #freshRows}. */
    @Internal
    public boolean needsFlag() {
        return component.isSampled() && !flagIsSet && !inputs.containsKey(VALID) && !sensors().isEmpty()
                && sensors().stream().noneMatch(sensor -> SensorLog.hasFlag(component, sensor))
                && component.find(VALID).filter(each -> each.role() == Role.INPUT
                        && each.type() == Variable.Type.BOOLEAN).isPresent();
    }

    /** The rows by which every sensor has given a reading since the filter's last sample. */
    @Internal
    public boolean[] freshRows() {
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
    public String describe() {
        return sources.entrySet().stream().map(each -> each.getKey() + " from " + each.getValue())
                .collect(Collectors.joining(", "));
    }

    /** What the reader and the pairing skipped or assumed. */
    public List<String> notes() {
        List<String> delivery = sensorLogs.stream().flatMap(each -> LoggedSensors.notes(each, component,
                seconds[seconds.length - 1] - seconds[0]).stream()).toList();
        return Stream.of(log.notes(), columns.notes, notes, delivery).flatMap(Collection::stream).distinct().toList();
    }

    /** Values that look like codes for no reading, or lie far outside their variable's range. */
    public List<String> warnings() {
        return Stream.concat(log.warnings().stream(), columns.warnings.stream()).toList();
    }

    /** In any letter case, unless that makes it a time: a column t is not the temperature T, nor d the dilution D. */
    private Optional<String> namesake(String port) {
        Optional<String> found = log.names().stream()
                .filter(name -> name.equals(port) || name.equalsIgnoreCase(port) && component.find(name).isEmpty())
                .min(Comparator.comparing(name -> !name.equals(port)));
        if (found.filter(name -> !name.equals(port) && name.matches("[tdhs]")).isPresent()) {
            notes.add("the column '" + found.get() + "' may be a time, so " + port + " takes it only with --map " + port
                    + "=" + found.get());
            return Optional.empty();
        }
        return found.or(() -> withUnitInName(port));
    }

    /** Such as Q_mL_min for Q. */
    private Optional<String> withUnitInName(String port) {
        List<String> names = log.names();
        List<String> stems = log.stems();
        List<String> fitting = IntStream.range(0, names.size()).filter(i -> component.find(names.get(i)).isEmpty()
                && (stems.get(i).equals(port) || port.length() > 1 && stems.get(i).equalsIgnoreCase(port)
                        && component.find(stems.get(i)).isEmpty())).mapToObj(names::get).toList();
        if (fitting.size() > 1) {
            notes.add(port + " may be '" + String.join("' or '", fitting) + "', so it takes a column only with --map");
        }
        return fitting.size() == 1 ? Optional.of(fitting.get(0)) : Optional.empty();
    }

    /** A logger may keep the column of a sensor that the plant does not have. */
    private boolean hasValues(String column) {
        boolean empty = log.limits(column).isEmpty() && Arrays.stream(log.instants(column)).allMatch(Double::isNaN);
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

    private static String column(String text) {
        Matcher scaled = SCALED.matcher(text);
        return scaled.matches() ? scaled.group(1) : text;
    }

    private double[] read(Variable port, String text) {
        Matcher scaled = SCALED.matcher(text);
        Double factor = scaled.matches() ? Double.valueOf(scaled.group(2)) : null;
        // A sensor's rows tell a filter when there is a reading, so none may be made up for it.
        boolean held = port.role() == Role.INPUT && !sensors().contains(port.name()) && !isAge(port.name());
        if (port.role() != Role.INPUT) {
            columns.limits(port, column(text), factor).ifPresent(readings -> limits.put(port.name(), readings));
        }
        double[] values = limits.containsKey(port.name()) ? limits.get(port.name()).exact()
                : columns.values(port, column(text), factor, held);
        if (log.isFlow(column(text))) {
            counted.add(port.name());
        }
        sources.put(port.name(), "'" + log.name(column(text)) + "'" + (factor == null ? "" : " x " + scaled.group(2)));
        return values;
    }
}
