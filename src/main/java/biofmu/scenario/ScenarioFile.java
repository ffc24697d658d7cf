package biofmu.scenario;

import biofmu.InputException;
import biofmu.model.Component;
import biofmu.model.Provenance;
import biofmu.model.Variable;
import biofmu.model.Variable.Role;
import biofmu.scenario.Scenario.Connection;
import biofmu.scenario.Scenario.Coupling;
import biofmu.scenario.Scenario.Drive;
import biofmu.scenario.Scenario.Timing;
import biofmu.scenario.Section.Entry;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.function.Predicate;

/** Reads and checks a scenario file. docs/scenarios.md describes the format. */
final class ScenarioFile {
    private static final int MAX_COMPONENTS = 200;

    private final Path file;
    private final BiFunction<String, Path, Component> loader;
    private final BiFunction<Component, Derivation, Component> designer;
    private final Map<String, Component> loaded = new HashMap<>();
    private final List<Instance> instances = new ArrayList<>();
    /** Instances that could not be made; what refers to them is passed over, so that each fault is told once. */
    private final Set<String> broken = new HashSet<>();
    /** The line that gives each input its value. */
    private final Map<Port, Integer> taken = new HashMap<>();
    private final List<Connection> connections = new ArrayList<>();
    private final List<Drive> drives = new ArrayList<>();
    private List<Section> sensorTables;

    ScenarioFile(Path file, BiFunction<String, Path, Component> loader,
            BiFunction<Component, Derivation, Component> designer) {
        this.file = file;
        this.designer = designer;
        this.loader = loader;
    }

    Scenario scenario() {
        return scenario(Section.open(file));
    }

    /** From this text, in place of the file's. */
    Scenario scenario(String text) {
        return scenario(Section.parse(file, text));
    }

    private Scenario scenario(Section top) {
        if (top.has("values") && !top.has("stop")) {
            throw new InputException(file + ": this is a parameter set, not a scenario");
        }
        top.allow(List.of("format", "description", "stop", "step", "record", "coupling", "connections", "components",
                "inputs", "sensors", "metrics"));
        Optional<Timing> timing = timing(top);
        List<Entry> components = top.entries("components");
        if (components.isEmpty() || components.size() > MAX_COMPONENTS) {
            top.refuse("a scenario has 1 to " + MAX_COMPONENTS + " tables such as [components.plant]");
            top.finish();
        }
        sensorTables = top.list("sensors").stream().flatMap(entry -> entry.read(Entry::section).stream()).toList();
        components.forEach(entry -> entry.read(this::instance).ifPresentOrElse(instances::add,
                () -> broken.add(entry.key())));
        top.list("connections").forEach(entry -> entry.read(this::connection).ifPresent(connections::add));
        var signals = new SignalReader();
        top.list("inputs").forEach(entry -> entry.read(Entry::section).ifPresent(input -> drive(input, signals)));
        List<SensorLink> sensors = sensorTables.stream()
                .flatMap(table -> table.required("to", to -> sensor(table, to, signals).orElse(null)).stream())
                .toList();
        double stop = timing.map(Timing::stop).orElse(Double.POSITIVE_INFINITY);
        List<Metric> metrics = top.entries("metrics").stream()
                .flatMap(entry -> entry.read(each -> metric(each, stop)).stream()).toList();
        String description = top.optional("description", Entry::text).orElse("").strip().replaceAll("\\s+", " ");
        top.finish();
        return new Scenario(new Scenario.Heading(file.getFileName().toString().replaceFirst("(?i)\\.toml$", ""),
                description, signals.notes(), signals.warnings(), null), timing.orElseThrow(), instances, connections,
                drives, sensors, metrics);
    }

    private static Optional<Timing> timing(Section top) {
        Optional<Double> stop = top.required("stop", ScenarioFile::length);
        double record = top.optional("record", ScenarioFile::length).orElse(0.0);
        Coupling coupling = top.optional("coupling", entry -> entry.choice(Coupling.class)).orElse(Coupling.SEQUENTIAL);
        return top.required("step", entry -> {
            double step = length(entry);
            Optional<Timing> timing = stop.map(end -> new Timing(end, step, record, coupling));
            timing.ifPresent(Scenario::check);
            return timing.orElse(null);
        });
    }

    private static double length(Entry entry) {
        if (entry.duration() == 0) {
            throw new InputException(entry.key() + " must be above 0");
        }
        return entry.duration();
    }

