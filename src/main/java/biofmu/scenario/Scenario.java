package biofmu.scenario;

import biofmu.InputException;
import biofmu.internal.Durations;
import biofmu.internal.Internal;
import biofmu.internal.Numbers;
import biofmu.model.Component;
import biofmu.model.Provenance;
import biofmu.model.Unit;
import biofmu.model.Variable;
import biofmu.model.Variable.Role;
import biofmu.simulation.Simulation;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.function.DoubleConsumer;
import java.util.stream.Stream;

/**
 * A checked, immutable system of wired components. Times are in seconds. Variables are named
 * {@code instance.variable}; where there is one instance, the variable's own name will do.
 */
public final class Scenario {
    static final long MAX_STEPS = 100_000_000;

    public enum Coupling {
        /** Each instance in turn reads the latest outputs, then steps (Gauss-Seidel). */
        SEQUENTIAL,
        /** All instances read the outputs, then all step (Jacobi). */
        PARALLEL
    }

    public record Connection(Port from, Port to) {
    }

    /** An input that follows a signal. {@code source} tells a reader where that comes from. */
    public record Drive(Port to, Signal signal, String source) {
    }

    /** The unit of time is null unless it is inherited from a larger scenario. */
    record Heading(String name, String description, List<String> notes, List<String> warnings, Unit timeUnit) {
        Heading(String name, String description, List<String> notes) {
            this(name, description, notes, List.of(), null);
        }
    }

    /** A recording interval of 0 means every step. */
    record Timing(double stop, double step, double record, Coupling coupling) {
    }

    private final Heading heading;
    private final Timing timing;
    private final List<Instance> instances;
    private final List<Connection> connections;
    private final List<Drive> drives;
    private final List<SensorLink> sensors;
    private final List<Metric> metrics;

    Scenario(Heading heading, Timing timing, List<Instance> instances, List<Connection> connections,
            List<Drive> drives, List<SensorLink> sensors, List<Metric> metrics) {
        this.heading = heading;
        this.timing = timing;
        this.instances = List.copyOf(instances);
        this.connections = List.copyOf(connections);
        this.drives = List.copyOf(drives);
        this.sensors = List.copyOf(sensors);
        this.metrics = List.copyOf(metrics);
        check(timing);
    }

    /**
     * Reads a scenario file, and refuses all its faults together. The loader gets each component's {@code type} and
     * the file's folder.
     */
    public static Scenario read(Path file, BiFunction<String, Path, Component> loader) {
        return read(file, loader, (reactor, choice) -> {
            throw new InputException("only the command line derives an observer or a controller; in Java, let the "
                    + "loader return it");
        });
    }

    /** The same, with the means to derive what the keys {@code observer} and {@code predictive} ask for. */
    @Internal
    public static Scenario read(Path file, BiFunction<String, Path, Component> loader,
            BiFunction<Component, Derivation, Component> designer) {
        return new ScenarioFile(file, loader, designer).scenario();
    }

    /** The component alone, under its own name, with its default run. */
    public static Scenario of(Component component) {
        return of(Instance.of(component.name(), component));
    }

    static Scenario of(Instance instance) {
        Component component = instance.component();
        return new Scenario(new Heading(component.name(), component.description(), List.of()),
                new Timing(component.stopTime(), component.stepSize(), 0, Coupling.SEQUENTIAL),
                List.of(instance), List.of(), List.of(), List.of(), List.of());
    }

    /** The file's name without its ending, or the lone component's name. */
    public String name() {
        return heading.name();
    }

    public String description() {
        return heading.description();
    }

    /** What the table reader skipped or assumed, for the user to see. */
    public List<String> notes() {
        return Stream.concat(heading.notes().stream(), sensors.stream().flatMap(link ->
                link instanceof SensorLink.Logged logged ? LoggedSensors.notes(logged.log(),
                        instance(link.to().instance()).component(), steps() * step()).stream()
                        .map(note -> link.source() + ": " + note) : Stream.empty())).toList();
    }

    /** What looks wrong in the tables that drive the inputs. */
    public List<String> warnings() {
        return heading.warnings();
    }

    /** In stepping order. */
    public List<Instance> instances() {
        return instances;
    }

    public Instance instance(String name) {
        return Instance.find(instances, name);
    }

    public List<Connection> connections() {
        return connections;
    }

    public List<Drive> drives() {
        return drives;
    }

    @Internal
    public List<SensorLink> sensors() {
        return sensors;
    }

    /** The system that a master runs: the same, with ordinary parts in place of the {@link #sensors}. */
    @Internal
    public Scenario wired() {
        if (sensors.isEmpty()) {
            return this;
        }
        var parts = new Wiring(this);
        return new Scenario(heading, timing, parts.instances, parts.connections, parts.drives, List.of(), metrics);
    }

