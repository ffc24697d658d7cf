package biofmu.model;

import biofmu.expr.Expr;
import biofmu.expr.Graph;
import biofmu.internal.Internal;
import biofmu.model.Variable.Role;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/** What makes a component's values change, for those who record them. */
@Internal
public final class Changes {
    private Changes() {
    }

    /** Whether samples change the variable, and neither a state nor the time moves it between them. */
    public static boolean isHeldBetweenSamples(Component component, Variable variable) {
        Expr value = component.value(variable);
        List<Variable> read = component.reads(value);
        return read.stream().anyMatch(each -> each.role() == Role.MEMORY
                        && (component.update(each).isPresent() || component.kernel().isPresent()))
                && read.stream().noneMatch(each -> each.role() == Role.STATE)
                && !Graph.symbols(List.of(value)).contains(Component.TIME);
    }

    /** The switches in rates and outputs, without those that only serve an event's condition. */
    public static List<Switch> switchesInEquations(Component component) {
        List<Switch> switches = component.switching().switches();
        Set<Expr> nodes = switches.isEmpty() ? Set.of() : new HashSet<>(Graph.nodes(Stream.concat(
                component.variables(Role.STATE).stream().map(component::rate),
                component.variables(Role.CALCULATED).stream().map(component::value)).toList()));
        return switches.stream().filter(each -> nodes.contains(each.written())).toList();
    }
}
