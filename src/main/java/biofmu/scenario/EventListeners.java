package biofmu.scenario;

import biofmu.model.Changes;
import biofmu.model.Switch;
import biofmu.simulation.Occurrence;
import biofmu.simulation.Simulation;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Collectors;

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
            Set<String> switches = Changes.switchesInEquations(simulation.component()).stream().map(Switch::title)
                    .collect(Collectors.toSet());
            simulation.onEvent(occurrence -> {
                if (occurrence.isEvent() || switches.contains(occurrence.title())) {
                    listeners.forEach(each -> each.accept(occurrence));
                }
            });
        }
        listeners.add(listener);
    }
}
