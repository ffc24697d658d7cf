package biofmu.expr;

import static biofmu.expr.Expr.ONE;
import static biofmu.expr.Expr.ZERO;
import static biofmu.expr.Expr.when;

import biofmu.internal.Internal;
import java.util.Collections;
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

        Expr holdsZero() {
            return least.atMost(0).and(most.atLeast(0));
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
                known.put(node, inner.stream().allMatch(Bounds::isPoint) ? rising(node, inner) : bounds(node, inner));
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
            case ADD, EXP, TANH, FLOOR, MIN, MAX, ROW -> rising(node, inner);
            case AND, OR -> rising(node, List.of(truth(node, 0, a), truth(node, 1, b)));
            case NOT -> new Bounds(truth(node, 0, a).most.not(), truth(node, 0, a).least.not());
            case CELL -> cells(a.least, b);
            case SUBTRACT -> new Bounds(a.least.minus(b.most), a.most.minus(b.least));
            case LESS, AT_MOST -> new Bounds(node.withArguments(List.of(a.most, b.least)),
                    node.withArguments(List.of(a.least, b.most)));
            case NEGATE -> new Bounds(a.most.negate(), a.least.negate());
            case LOG -> new Bounds(a.least.max(0).log().max(HUGE.negate()), a.most.max(0).log().max(HUGE.negate()));
            case SQRT -> new Bounds(a.least.max(0).sqrt(), a.most.max(0).sqrt());
            case MULTIPLY -> a == b ? corners(size(a), size(a), Expr::times) : corners(a, b, Expr::times);
            case DIVIDE -> b.isPoint() ? corners(a, b, Expr::over)
                    : choose(b.holdsZero(), ANY, corners(a, b, Expr::over));
            case POWER -> power(a, b);
            case POSITIVE_POWER -> choose(a.holdsZero().and(b.least.below(0)), new Bounds(ZERO, HUGE),
                    choose(a.holdsZero(), hull(corners(a, b, Expr::positivePow), between(ZERO, ZERO)),
                            corners(a, b, Expr::positivePow)));
            case ABS -> size(a);
            case SIN -> wave(a, between(a.least.sin(), a.most.sin()), Math.PI / 2);
            case COS -> wave(a, between(a.least.cos(), a.most.cos()), 0);
            case MODULO -> choose(holdsMultiple(a, b.least, 0).or(b.least.below(b.most))
                    .or(a.most.mod(b.least).below(a.least.mod(b.least))), new Bounds(ZERO, b.most),
                    new Bounds(a.least.mod(b.least), a.most.mod(b.least)));
            case IF -> choose(truth(node, 0, a).least, b, a.isPoint() ? inner.get(2)
                    : choose(truth(node, 0, a).most, hull(b, inner.get(2)), inner.get(2)));
            case ROOT, CONSTANT, SYMBOL, COLUMN -> ANY;
        };
    }

    /** For an operation that never falls as an argument rises. */
    private static Bounds rising(Expr node, List<Bounds> inner) {
        return new Bounds(node.withArguments(inner.stream().map(Bounds::least).toList()),
                node.withArguments(inner.stream().map(Bounds::most).toList()));
    }

    /** Whether that argument is surely true, and whether it may be. Any number but 0 is true. */
    private static Bounds truth(Expr node, int argument, Bounds a) {
        return a.isPoint() || node.arguments().get(argument).unnamed().op().isLogical() ? a
                : new Bounds(a.holdsZero().not(), a.least.or(a.most));
    }

    /** A base below 0 has a power at whole exponents only, and one near 0 has no bound at negative ones. */
    private static Bounds power(Bounds a, Bounds b) {
        Bounds ends = corners(a, b, Expr::pow);
        Bounds fromZero = corners(new Bounds(ZERO, a.most.max(0)), b, Expr::pow);
        Expr whole = b.least.atMost(b.least.floor());
        Bounds belowZero = !b.isPoint() ? ANY
                : choose(whole, choose(a.holdsZero(), hull(ends, fromZero), ends), fromZero);
        return choose(a.holdsZero().and(b.least.below(0)), ANY, choose(a.least.below(0), belowZero, ends));
    }

    private static Bounds cells(Expr column, Bounds rows) {
        List<Double> numbers = column.column().numbers();
        return choose(rows.least.below(rows.most),
                new Bounds(Expr.constant(Collections.min(numbers)), Expr.constant(Collections.max(numbers))),
                between(column.cell(rows.least), column.cell(rows.least)));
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
