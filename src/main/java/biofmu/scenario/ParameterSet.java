package biofmu.scenario;

import biofmu.InputException;
import biofmu.internal.Durations;
import biofmu.internal.Numbers;
import biofmu.internal.OutputFiles;
import biofmu.model.Component;
import biofmu.model.Provenance;
import biofmu.model.Variable;
import biofmu.scenario.Section.Entry;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.tomlj.Toml;
import org.tomlj.TomlTable;

/**
 * Immutable values for the parameters and inputs of a component (plain names) or of a scenario's instances
 * ({@code instance.name}), with where they come from.
 */
public final class ParameterSet {
    /** The instance of a set with plain names. */
    private static final String LONE = "";

    private record Origin(Provenance provenance, String note) {
    }

    /** The value is kept as text, since only its variable knows whether it may be a duration. */
    private record Value(String instance, String name, String text, Origin origin, String place) {
        String key() {
            return instance.equals(LONE) ? name : instance + "." + name;
        }
    }

    private final String subject;
    /** The component's name for each instance. */
    private final Map<String, String> components;
    private final List<Value> values;

    private ParameterSet(String subject, Map<String, String> components, List<Value> values) {
        this.subject = subject;
        this.components = components;
        this.values = values;
    }

    public static ParameterSet of(Component component, Map<String, Double> values, Provenance provenance, String note) {
        return of(Scenario.of(component), true, values, new Origin(provenance, note));
    }

    public static ParameterSet of(Scenario scenario, Map<String, Double> values, Provenance provenance, String note) {
        return of(scenario, false, values, new Origin(provenance, note));
    }

    private static ParameterSet of(Scenario scenario, boolean plain, Map<String, Double> given, Origin origin) {
        scenario.with(given);
        Map<String, String> components = new LinkedHashMap<>();
        if (plain) {
            components.put(LONE, scenario.name());
        }
        List<Value> values = new ArrayList<>();
        given.forEach((name, value) -> {
            Port port = scenario.port(name);
            String instance = plain ? LONE : port.instance();
            components.put(instance, scenario.instance(port.instance()).component().name());
            values.add(new Value(instance, port.variable(), Numbers.exact(value), origin, ""));
        });
        return new ParameterSet("parameter set", components, values);
    }

    /** Every value that these instances were given, each with its own provenance. */
    public static ParameterSet of(List<Instance> instances) {
        Map<String, String> components = new LinkedHashMap<>();
        List<Value> values = new ArrayList<>();
        for (Instance instance : instances) {
            components.put(instance.name(), instance.component().name());
            instance.changed().stream().map(instance.component()::variable).forEach(variable -> values.add(new Value(
                    instance.name(), variable.name(), text(variable),
                    new Origin(variable.provenance(), variable.origin().replaceFirst("^\\w+(: )?", "")), "")));
        }
        return new ParameterSet("parameter set", components, values);
    }

    /** A variable's value as users write it. */
    public static String text(Variable variable) {
        if (variable.type() == Variable.Type.BOOLEAN) {
            return String.valueOf(variable.start() != 0);
        }
        String duration = Durations.format(variable.start());
        return "s".equals(variable.unit().toString()) && Math.abs(variable.start()) < 1e15
                && Math.abs(variable.start()) > 1e-4 && Durations.parse(duration) == variable.start() ? duration
                : Numbers.exact(variable.start());
    }

    /** Both sets in one, each value with its own provenance. Where they overlap, the other wins. */
    public ParameterSet and(ParameterSet other) {
        Map<String, String> all = new LinkedHashMap<>(components);
        all.putAll(other.components);
        if (!all.entrySet().containsAll(components.entrySet()) || all.containsKey(LONE) && all.size() > 1) {
            throw new InputException("cannot join parameter sets that were made for different components");
        }
        Map<String, Value> merged = new LinkedHashMap<>();
        List.of(values, other.values).forEach(list -> list.forEach(value -> merged.put(value.key(), value)));
        return new ParameterSet(subject, all, List.copyOf(merged.values()));
    }

    public static ParameterSet read(Path file) {
        Section top = Section.open(file);
        if (top.has("stop") && !top.has("values")) {
            throw new InputException(file + ": this is a scenario, not a parameter set");
        }
        top.allow(List.of("format", "component", "components", "provenance", "note", "values"));
        Map<String, String> components = new LinkedHashMap<>();
        top.optional("component", Entry::text).ifPresent(name -> components.put(LONE, name));
        top.entries("components").forEach(entry ->
                entry.read(Entry::text).ifPresent(name -> components.put(entry.key(), name)));
        if (top.has("component") == top.has("components")) {
            top.refuse("a parameter set names either its component, or under [components] those of a scenario");
        }
        Origin usual = origin(top, new Origin(Provenance.CHOSEN, "from " + file.getFileName()));
        List<Value> values = new ArrayList<>();
        top.required("values", Entry::section).ifPresent(section -> section.entries().forEach(entry -> {
            if (top.has("component")) {
                entry.read(each -> values.add(value(LONE, each, usual)));
            } else if (components.containsKey(entry.key())) {
                section.entries(entry.key())
                        .forEach(inner -> inner.read(each -> values.add(value(entry.key(), each, usual))));
            } else {
                entry.refuse("write instance.name without quotes, for an instance under [components], not '"
                        + entry.key() + "'");
            }
        }));
        top.finish();
        return new ParameterSet(file.toString(), components, values);
    }

