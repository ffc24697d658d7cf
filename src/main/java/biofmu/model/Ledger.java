package biofmu.model;

import biofmu.expr.Expr;
import biofmu.expr.Op;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;

/** Keeps what a model's equations do not show: where each term of a balance came from, and what is meant to be odd. */
final class Ledger {
    private final List<BalanceTerm> terms = new ArrayList<>();
    private final Map<Tank, List<Expr>> dilutions = new LinkedHashMap<>();
    private final List<Filling> fillings = new ArrayList<>();
    private final List<String> tables = new ArrayList<>();
    private final Map<Expr, String> loose = new LinkedHashMap<>();
    private final Map<Expr, String> retained = new LinkedHashMap<>();
    private final Map<Tank, Stoichiometry> stoichiometries = new LinkedHashMap<>();

    void add(BalanceTerm term) {
        terms.add(term);
    }

    void dilute(Tank tank, Expr dilutionRate) {
        dilutions.computeIfAbsent(tank, key -> new ArrayList<>()).add(dilutionRate);
    }

    void fill(Filling filling) {
        fillings.add(filling);
    }

    void table(String name) {
        tables.add(name);
    }

    void loosen(Expr term, String reason) {
        // The simplifier moves a sign outwards, so only the term without it is sure to be in the equations.
        loose.put(term.op() == Op.NEGATE ? term.negate() : term, reason);
    }

    void retain(Expr state, String reason) {
        retained.put(state, reason);
    }

    Stoichiometry stoichiometry(Tank tank) {
        return stoichiometries.computeIfAbsent(tank, Stoichiometry::new);
    }

    List<Turnover> turnovers() {
        return stoichiometries.values().stream().flatMap(each -> each.turnovers().stream()).toList();
    }

    /** The terms that were written, and those that close a balance. */
    private List<BalanceTerm> allTerms() {
        List<BalanceTerm> all = new ArrayList<>(terms);
        stoichiometries.values().forEach(each -> all.addAll(each.closures()));
        return all;
    }

    /** The sum of the tanks' terms, for each state. */
    Map<Expr, Expr> balances() {
        Map<Expr, Expr> sums = new LinkedHashMap<>();
        allTerms().forEach(term -> sums.merge(term.state(), term.value(), Expr::plus));
        return sums;
    }

    List<String> objections(Equations written) {
        List<String> found = new ArrayList<>();
        retained.keySet().stream().filter(state -> !written.rates().containsKey(state))
                .forEach(state -> found.add(Excerpt.of(state) + " cannot be retained: it is not a state"));
        terms.stream().filter(term -> term.flow() != null && retained.containsKey(term.state()))
                .forEach(term -> found.add(term.state() + " cannot be retained: it is fed or washed out"));
        Map<Tank, Expr> volumes = new LinkedHashMap<>();
        fillings.stream().filter(each -> volumes.computeIfAbsent(each.tank(), tank -> each.volume()) != each.volume())
                .forEach(each -> found.add("one tank has the volumes " + volumes.get(each.tank()) + " and "
                        + each.volume() + "; fill and drain take the flow first, and each vessel is a Tank"));
        List.of(loose, retained).forEach(reasons -> reasons.forEach((term, reason) -> {
            if (reason == null || reason.isBlank()) {
                found.add("looseUnits and retained need a reason, and " + Excerpt.of(term) + " has none");
            }
        }));
        stoichiometries.values().forEach(each -> found.addAll(each.objections(written.rates().keySet())));
        return found;
    }

    /** {@code resolve} puts in the named terms that were read before they were defined. */
    Draft draft(Equations written, Map<Expr, Expr> ownRates, UnaryOperator<Expr> resolve) {
        Map<Expr, Expr> rates = new LinkedHashMap<>();
        ownRates.forEach((state, rate) -> rates.put(state, resolve.apply(rate)));
        Map<Tank, List<Expr>> flows = new LinkedHashMap<>();
        dilutions.forEach((tank, each) -> flows.put(tank, each.stream().map(resolve).toList()));
        Map<Expr, String> excused = new LinkedHashMap<>();
        loose.forEach((term, reason) -> excused.put(resolve.apply(term), reason));
        return new Draft(written, rates, allTerms().stream().map(term ->
                new BalanceTerm(term.state(), resolve.apply(term.value()), term.tank(), term.flow())).toList(),
                flows, fillings.stream().map(each -> new Filling(each.tank(), each.feed(), each.volume(),
                        resolve.apply(each.dilutionRate()))).toList(), excused, new LinkedHashMap<>(retained),
                turnovers().stream().map(turnover -> turnover.resolved(resolve)).toList(), List.copyOf(tables));
    }
}
