package biofmu.cli.options;

import biofmu.model.Component;
import biofmu.model.Variable;
import biofmu.scenario.ParameterSet;
import biofmu.scenario.Scenario;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import picocli.CommandLine.Option;

/** {@code --parameters} and {@code --set}, applied in that order; a picocli mixin. */
public final class ParameterOptions {
    @Option(names = "--parameters", paramLabel = "FILE",
            description = "A parameter set, as 'fit' and 'tune' write it. Repeatable; --set wins over it.")
    private List<Path> files = new ArrayList<>();

    @Option(names = "--set", paramLabel = "NAME=VALUE", description = Assignments.HELP)
    private Map<String, String> assignments = new LinkedHashMap<>();

    public boolean isEmpty() {
        return files.isEmpty() && assignments.isEmpty();
    }

    /** The names in {@code --set}. */
    public List<String> assigned() {
        return List.copyOf(assignments.keySet());
    }

    /** Takes the values written {@code OWNER:NAME=VALUE} out of these options, and gives them by owner and name. */
    public Map<String, Map<String, String>> takeOwned() {
        Map<String, Map<String, String>> owned = new LinkedHashMap<>();
        for (String key : assigned()) {
            int colon = key.lastIndexOf(':');
            if (colon >= 0) {
                owned.computeIfAbsent(key.substring(0, colon), any -> new LinkedHashMap<>())
                        .put(key.substring(colon + 1), assignments.remove(key));
            }
        }
        return owned;
    }

    public Component applyTo(Component component) {
        return applyTo(component, UnaryOperator.identity());
    }

    /** The component that {@code derive} makes of the base. What the base can take is set before, the rest after. */
    public Component applyTo(Component base, UnaryOperator<Component> derive) {
        List<ParameterSet> sets = files.stream().map(ParameterSet::read).toList();
        Map<String, String> early = new LinkedHashMap<>();
        Map<String, String> late = new LinkedHashMap<>();
        // A sampled reactor and its filter both have a samplePeriod, and it is the result's that is meant.
        assignments.forEach((name, text) -> (base.find(name).filter(Variable::isSettable).isPresent()
                && !Component.SAMPLE_PERIOD.equals(name) ? early : late).put(name, text));
        Component changed = base;
        for (ParameterSet set : sets) {
            changed = set.isFor(base) ? set.applyTo(changed) : changed;
        }
        changed = derive.apply(Assignments.apply(changed, early));
        for (ParameterSet set : sets) {
            changed = set.isFor(base) ? changed : set.applyTo(changed);
        }
        return Assignments.apply(changed, late);
    }

    public Scenario applyTo(Scenario scenario) {
        Scenario changed = scenario;
        for (Path file : files) {
            changed = ParameterSet.read(file).applyTo(changed);
        }
        return Assignments.apply(changed, assignments);
    }
}
