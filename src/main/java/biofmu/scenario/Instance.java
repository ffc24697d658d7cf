package biofmu.scenario;

import biofmu.InputException;
import biofmu.internal.Names;
import biofmu.model.Component;
import biofmu.model.Provenance;
import biofmu.model.Variable;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.Stream;

/**
 * A component's place in a scenario.
 *
 * @param original the component as it was loaded
 * @param component the same with the scenario's values as its defaults
 * @param changed the names of the parameters and inputs that were given a value
 */
public record Instance(String name, Component original, Component component, List<String> changed) {
    public Instance {
        changed = List.copyOf(changed);
    }

    static Instance of(String name, Component component) {
        return new Instance(name, component, component, List.of());
    }

    Instance with(Map<String, Double> values, Provenance provenance, String note) {
        return new Instance(name, original, component.with(values, provenance, note),
                Stream.concat(changed.stream(), values.keySet().stream()).distinct().toList());
    }

    static Instance find(Collection<Instance> instances, String name) {
        return instances.stream().filter(each -> each.name.equals(name)).findFirst().orElseThrow(() ->
                new InputException(Names.unknown("component", name, instances.stream().map(Instance::name).toList())));
    }

    /** Resolves {@code instance.variable} among the allowed variables. A lone instance need not be named. */
    static Port port(Collection<Instance> instances, String text, String kind, Predicate<Variable> allowed) {
        int dot = text.indexOf('.');
        if (dot < 0 && instances.size() != 1) {
            throw new InputException(Names.unknown(kind, text,
                    instances.stream().flatMap(each -> each.names(allowed)).toList()));
        }
        Instance owner = dot < 0 ? instances.iterator().next() : find(instances, text.substring(0, dot));
        var port = new Port(owner.name, text.substring(dot + 1));
        List<String> valid = owner.names(allowed).map(each -> dot < 0 ? each.substring(owner.name.length() + 1) : each)
                .toList();
        if (valid.contains(text)) {
            return port;
        }
        throw new InputException(valid.contains(text + "_start") ? text + " is a state; use " + text + "_start"
                : Names.unknown(kind, text, valid));
    }

    private Stream<String> names(Predicate<Variable> allowed) {
        return component.variables().stream().filter(allowed).map(variable -> name + "." + variable);
    }
}
