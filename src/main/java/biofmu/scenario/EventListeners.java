package biofmu.scenario;

import biofmu.expr.Expr;
import biofmu.expr.Graph;
import biofmu.model.Component;
import biofmu.model.Switch;
import biofmu.model.Variable.Role;
import biofmu.simulation.Occurrence;
import biofmu.simulation.Simulation;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Passes on what occurs in one instance, but for switches that only serve an event's condition: it stands for them. */
final class EventListeners {
    private final Simulation simulation;
    private final List<Consumer<Occurrence>> listeners = new ArrayList<>();

    EventListeners(Simulation simulation) {
        this.simulation = simulation;
    }

    /** The engine does the work of reporting only from the first listener on. */
    void add(Consumer<Occurrence> listener) {
        if (listeners.isEmpty()) {
            Set<String> switches = switchesInEquations(simulation.component());
            simulation.onEvent(occurrence -> {
                if (occurrence.isEvent() || switches.contains(occurrence.title())) {
                    listeners.forEach(each -> each.accept(occurrence));
                }
            });
        }
        listeners.add(listener);
    }

    private static Set<String> switchesInEquations(Component component) {
        List<Switch> switches = component.switching().switches();
        Set<Expr> nodes = switches.isEmpty() ? Set.of() : new HashSet<>(Graph.nodes(Stream.concat(
                component.variables(Role.STATE).stream().map(component::rate),
                component.variables(Role.CALCULATED).stream().map(component::value)).toList()));
        return switches.stream().filter(each -> nodes.contains(each.written())).map(Switch::title)
                .collect(Collectors.toSet());
    }
}