    private Instance instance(Entry entry) {
        if (!entry.key().matches("[A-Za-z][A-Za-z0-9_]{0,63}")) {
            throw new InputException("a component's name is a letter followed by up to 63 letters, digits and "
                    + "underscores, unlike '" + entry.key() + "'");
        }
        Section section = entry.section().allow(List.of("type", "observer", "predictive", "parameters", "set"));
        if (section.has("observer") && section.has("predictive")) {
            throw new InputException("give 'observer' or 'predictive', not both; make each a component of its own");
        }
        String derived = section.has("observer") ? "observer" : "predictive";
        Path folder = file.getParent() == null ? Path.of("") : file.getParent();
        return section.required("type", type -> {
            type.path();
            return Instance.of(entry.key(), loaded.computeIfAbsent(type.text(), name -> loader.apply(name, folder)));
        }).flatMap(plain -> {
            Optional<ParameterSet> set = section.optional("parameters", each -> ParameterSet.read(each.path()));
            if (!section.has(derived)) {
                return Optional.of(withSet(plain, section, set));
            }
            // As on the command line, a set of the reactor's values is applied before the design.
            Optional<ParameterSet> early = set.filter(each -> each.isFor(plain.component()));
            return section.optional(derived, table -> derivation(table, entry.key()))
                    .flatMap(choice -> section.optional(derived,
                            table -> designer.apply(withSet(plain, section, early).component(), choice)))
                    .map(made -> withSet(Instance.of(entry.key(), made), section,
                            set.filter(each -> early.isEmpty())));
        }).map(instance -> configure(instance, section)).orElse(null);
    }

    private Derivation derivation(Entry table, String instance) {
        return "observer".equals(table.key()) ? FilterChoice.read(table.section(), longestDelay(instance))
                : PredictiveChoice.read(table.section());
    }

    private static Instance withSet(Instance instance, Section section, Optional<ParameterSet> set) {
        return set.flatMap(values -> section.optional("parameters", any -> values.applyTo(instance))).orElse(instance);
    }

    /** Of the sensors that may be this instance's; a name without an instance is that of the only one. */
    private double longestDelay(String instance) {
        return sensorTables.stream().filter(table -> table.optional("to", Entry::text).map(String::strip)
                .filter(to -> to.startsWith(instance + ".") || !to.contains(".")).isPresent())
                .mapToDouble(table -> table.optional("delay", Entry::duration).orElse(0.0)).max().orElse(0);
    }

    private Optional<SensorLink> sensor(Section table, Entry to, SignalReader signals) {
        table.allow(table.has("file") ? SignalReader.fileKeys("to", "delay")
                : List.of("to", "of", "file", "every", "first", "delay"));
        double delay = table.optional("delay", Entry::duration).orElse(0.0);
        return port(to, to.text(), "input", variable -> variable.role() == Role.INPUT).flatMap(port -> {
            Component filter = Instance.find(instances, port.instance()).component();
            if (!SensorLog.hasFlag(filter, port.variable())) {
                throw new InputException(port + " is no sensor of a Kalman filter: there is no input valid_"
                        + port.variable() + " to mark its readings; use a connection or [[inputs]]");
            }
            if (delay > 0) {
                LoggedSensors.objectionToDelay(filter, port.variable(), delay).ifPresent(to::refuse);
            }
            Optional<SensorLink> link = table.has("file") ? signals.readings(table, port, variable(port), delay)
                    : drawn(table, port, delay);
            link.ifPresent(each -> each.inputs(filter).forEach(input -> take(to, input)));
            return link;
        });
    }

    private Optional<SensorLink> drawn(Section table, Port to, double delay) {
        if (!table.has("of")) {
            table.refuse("a sensor needs 'of' with an output, or 'file' and 'column'");
        }
        double first = table.optional("first", Entry::duration).orElse(0.0);
        double every = table.optional("every", ScenarioFile::length).orElse(0.0);
        return table.optional("of", entry -> port(entry, entry.text(), "output", Variable::isOutput).map(of -> {
            requireFit(of, to);
            return new SensorLink.Drawn(to, of, first, every, delay);
        }).orElse(null));
    }

    private Instance configure(Instance instance, Section section) {
        Map<String, Double> values = new LinkedHashMap<>();
        for (Entry entry : section.entries("set")) {
            entry.read(each -> {
                Port port = Instance.port(List.of(instance), each.key(), "parameter or input", Variable::isSettable);
                Variable variable = instance.component().variable(port.variable());
                double value = variable.parse(each.word());
                variable.objection(value).ifPresentOrElse(each::refuse, () -> values.put(port.variable(), value));
                return taken.put(port, each.line());
            });
        }
        return section.optional("set", set -> instance.with(values, Provenance.CHOSEN, "set in " + file.getFileName()))
                .orElse(instance);
    }

    private Connection connection(Entry entry) {
        String[] ends = entry.text().split("->", -1);
        if (ends.length != 2) {
            throw new InputException("write a connection as \"plant.S -> controller.y\", not '" + entry.text() + "'");
        }
        Optional<Port> from = port(entry, ends[0], "output", Variable::isOutput);
        Optional<Port> to = input(entry, ends[1]);
        if (from.isEmpty() || to.isEmpty()) {
            return null;
        }
        requireFit(from.get(), to.get());
        return new Connection(from.get(), to.get());
    }