    private static Value value(String instance, Entry entry, Origin usual) {
        String place = "line " + entry.line() + ": ";
        if (!(entry.value() instanceof TomlTable)) {
            return new Value(instance, entry.key(), entry.word(), usual, place);
        }
        Section own = entry.section().allow(List.of("value", "provenance", "note"));
        return new Value(instance, entry.key(), own.required("value", Entry::word).orElse(""), origin(own, usual),
                place);
    }

    private static Origin origin(Section section, Origin usual) {
        return new Origin(section.optional("provenance", entry -> entry.choice(Provenance.class))
                .orElse(usual.provenance), section.optional("note", Entry::text).orElse(usual.note));
    }

    /** Writes the file whole or not at all. */
    public void write(Path file) {
        List<String> lines = new ArrayList<>(List.of("format = " + Section.FORMAT));
        if (components.containsKey(LONE)) {
            lines.add("component = " + quote(components.get(LONE)));
        }
        Origin usual = values.isEmpty() ? new Origin(Provenance.CHOSEN, "") : values.get(values.size() - 1).origin;
        lines.add(text(usual, "\n"));
        if (!components.containsKey(LONE)) {
            lines.add("\n[components]");
            components.forEach((instance, component) -> lines.add(instance + " = " + quote(component)));
        }
        lines.add("\n[values]");
        for (Value value : values) {
            String text = value.text.matches("true|false|-?(0|[1-9]\\d*)(\\.\\d+)?(e-?\\d+)?") ? value.text
                    : quote(value.text);
            lines.add(value.key() + " = " + (value.origin.equals(usual) ? text
                    : "{ value = " + text + ", " + text(value.origin, ", ") + " }"));
        }
        OutputFiles.write(file, String.join("\n", lines) + "\n");
    }

    private static String text(Origin origin, String separator) {
        return "provenance = " + quote(origin.provenance.name().toLowerCase(Locale.ROOT)) + separator + "note = "
                + quote(origin.note);
    }

    private static String quote(String text) {
        return "\"" + Toml.tomlEscape(text) + "\"";
    }

    /** Whether the set was made for this component, alone or within a scenario. */
    public boolean isFor(Component component) {
        return components.containsValue(component.name());
    }

    /** The component with these values. Of a scenario's set it takes those of the one instance of this component. */
    public Component applyTo(Component component) {
        return applyTo(Instance.of(component.name(), component)).component();
    }

    /** The scenario with these values. A component's set goes to every instance of that component. */
    public Scenario applyTo(Scenario scenario) {
        if (components.containsKey(LONE) || scenario.instances().size() == 1) {
            List<Instance> targets = scenario.instances().stream()
                    .filter(each -> isFor(each.component())).toList();
            if (targets.isEmpty()) {
                throw madeForOthers(scenario.name());
            }
            return apply(scenario, targets.stream().flatMap(each -> valuesFor(each.component()).stream()
                    .map(value -> new Value(each.name(), value.name, value.text, value.origin, value.place))).toList());
        }
        for (Instance each : scenario.instances()) {
            if (!components.getOrDefault(each.name(), each.component().name()).equals(each.component().name())) {
                throw madeForOthers(each.component().name());
            }
        }
        return apply(scenario, values);
    }

    Instance applyTo(Instance instance) {
        return applyTo(Scenario.of(instance)).instances().get(0);
    }

    private List<Value> valuesFor(Component component) {
        List<String> instances = components.keySet().stream()
                .filter(each -> components.get(each).equals(component.name())).toList();
        if (instances.size() > 1) {
            throw new InputException(subject + " has values for more than one " + component + ": "
                    + String.join(", ", instances));
        }
        return values.stream().filter(value -> instances.contains(value.instance)).toList();
    }

    private Scenario apply(Scenario scenario, List<Value> given) {
        Map<String, Double> numbers = new LinkedHashMap<>();
        List<String> problems = new ArrayList<>();
        for (Value value : given) {
            try {
                Variable variable = scenario.variable(
                        scenario.settable(scenario.instances().size() == 1 ? value.name : value.key()));
                numbers.put(value.key(), variable.parse(value.text));
                variable.objection(numbers.get(value.key())).ifPresent(fault -> problems.add(value.place + fault));
            } catch (InputException e) {
                problems.add(value.place + e.getMessage());
            }
        }
        InputException.throwIfAny(subject, problems.stream().distinct().toList());
        // All at once first, because a requirement may tie together values of different origins.
        Scenario changed = scenario.with(numbers);
        for (var group : given.stream().collect(Collectors.groupingBy(Value::origin,
                Collectors.mapping(Value::key, Collectors.toMap(Function.identity(), numbers::get)))).entrySet()) {
            changed = changed.with(group.getValue(), group.getKey().provenance, group.getKey().note);
        }
        return changed;
    }

    private InputException madeForOthers(String target) {
        return new InputException(subject + " was made for " + String.join(" and ", components.values())
                + ", not for " + target);
    }
}
