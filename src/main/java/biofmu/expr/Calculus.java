package biofmu.expr;

import static biofmu.expr.Expr.ONE;
import static biofmu.expr.Expr.ZERO;
import static biofmu.expr.Expr.when;

import biofmu.internal.Internal;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Exact derivatives, by forward differentiation of the graph. */
@Internal
public final class Calculus {
    private Calculus() {
    }

    /**
     * Each expression's derivative in the direction that moves every symbol at its given rate. With the states'
     * right-hand sides as the direction, these are Lie derivatives.
     */
    public static List<Expr> tangents(List<Expr> roots, Map<Expr, Expr> direction) {
        Map<Expr, Expr> tangents = new HashMap<>();
        for (Expr node : Graph.nodes(roots)) {
            List<Expr> inner = node.arguments().stream().map(tangents::get).toList();
            boolean still = inner.stream().allMatch(tangent -> tangent == ZERO);
            tangents.put(node, still ? direction.getOrDefault(node, ZERO) : chain(node, inner));
        }
        return roots.stream().map(tangents::get).toList();
    }

    /** Row i, column j holds the derivative of function i by symbol j. */
    public static Matrix jacobian(List<Expr> functions, List<Expr> symbols) {
        SparseJacobian sparse = SparseJacobian.of(functions, symbols);
        return Matrix.of(functions.size(), symbols.size(), (i, j) -> sparse.rows().get(i).getOrDefault(j, ZERO));
    }

    static Expr chain(Expr node, List<Expr> inner) {
        int second = Math.min(1, inner.size() - 1);
        Expr a = node.arguments().get(0);
        Expr b = node.arguments().get(second);
        Expr da = inner.get(0);
        Expr db = inner.get(second);
        return switch (node.op()) {
            case NAMED -> da;
            case MODULO -> da.minus(a.minus(node).over(b).times(db));
            case ROOT -> implicit(node, inner);
            case ADD -> da.plus(db);
            case SUBTRACT -> da.minus(db);
            case MULTIPLY -> da.times(b).plus(a.times(db));
            case DIVIDE -> da.minus(node.times(db)).over(b);
            case NEGATE -> da.negate();
            case POWER -> b.times(a.pow(b.minus(1))).times(da)
                    .plus(when(a.above(0).unlocated(), node.times(a.log()).times(db), ZERO));
            case POSITIVE_POWER -> when(a.above(0).unlocated(), node.over(a).times(b).times(da)
                    .plus(node.times(a.log()).times(db)), ZERO);
            case EXP -> node.times(da);
            case LOG -> da.over(a);
            case SQRT -> da.over(node.times(2));
            case SIN -> a.cos().times(da);
            case COS -> a.sin().times(da).negate();
            case TANH -> ONE.minus(node.squared()).times(da);
            case ABS -> when(a.below(0).unlocated(), da.negate(), da);
            case MIN -> when(a.atMost(b).unlocated(), da, db);
            case MAX -> when(b.atMost(a).unlocated(), da, db);
            case IF -> when(a, db, inner.get(2));
            case CONSTANT, SYMBOL, FLOOR, LESS, AT_MOST, AND, OR, NOT, COLUMN, ROW, CELL -> ZERO;
        };
    }

    /** du = -(sum of dr/dx dx) / (dr/du), where r(u, x) = 0. */
    private static Expr implicit(Expr root, List<Expr> inner) {
        ImplicitEquation equation = root.equation();
        Map<Expr, Expr> actual = equation.bind(root);
        actual.put(equation.unknown(), root);
        Expr change = ZERO;
        for (int i = 0; i < equation.knowns().size(); i++) {
            Expr partial = equation.residual().derivative(equation.knowns().get(i)).substitute(actual);
            change = change.plus(partial.times(inner.get(i + 2)));
        }
        return change.over(equation.residual().derivative(equation.unknown()).substitute(actual)).negate();
    }
}
