package biofmu.cli;

import biofmu.model.Component;
import biofmu.scenario.ParameterSet;
import biofmu.scenario.Scenario;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import picocli.CommandLine.Option;

/** {@code --parameters} and {@code --set}, applied in that order; a picocli mixin. */
final class ParameterOptions {
    @Option(names = "--parameters", paramLabel = "FILE",
            description = "A parameter set, as 'fit' and 'tune' write it. Repeatable; --set wins over it.")
    private List<Path> files = new ArrayList<>();

    @Option(names = "--set", paramLabel = "NAME=VALUE", description = Assignments.HELP)
    private Map<String, String> assignments = new LinkedHashMap<>();

    boolean isEmpty() {
        return files.isEmpty() && assignments.isEmpty();
    }

    Component applyTo(Component component) {
        Component changed = component;
        for (Path file : files) {
            changed = ParameterSet.read(file).applyTo(changed);
        }
        return Assignments.apply(changed, assignments);
    }

    Scenario applyTo(Scenario scenario) {
        Scenario changed = scenario;
        for (Path file : files) {
            changed = ParameterSet.read(file).applyTo(changed);
        }
        return Assignments.apply(changed, assignments);
    }
}
