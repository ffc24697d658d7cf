package biofmu.model;

import biofmu.expr.Expr;
import biofmu.expr.Graph;
import biofmu.model.Variable.Role;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/**
 * A model as its author wrote it, in which to look for mistakes that give wrong numbers.
 *
 * @param ownRates what rate() gave, without the tanks' {@code terms}
 * @param loose the terms and variables whose units are not checked, each with the author's reason
 * @param retained the states that are meant to stay in their tank, each with the author's reason
 * @param turnovers what each reaction does to each quantity whose balance is checked
 */
record Draft(Equations written, Map<Expr, Expr> ownRates, List<BalanceTerm> terms, Map<Tank, List<Expr>> dilutions,
        List<Filling> fillings, Map<Expr, String> loose, Map<Expr, String> retained, List<Turnover> turnovers,
        List<String> tables) {
    List<String> mistakes(Component component) {
        return Stream.of(UnitCheck.warnings(component, written, loose.keySet()), BalanceCheck.warnings(component, this),
                unread(component), unreadTables()).flatMap(List::stream).toList();
    }

    List<String> exemptions() {
        List<String> lines = new ArrayList<>();
        loose.forEach((term, reason) -> lines.add("The units of " + Excerpt.of(term) + " are loose: " + reason));
        retained.forEach((state, reason) -> lines.add(state + " stays in the tank: " + reason));
        return List.copyOf(lines);
    }

    private List<String> unreadTables() {
        List<String> unread = new ArrayList<>(tables);
        written.columns().forEach(column -> unread.remove(column.table().name()));
        return unread.stream().map(name -> "nothing reads the table " + name + "; use it in an equation, or remove it")
                .toList();
    }

    private List<String> unread(Component component) {
        List<Expr> roots = written.all();
        turnovers.forEach(turnover -> roots.addAll(turnover.amounts()));
        component.kernel().ifPresent(kernel -> {
            roots.addAll(kernel.signals());
            kernel.variables().values().forEach(roots::addAll);
            kernel.formulas().values().forEach(roots::addAll);
            kernel.functions().results().values().forEach(roots::addAll);
        });
        Set<Expr> read = new HashSet<>(Graph.symbols(roots));
        if (component.isSampled()) {
            read.add(Expr.symbol(Component.SAMPLE_PERIOD));
        }
        return component.variables().stream().filter(each -> each.isSettable() && !read.contains(each.symbol()))
                .map(each -> "nothing reads the " + (each.role() == Role.INPUT ? "input " : "parameter ") + each
                        + ", so its value has no effect; use it in an equation, or remove it").toList();
    }
}
