package biofmu.export.modelica;

import biofmu.InputException;
import biofmu.internal.Internal;
import biofmu.model.Component;
import biofmu.scenario.Scenario;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** Writes plain Modelica that needs no library. */
@Internal
public final class Modelica {
    private Modelica() {
    }

    /** One self-contained block. Throws an {@link InputException} if there is an {@link #objection}. */
    public static String block(Component component) {
        try {
            return new BlockText(component).text();
        } catch (Inexpressible e) {
            throw new InputException(component + " cannot be written as Modelica: " + e.getMessage()
                    + "; use its FMU");
        }
    }

    /** Why the component cannot be written, as a whole message that names it; empty if it can. */
    public static Optional<String> objection(Component component) {
        try {
            block(component);
            return Optional.empty();
        } catch (InputException e) {
            return Optional.of(e.getMessage());
        }
    }

    /** One self-contained package, whose model {@code System} is the scenario. Throws as {@link #block} does. */
    public static String system(Scenario scenario) {
        return new SystemWriter(scenario).text();
    }

    /** The name of the scenario's package, and so of its file. */
    public static String packageName(Scenario scenario) {
        return SystemWriter.packageName(scenario);
    }

    /** Where the scenario's package cannot give the scenario's numbers, as warnings. */
    public static List<String> differences(Scenario scenario) {
        return Stream.concat(SystemWriter.differences(scenario).stream(), scenario.instances().stream().flatMap(each ->
                differences(each.original()).stream().map(text -> each.name() + ": " + text))).toList();
    }

    /** Where the block may not give the FMU's numbers, as warnings; none if it cannot be written. */
    public static List<String> differences(Component component) {
        try {
            return List.copyOf(new BlockText(component).differences());
        } catch (Inexpressible e) {
            return List.of();
        }
    }
}