    private void requireFit(Port from, Port to) {
        Variable source = variable(from);
        Variable target = variable(to);
        if (source.type() != target.type()) {
            throw new InputException(from + " is " + source.type().name().toLowerCase(Locale.ROOT) + ", but "
                    + to + " is " + target.type().name().toLowerCase(Locale.ROOT));
        }
        requireSameUnit(from, to);
    }

    private void drive(Section input, SignalReader signals) {
        input.allow(SignalReader.keys(input));
        Optional<List<Entry>> targets = input.required("to", Entry::list);
        targets.filter(List::isEmpty).ifPresent(none -> input.refuse("to names no input"));
        targets.orElse(List.of()).forEach(entry -> entry.read(Entry::text)
                .flatMap(name -> input(entry, name))
                .ifPresent(port -> signals.drive(input, port, variable(port)).ifPresent(drive ->
                        Scenario.objection(variable(port), drive.signal())
                                .ifPresentOrElse(entry::refuse, () -> drives.add(drive)))));
    }

    private Metric metric(Entry entry, double stop) {
        Section section = entry.section();
        Optional<Metric.Kind> kind = section.required("kind", each -> each.choice(Metric.Kind.class));
        section.allow(List.of("kind", "of", "reference", "band", "from", "to", "every", "average"));
        Optional<Port> of = section.required("of", this::anyPort);
        var span = new Metric.Span(section.optional("from", Entry::duration).orElse(0.0),
                section.optional("to", Entry::duration).orElse(Double.POSITIVE_INFINITY),
                section.optional("every", ScenarioFile::length).orElse(0.0),
                section.optional("average", ScenarioFile::length).orElse(0.0));
        if (span.from() > Math.min(span.to(), stop) || Double.isFinite(span.to()) && span.to() > stop) {
            section.refuse("'from' and 'to' must lie within the run, in that order");
        }
        if (kind.isEmpty() || of.isEmpty()) {
            return null;
        }
        Map.of("reference", kind.get().needsReference(), "band", kind.get().needsBand()).forEach((key, needed) -> {
            if (section.has(key) != needed) {
                section.refuse(kind.get().name().toLowerCase(Locale.ROOT) + (needed ? " needs a " : " takes no ")
                        + key);
            }
        });
        var reference = section.optional("reference", each -> each.value() instanceof String
                ? new Metric.Reference(anyPort(each), 0) : new Metric.Reference(null, each.number()))
                .orElse(new Metric.Reference(null, 0));
        if (reference.port() != null) {
            requireSameUnit(of.get(), reference.port());
        }
        return new Metric(entry.key(), kind.get(), of.get(), reference, span,
                section.optional("band", ScenarioFile::band).orElse(new Metric.Band(0, false)));
    }

    private static Metric.Band band(Entry entry) {
        if (entry.value() instanceof String text && text.matches("\\d+(\\.\\d+)? ?%")) {
            return new Metric.Band(Double.parseDouble(text.replace("%", "")) / 100, true);
        }
        if (!(entry.value() instanceof Number) || entry.number() < 0) {
            throw new InputException("band must be a number from 0 up, or a share such as \"2 %\"");
        }
        return new Metric.Band(entry.number(), false);
    }

    private void requireSameUnit(Port one, Port other) {
        if (!variable(one).unit().matches(variable(other).unit())) {
            throw new InputException(one + " is in " + variable(one).unit() + ", but " + other + " is in "
                    + variable(other).unit());
        }
    }

    private Optional<Port> input(Entry entry, String name) {
        Optional<Port> port = port(entry, name, "input", variable -> variable.role() == Role.INPUT);
        port.ifPresent(each -> take(entry, each));
        return port;
    }

    private void take(Entry entry, Port input) {
        Optional.ofNullable(taken.putIfAbsent(input, entry.line()))
                .ifPresent(line -> entry.refuse(input + " already gets its value in line " + line));
    }

    private Port anyPort(Entry entry) {
        return port(entry, entry.text(), "variable", variable -> true).orElse(null);
    }

    private Optional<Port> port(Entry entry, String name, String kind, Predicate<Variable> allowed) {
        String text = name.strip();
        boolean lost = text.contains(".") ? broken.contains(text.substring(0, text.indexOf('.'))) : !broken.isEmpty();
        return lost ? Optional.empty() : entry.read(each -> Instance.port(instances, text, kind, allowed));
    }

    private Variable variable(Port port) {
        return Instance.find(instances, port.instance()).component().variable(port.variable());
    }
}
