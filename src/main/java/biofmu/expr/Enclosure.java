package biofmu.expr;

import static biofmu.expr.Expr.ONE;
import static biofmu.expr.Expr.ZERO;
import static biofmu.expr.Expr.when;

import biofmu.internal.Internal;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BinaryOperator;

/** Interval arithmetic on the graph: formulas for bounds of an expression, while some symbols move within theirs. */
@Internal
public final class Enclosure {
    public record Bounds(Expr least, Expr most) {
        boolean isPoint() {
            return least == most;
        }

        Expr spansZero() {
            return least.below(0).and(most.above(0));
        }
    }

    /** Stands for no bound. Products of a few of these stay finite. */
    private static final Expr HUGE = Expr.constant(1e100);
    private static final Bounds ANY = new Bounds(HUGE.negate(), HUGE);

    private final Map<Expr, Bounds> known;

    public Enclosure(Map<Expr, Bounds> symbols) {
        known = new HashMap<>(symbols);
    }

    public static Bounds between(Expr a, Expr b) {
        return a == b ? new Bounds(a, a) : new Bounds(a.min(b), a.max(b));
    }

    public Bounds of(Expr expression) {
        for (Expr node : Graph.nodes(List.of(expression), this::unknownArguments)) {
            if (!known.containsKey(node)) {
                List<Bounds> inner = node.arguments().stream().map(known::get).toList();
                known.put(node, inner.stream().allMatch(Bounds::isPoint) ? between(node, node) : bounds(node, inner));
            }
        }
        return known.get(expression);
    }

    private List<Expr> unknownArguments(Expr node) {
        return known.containsKey(node) ? List.of() : node.arguments();
    }

    private static Bounds bounds(Expr node, List<Bounds> inner) {
        Bounds a = inner.get(0);
        Bounds b = inner.get(Math.min(1, inner.size() - 1));
        return switch (node.op()) {
            case NAMED -> a;
            case ADD, EXP, TANH, FLOOR, MIN, MAX, AND, OR -> new Bounds(
                    node.withArguments(inner.stream().map(Bounds::least).toList()),
                    node.withArguments(inner.stream().map(Bounds::most).toList()));
            case SUBTRACT -> new Bounds(a.least.minus(b.most), a.most.minus(b.least));
            case LESS, AT_MOST -> new Bounds(node.withArguments(List.of(a.most, b.least)),
                    node.withArguments(List.of(a.least, b.most)));
            case NEGATE, NOT -> new Bounds(node.withArguments(List.of(a.most)), node.withArguments(List.of(a.least)));
            case LOG, SQRT -> new Bounds(node.withArguments(List.of(a.least.max(0))),
                    node.withArguments(List.of(a.most.max(0))));
            case MULTIPLY -> a == b ? corners(size(a), size(a), Expr::times) : corners(a, b, Expr::times);
            case DIVIDE -> b.isPoint() ? corners(a, b, Expr::over)
                    : choose(b.spansZero(), ANY, corners(a, b, Expr::over));
            case POWER -> choose(a.spansZero(),
                    hull(corners(a, b, Expr::pow), corners(between(ZERO, ZERO), b, Expr::pow)),
                    corners(a, b, Expr::pow));
            case POSITIVE_POWER -> corners(a, b, Expr::positivePow);
            case ABS -> size(a);
            case SIN -> wave(a, between(a.least.sin(), a.most.sin()), Math.PI / 2);
            case COS -> wave(a, between(a.least.cos(), a.most.cos()), 0);
            case MODULO -> choose(holdsMultiple(a, b.least, 0).or(b.least.below(b.most)), new Bounds(ZERO, b.most),
                    new Bounds(a.least.mod(b.least), a.most.mod(b.least)));
            case IF -> choose(a.least, b, a.isPoint() ? inner.get(2)
                    : choose(a.most, hull(b, inner.get(2)), inner.get(2)));
            case ROOT, CONSTANT, SYMBOL -> ANY;
        };
    }

    private static Bounds corners(Bounds a, Bounds b, BinaryOperator<Expr> operation) {
        return hull(between(operation.apply(a.least, b.least), operation.apply(a.most, b.least)),
                between(operation.apply(a.least, b.most), operation.apply(a.most, b.most)));
    }

    private static Bounds hull(Bounds a, Bounds b) {
        return a.equals(b) ? a : new Bounds(a.least.min(b.least), a.most.max(b.most));
    }

    private static Bounds choose(Expr condition, Bounds ifTrue, Bounds ifFalse) {
        return new Bounds(when(condition, ifTrue.least, ifFalse.least), when(condition, ifTrue.most, ifFalse.most));
    }

    private static Bounds size(Bounds a) {
        return new Bounds(a.least.max(a.most.negate()).max(0), a.least.abs().max(a.most.abs()));
    }

    /** A sine or a cosine lies between its {@code ends}, unless the span holds a crest or a trough. */
    private static Bounds wave(Bounds angle, Bounds ends, double crest) {
        Expr turn = Expr.constant(2 * Math.PI);
        return new Bounds(when(holdsMultiple(angle, turn, crest + Math.PI), ONE.negate(), ends.least),
                when(holdsMultiple(angle, turn, crest), ONE, ends.most));
    }

    /** Whether the span holds {@code offset} plus a multiple of the period. */
    private static Expr holdsMultiple(Bounds a, Expr period, double offset) {
        return a.least.minus(offset).over(period).floor().below(a.most.minus(offset).over(period).floor());
    }
}
