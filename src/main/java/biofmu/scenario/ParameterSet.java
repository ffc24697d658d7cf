package biofmu.scenario;

import biofmu.InputException;
import biofmu.internal.Durations;
import biofmu.internal.Internal;
import biofmu.internal.Numbers;
import biofmu.model.Component;
import biofmu.model.Provenance;
import biofmu.model.Variable;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Collectors;

/**
 * Immutable values for the parameters and inputs of a component (plain names) or of a scenario's instances
 * ({@code instance.name}), with where they come from.
 */
public final class ParameterSet {
    /** The instance of a set with plain names. */
    static final String LONE = "";

    record Origin(Provenance provenance, String note) {
    }

    /** The value is kept as text, since only its variable knows whether it may be a duration. */
    record Value(String instance, String name, String text, Origin origin, String place) {
        String key() {
            return instance.equals(LONE) ? name : instance + "." + name;
        }
    }

    private final String subject;
    /** The component's name for each instance. */
    private final Map<String, String> components;
    private final List<Value> values;

    ParameterSet(String subject, Map<String, String> components, List<Value> values) {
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
    @Internal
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
        return ParameterSetFile.read(file);
    }

    /** Writes the file whole or not at all. */
    public void write(Path file) {
        ParameterSetFile.write(file, components, values);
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