    public List<Metric> metrics() {
        return metrics;
    }

    public Coupling coupling() {
        return timing.coupling();
    }

    public double step() {
        return timing.step();
    }

    public double stop() {
        return timing.stop();
    }

    /** The run ends at steps x step, the first such time that is not before the stop time. */
    public long steps() {
        return Math.max(1, firstStepFrom(stop()));
    }

    /** A row is recorded at every so many steps, and at the end. */
    public long stepsPerRecord() {
        return stepsIn(timing.record());
    }

    /** The unit of time in results and metrics: that of the first instance with states, else to suit the run. */
    public Unit timeUnit() {
        if (heading.timeUnit() != null) {
            return heading.timeUnit();
        }
        return instances.stream().map(Instance::component).filter(each -> !each.variables(Role.STATE).isEmpty())
                .map(Component::timeUnit).findFirst()
                .orElseGet(() -> Unit.parse(stop() > 30 * 86_400 ? "d" : stop() > 7200 ? "h" : "s"));
    }

    /** Any variable by its name; an unknown name is refused with the nearest valid one. */
    public Port port(String name) {
        return Instance.port(instances, name, "variable", variable -> true);
    }

    public Variable variable(Port port) {
        return instance(port.instance()).component().variable(port.variable());
    }

    /** The port's name as users see it: without the instance where there is only one. */
    @Internal
    public String label(Port port) {
        return instances.size() == 1 ? port.variable() : port.toString();
    }

    /** The variable's unit. A generic block's port takes that of what it is wired to. */
    public Unit unit(Port port) {
        return Stream.concat(Stream.of(port), paths().stream()
                .filter(wire -> wire.from().equals(port) || wire.to().equals(port))
                .flatMap(wire -> Stream.of(wire.from(), wire.to())))
                .map(each -> variable(each).unit()).filter(unit -> unit != Unit.NONE).findFirst().orElse(Unit.NONE);
    }

    /** The value that a master sets at this time, for the step that begins there. */
    public double valueAt(Drive drive, double time) {
        return drive.signal().at(time, readingInterval(drive));
    }

    /** The same scenario with other values for parameters and free inputs, marked as chosen. */
    public Scenario with(Map<String, Double> values) {
        return with(values, Provenance.CHOSEN, "set by the user");
    }

    /** All unknown names and impossible values are refused together. */
    public Scenario with(Map<String, Double> values, Provenance provenance, String note) {
        Map<String, Map<String, Double>> byInstance = new LinkedHashMap<>();
        List<String> problems = new ArrayList<>();
        values.forEach((name, value) -> {
            try {
                Port port = settable(name);
                variable(port).objection(value).ifPresent(fault -> problems.add(port.instance() + "." + fault));
                byInstance.computeIfAbsent(port.instance(), key -> new LinkedHashMap<>()).put(port.variable(), value);
            } catch (InputException e) {
                problems.add(e.getMessage());
            }
        });
        InputException.throwIfAny(name(), problems);
        return new Scenario(heading, timing, instances.stream().map(each -> byInstance.containsKey(each.name())
                ? each.with(byInstance.get(each.name()), provenance, note) : each).toList(),
                connections, drives, sensors, metrics);
    }

    public Scenario withCoupling(Coupling coupling) {
        return with(new Timing(stop(), step(), timing.record(), coupling));
    }

    /** The stop time and the communication step at once, where one alone would pass the limit on steps. */
    public Scenario withTimes(double stop, double step) {
        return with(new Timing(stop, step, timing.record(), coupling()));
    }

    /** Sampled blocks keep their {@code samplePeriod}. */
    public Scenario withStep(double step) {
        return withTimes(stop(), step);
    }

    public Scenario withStop(double stop) {
        return withTimes(stop, step());
    }

    /** The interval is rounded to whole steps. */
    public Scenario withRecordInterval(double interval) {
        return with(new Timing(stop(), step(), interval, coupling()));
    }

    /** The same scenario with a free input following a signal. */
    public Scenario withDrive(String input, Signal signal, String source) {
        Port port = Instance.port(instances, input, "input", variable -> variable.role() == Role.INPUT);
        InputException.throwIfAny(name(), Stream.concat(sourceOf(port).map(taken -> port + " already follows " + taken)
                .stream(), objection(variable(port), signal).stream()).toList());
        return new Scenario(heading, timing, instances, connections,
                Stream.concat(drives.stream(), Stream.of(new Drive(port, signal, source))).toList(), sensors,
                metrics);
    }

