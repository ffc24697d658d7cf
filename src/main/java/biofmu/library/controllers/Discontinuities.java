package biofmu.library.controllers;

import biofmu.expr.Expr;
import biofmu.expr.Graph;
import biofmu.expr.Op;
import biofmu.expr.Tape;
import biofmu.model.Component;
import biofmu.model.Excerpt;
import biofmu.simulation.Simulation;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;

/** Tells a jump, which derivatives do not see, from a mere corner such as {@code if h > 0 then sqrt(h) else 0}. */
final class Discontinuities {
    private static final int TRIALS = 32;

    private final Component reactor;
    private final List<Expr> equations;
    private final Set<Expr> comparisons;

    Discontinuities(Component reactor, List<Expr> equations) {
        this.reactor = reactor;
        this.equations = equations;
        comparisons = new HashSet<>(Graph.nodes(equations).stream().filter(Discontinuities::isComparison).toList());
    }

    /** Where the equations jump as these symbols change, in words. */
    List<String> movedBy(Set<Expr> symbols) {
        Set<Expr> moving = new HashSet<>(symbols);
        List<String> jumps = new ArrayList<>();
        for (Expr node : Graph.nodes(equations)) {
            if (node.arguments().stream().anyMatch(moving::contains)) {
                moving.add(node);
                if (isComparison(node) ? jumpsAt(node, moving) : steps(node)) {
                    jumps.add(Excerpt.of(node));
                }
            }
        }
        return jumps;
    }

    private static boolean isComparison(Expr node) {
        return node.op() == Op.LESS || node.op() == Op.AT_MOST;
    }

    private static boolean steps(Expr node) {
        return node.op() == Op.FLOOR || node.op() == Op.MODULO || node.op() == Op.ROW;
    }

    /**
     * Compares both branches where the comparison's sides are equal, at random points around the start and with the
     * other comparisons either way. A branch without a value there is one that the comparison guards.
     */
    private boolean jumpsAt(Expr comparison, Set<Expr> moving) {
        List<Expr> sides = comparison.arguments();
        int first = moving.contains(sides.get(0)) ? 0 : 1;
        List<Expr> branches = new ArrayList<>();
        for (Expr truth : List.of(Expr.ONE, Expr.ZERO)) {
            branches.addAll(Graph.substitute(equations,
                    Map.of(comparison, truth, sides.get(first).unnamed(), sides.get(1 - first))));
        }
        Map<Expr, Expr> coins = new HashMap<>();
        Graph.nodes(branches).stream().filter(comparisons::contains)
                .forEach(node -> coins.put(node, Expr.symbol("coin " + coins.size())));
        branches = Graph.substitute(branches, coins);
        List<Expr> symbols = List.copyOf(Graph.symbols(branches));
        var tape = new Tape(symbols, branches);
        var start = new Simulation(reactor);
        var random = new Random(1);
        for (int trial = 0; trial < TRIALS; trial++) {
            double[] values = tape.evaluate(symbols.stream().mapToDouble(symbol -> reactor.find(symbol.name())
                    .map(each -> start.get(each.name()) + 0.1 * each.nominal() * random.nextDouble())
                    .orElseGet(() -> symbol == Component.TIME
                            ? random.nextDouble() * reactor.stopTime() / reactor.timeUnit().factor()
                            : random.nextInt(2))).toArray());
            for (int i = 0; i < equations.size(); i++) {
                double one = values[i];
                double other = values[equations.size() + i];
                if (Math.abs(one - other) > 1e-9 * (Math.abs(one) + Math.abs(other))) {
                    return true;
                }
            }
        }
        return false;
    }
}
