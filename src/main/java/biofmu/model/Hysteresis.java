package biofmu.model;

import biofmu.expr.Expr;
import biofmu.expr.Graph;
import biofmu.expr.Op;
import biofmu.model.Variable.Role;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * A Boolean memory that one event turns on and the next turns off.
 *
 * @param event the place among the events of the first, whose condition is {@code not memory and on and not off}.
 *     That of the second is {@code memory and off}
 */
record Hysteresis(Expr memory, int event) {
    /** Gives each memory the start value that its conditions call for, and each band the rule that it is one. */
    static Equations complete(List<Hysteresis> all, List<Variable> variables, Equations checked) {
        if (all.isEmpty()) {
            return checked;
        }
        Map<Expr, Expr> definitions = new LinkedHashMap<>(checked.definitions());
        Map<Expr, Expr> starts = new HashMap<>(Map.of(Component.TIME, Expr.ZERO));
        variables.stream().filter(each -> each.role() == Role.STATE || each.role() == Role.MEMORY)
                .forEach(each -> starts.put(each.symbol(), definitions.get(each.symbol())));
        Set<Expr> parameters = variables.stream().filter(each -> each.role() == Role.PARAMETER)
                .map(Variable::symbol).collect(Collectors.toSet());
        List<Requirement> rules = new ArrayList<>(checked.requirements());
        for (Hysteresis each : all) {
            Expr on = checked.events().get(each.event).condition().arguments().get(0).arguments().get(1);
            Expr off = checked.events().get(each.event + 1).condition().arguments().get(1);
            Expr start = on.or(each.memory).and(off.not()).substitute(starts);
            starts.put(each.memory, start);
            definitions.put(each.memory, start);
            each.band(on.unnamed(), off.unnamed())
                    .filter(rule -> parameters.containsAll(Graph.symbols(List.of(rule.condition()))))
                    .filter(rule -> rule.condition() != Expr.ONE).ifPresent(rules::add);
        }
        return new Equations(definitions, checked.rates(), checked.updates(), checked.events(), rules,
                checked.kernel(), checked.sampled());
    }

    /** Two thresholds on one quantity leave no band if they are swapped. */
    private Optional<Requirement> band(Expr on, Expr off) {
        if (!isComparison(on) || !isComparison(off)) {
            return Optional.empty();
        }
        String message = "the hysteresis " + memory + " needs a band: " + Excerpt.of(on) + " and " + Excerpt.of(off)
                + " must not overlap";
        for (int side = 0; side < 2; side++) {
            Expr quantity = on.arguments().get(side);
            if (quantity.op() != Op.CONSTANT && quantity == off.arguments().get(1 - side)) {
                Expr first = on.arguments().get(1 - side);
                Expr second = off.arguments().get(side);
                return Optional.of(new Requirement(side == 0 ? first.atMost(second) : second.atMost(first), message));
            }
        }
        return Optional.empty();
    }

    private static boolean isComparison(Expr node) {
        return node.op() == Op.LESS || node.op() == Op.AT_MOST;
    }
}
