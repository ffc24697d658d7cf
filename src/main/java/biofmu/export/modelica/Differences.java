package biofmu.export.modelica;

import biofmu.expr.Expr;
import biofmu.expr.Graph;
import biofmu.model.Component;
import biofmu.model.Event;
import biofmu.model.Switch;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;

/** Warnings for what a block cannot be sure to do as its FMU does. Each kind names its first case only. */
final class Differences {
    /** An event that a time sets off: its switches in time, and the variables that it sets and reads. */
    private record Timed(String title, Set<Expr> switches, Set<Expr> sets, Set<Expr> reads) {
        boolean disturbs(Timed other) {
            return !Collections.disjoint(sets, other.sets) || !Collections.disjoint(sets, other.reads);
        }

        /** Plain times that are equal are the same number, and nothing rounds them apart. */
        boolean isPlain() {
            return switches.stream().allMatch(step -> step.op().isLogical()
                    && Graph.symbols(List.of(step)).contains(Component.TIME) && step.arguments().stream()
                            .allMatch(side -> side.unnamed().arguments().isEmpty()));
        }
    }

    private Differences() {
    }

    /** Takes the titles of the switches that no stop protects. */
    static List<String> brief(List<String> titles) {
        return titles.isEmpty() ? List.of() : List.of("a Modelica solver may step over " + titles.get(0)
                + (titles.size() > 1 ? " and " + (titles.size() - 1) + " more" : "")
                + " if it comes and goes within one step. Limit the solver's step, or use the FMU");
    }

    /** The FMU takes instants that differ by rounding for one, and Modelica does not. */
    static List<String> coinciding(Component component) {
        Set<Expr> inTime = component.switching().switches().stream().filter(Switch::timed).map(Switch::written)
                .collect(Collectors.toSet());
        Map<Expr, Expr> updates = new HashMap<>();
        component.variables().forEach(each -> component.update(each).ifPresent(to -> updates.put(each.symbol(), to)));
        var sample = new Timed("", Set.of(), updates.keySet(), Graph.symbols(updates.values()));
        List<Timed> earlier = new ArrayList<>();
        for (Event event : component.events()) {
            var next = new Timed(event.title(), Graph.nodes(List.of(event.condition())).stream()
                    .filter(inTime::contains).collect(Collectors.toSet()), event.values().keySet(),
                    Graph.symbols(event.equations()));
            if (next.switches.isEmpty()) {
                continue;
            }
            for (Timed other : earlier) {
                if ((other.disturbs(next) || next.disturbs(other)) && !other.switches.equals(next.switches)
                        && !(other.isPlain() && next.isPlain())) {
                    return List.of("if the events " + other.title + " and " + next.title + " fall together, a Modelica "
                            + "solver may take them a rounding error apart, and so in another order. Keep their "
                            + "times apart, give them the same condition, or use the FMU");
                }
            }
            if (!Graph.symbols(next.switches).contains(Component.TIME)
                    && (sample.disturbs(next) || next.disturbs(sample))) {
                return List.of("if the event " + next.title + " falls on a sample, a Modelica solver may take it a "
                        + "rounding error late, and so after the sample. Write its condition in the time, or use the "
                        + "FMU");
            }
            earlier.add(next);
        }
        return List.of();
    }
}