    /** Only this metric of the scenario, and the instances that can affect it. */
    public Scenario reducedTo(Metric metric) {
        Set<String> kept = new HashSet<>(metric.ports().map(Port::instance).toList());
        for (int round = 0; round < instances.size(); round++) {
            kept.addAll(paths().stream().filter(wire -> kept.contains(wire.to().instance()))
                    .map(wire -> wire.from().instance()).toList());
        }
        return new Scenario(new Heading(name(), description(), notes(), warnings(), timeUnit()), timing,
                instances.stream().filter(each -> kept.contains(each.name())).toList(),
                connections.stream().filter(wire -> kept.contains(wire.to().instance())).toList(),
                drives.stream().filter(drive -> kept.contains(drive.to().instance())).toList(),
                sensors.stream().filter(link -> kept.contains(link.to().instance())).toList(), List.of(metric));
    }

    /** The connections, and the way of each drawn sensor from its output to its filter. */
    @Internal
    public List<Connection> paths() {
        return Stream.concat(connections.stream(), sensors.stream().flatMap(link ->
                link instanceof SensorLink.Drawn drawn ? Stream.of(new Connection(drawn.of(), link.to()))
                        : Stream.empty())).toList();
    }

    /** Runs to the end, at the tolerance of reference trajectories. */
    public Result run() {
        return run(Simulation.DEFAULT_TOLERANCE, share -> { });
    }

    /** Runs to the end with the solver's relative tolerance, and tells now and then which share is done. */
    public Result run(double tolerance, DoubleConsumer progress) {
        return new Result(this, tolerance, Long.MAX_VALUE, progress);
    }

    /** For searches: the run fails once it takes more than so many {@link Result#evaluations}. */
    @Internal
    public Result runWithin(double tolerance, long maxEvaluations) {
        return new Result(this, tolerance, maxEvaluations, share -> { });
    }

    /** A parameter, or an input that nothing else sets. */
    Port settable(String name) {
        Port port = Instance.port(instances, name, "parameter or input", Variable::isSettable);
        sourceOf(port).ifPresent(source -> {
            throw new InputException(name + " cannot be set: it follows " + source);
        });
        return port;
    }

    /** A duration in the scenario's unit of time, unless it is a small part of that. */
    @Internal
    public String format(double seconds) {
        double count = seconds / timeUnit().factor();
        return count < 0.01 ? Durations.format(seconds) : Numbers.rounded(count, 6) + " " + timeUnit();
    }

    /** The time between two looks of the receiver at a driven input. */
    @Internal
    public double readingInterval(Drive drive) {
        Component receiver = instance(drive.to().instance()).component();
        return Math.max(step(), receiver.isSampled() ? receiver.variable(Component.SAMPLE_PERIOD).start() : 0);
    }

    long firstStepFrom(double time) {
        return (long) Math.ceil(time / step() - 1e-6);
    }

    /** Whether a time is a whole number of periods, give or take rounding. */
    @Internal
    public static boolean isMultiple(double time, double period) {
        return Math.abs(Math.IEEEremainder(time, period)) <= 1e-9 * time;
    }

    long stepsIn(double interval) {
        return Math.max(1, Math.round(interval / step()));
    }

    /** Why the input cannot follow the signal. A Real input may leave its range, as measurements do. */
    static Optional<String> objection(Variable input, Signal signal) {
        boolean real = input.type() == Variable.Type.REAL;
        if (signal.mode() == Signal.Mode.FRESH) {
            return Optional.empty();
        }
        if (!real && signal.mode() == Signal.Mode.LINEAR) {
            return Optional.of(input + " takes whole values, so it cannot be interpolated");
        }
        return Arrays.stream(signal.values()).filter(value -> !real || !Double.isFinite(value))
                .mapToObj(input::objection).flatMap(Optional::stream).findFirst();
    }

    static void check(Timing timing) {
        if (!(timing.stop() > 0 && timing.step() > 0 && timing.record() >= 0
                && Double.isFinite(timing.stop() + timing.step()))) {
            throw new InputException("the stop time, the step and the recording interval must be above 0");
        }
        if (timing.stop() / timing.step() > MAX_STEPS) {
            throw new InputException(Durations.format(timing.stop()) + " in steps of " + Durations.format(timing.step())
                    + " is " + Numbers.rounded(Math.ceil(timing.stop() / timing.step()), 15) + " steps; the limit is "
                    + MAX_STEPS);
        }
    }

    /** The output or signal that the input follows, in words; empty if it is free. */
    @Internal
    public Optional<String> sourceOf(Port input) {
        return Stream.of(
                connections.stream().filter(wire -> wire.to().equals(input)).map(wire -> wire.from().toString()),
                drives.stream().filter(drive -> drive.to().equals(input)).map(Drive::source),
                sensors.stream().filter(link -> link.inputs(instance(link.to().instance()).component())
                        .contains(input)).map(SensorLink::source)).flatMap(sources -> sources).findFirst();
    }

    private Scenario with(Timing replacement) {
        return new Scenario(heading, replacement, instances, connections, drives, sensors, metrics);
    }
}
