package biofmu.model;

import biofmu.expr.Expr;
import biofmu.expr.Graph;
import biofmu.expr.Op;
import biofmu.model.Variable.Role;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** Finds the terms that a state's rate has twice, and the wash-out that it lacks. */
final class BalanceCheck {
    private static final int MOST_SUMMANDS = 10_000;

    private final Draft draft;
    private final Map<Expr, List<BalanceTerm>> byState = new LinkedHashMap<>();
    /** Each term and dilution rate with the equations of outputs in place of their symbols. */
    private final Map<Expr, Expr> resolved = new HashMap<>();
    private final Monomials monomials;

    private BalanceCheck(Component component, Draft draft) {
        this.draft = draft;
        List<BalanceTerm> terms = new ArrayList<>(draft.terms());
        draft.ownRates().forEach((state, rate) ->
                summands(rate).forEach(summand -> terms.add(new BalanceTerm(state, summand, null, null))));
        terms.forEach(term -> byState.computeIfAbsent(term.state(), state -> new ArrayList<>()).add(term));
        Map<Expr, Expr> outputs = new HashMap<>();
        component.variables(Role.CALCULATED).forEach(output -> outputs.put(output.symbol(), component.value(output)));
        List<Expr> written = Stream.concat(terms.stream().map(BalanceTerm::value),
                draft.dilutions().values().stream().flatMap(List::stream)).toList();
        List<Expr> values = Graph.substitute(written, outputs);
        for (int i = 0; i < written.size(); i++) {
            resolved.put(written.get(i), values.get(i));
        }
        monomials = new Monomials(values);
    }

    static List<String> warnings(Component component, Draft draft) {
        var check = new BalanceCheck(component, draft);
        return check.byState.values().stream()
                .flatMap(terms -> Stream.concat(check.repeat(terms).stream(),
                        check.notDiluted(terms).or(() -> check.noWashOut(terms)).stream()))
                .toList();
    }

    private static List<Expr> summands(Expr rate) {
        List<Expr> found = new ArrayList<>();
        Deque<Expr> open = new ArrayDeque<>(List.of(rate));
        while (!open.isEmpty() && found.size() < MOST_SUMMANDS) {
            Expr signed = open.pop();
            Expr term = signed.op() == Op.NEGATE ? signed.negate() : signed;
            if (term.op() == Op.ADD || term.op() == Op.SUBTRACT) {
                Expr second = term.arguments().get(1);
                open.push(term.op() == Op.ADD == (term == signed) ? second : second.negate());
                open.push(term == signed ? term.arguments().get(0) : term.arguments().get(0).negate());
            } else {
                found.add(signed);
            }
        }
        return found;
    }

    /** One term must hold the whole of another: the exchanges with two neighbours rightly share a part. */
    private Optional<String> repeat(List<BalanceTerm> terms) {
        Map<Tank.Flow, BalanceTerm> byFlow = new HashMap<>();
        Map<Map.Entry<Long, Double>, List<BalanceTerm>> holders = new HashMap<>();
        for (BalanceTerm term : terms) {
            if (term.flow() != null && byFlow.putIfAbsent(term.flow(), term) != null) {
                return Optional.of(twice(byFlow.get(term.flow()), term));
            }
            products(term).forEach(product -> holders.computeIfAbsent(product, key -> new ArrayList<>()).add(term));
        }
        return terms.stream().flatMap(term -> products(term).stream().map(holders::get)
                .min(Comparator.comparingInt(List::size)).orElse(List.of()).stream()
                .filter(other -> other != term && repeats(other, term)).limit(1).map(other -> twice(term, other)))
                .findFirst();
    }

    private boolean repeats(BalanceTerm whole, BalanceTerm part) {
        boolean sameKind = whole.flow() == null && whole.origin().equals(part.origin());
        return sameKind ? products(whole).equals(products(part)) : products(whole).containsAll(products(part));
    }

    private Set<Map.Entry<Long, Double>> products(BalanceTerm term) {
        return monomials.of(resolved.get(term.value())).entrySet();
    }

    private String twice(BalanceTerm first, BalanceTerm second) {
        return "the rate of " + first.state() + " has a term twice: " + Excerpt.of(first.value()) + " from "
                + first.origin() + " and " + Excerpt.of(second.value()) + " from " + second.origin() + "; "
                + (first.flow() != null && second.flow() != null && !isVolume(first.state())
                        ? "feed includes the wash-out, so " : "")
                + "remove one, or write them as one term";
    }

    private boolean isVolume(Expr state) {
        return draft.fillings().stream().anyMatch(filling -> filling.volume() == state);
    }

    /** A flow through a tank may pass a species by, but whatever adds to the volume dilutes them all. */
    private Optional<String> notDiluted(List<BalanceTerm> terms) {
        Expr state = terms.get(0).state();
        if (draft.retained().containsKey(state) || isVolume(state)) {
            return Optional.empty();
        }
        return draft.fillings().stream()
                .filter(filling -> filling.feed() != null && filling.dilutionRate() != Expr.ZERO
                        && terms.stream().anyMatch(term -> term.tank() == filling.tank())
                        && terms.stream().noneMatch(term -> term.flow() == filling.feed()
                                || term.flow() == null && washesOut(term, filling.dilutionRate())))
                .findFirst().map(filling -> "the feed at " + Excerpt.of(filling.dilutionRate()) + " adds to "
                        + filling.volume() + ", but does not dilute " + state + "; add it to that fill's feed or "
                        + "washOut, or if it is no concentration, say so with tank.retained");
    }

    private Optional<String> noWashOut(List<BalanceTerm> terms) {
        Expr state = terms.get(0).state();
        if (draft.retained().containsKey(state) || terms.stream().anyMatch(term -> term.flow() != null)) {
            return Optional.empty();
        }
        List<Expr> dilutions = terms.stream().filter(term -> term.tank() != null).map(BalanceTerm::tank).distinct()
                .flatMap(tank -> draft.dilutions().getOrDefault(tank, List.of()).stream())
                .filter(dilution -> dilution != Expr.ZERO).toList();
        if (dilutions.isEmpty() || terms.stream().anyMatch(term -> dilutions.stream()
                .anyMatch(dilution -> washesOut(term, dilution)))) {
            return Optional.empty();
        }
        return Optional.of("reactions change " + state + " in a diluted tank, but it is neither fed nor washed out; "
                + "add it to feed or washOut, or if it stays in the tank, say why with tank.retained");
    }

    /** Whether the term is a wash-out written by hand, perhaps of a share only: a loss that reads both. */
    private boolean washesOut(BalanceTerm term, Expr dilution) {
        if (products(term).stream().noneMatch(product -> product.getValue() < 0)) {
            return false;
        }
        Set<Expr> read = Graph.symbols(List.of(resolved.get(term.value())));
        Set<Expr> needed = Graph.symbols(List.of(resolved.get(dilution)));
        return read.contains(term.state()) && read.containsAll(needed) && (!needed.isEmpty() || term.tank() == null);
    }
}
