package biofmu.expr;

import static biofmu.expr.Expr.ONE;
import static biofmu.expr.Expr.ZERO;

import java.util.Arrays;
import java.util.List;

/** Builds nodes, folding constants and dropping neutral elements. It never reorders a sum or a product. */
final class Simplifier {
    private Simplifier() {
    }

    static Expr apply(Op op, Expr... arguments) {
        Expr a = arguments[0];
        Expr b = arguments[Math.min(1, arguments.length - 1)];
        Expr c = arguments[arguments.length - 1];
        if (Arrays.stream(arguments).allMatch(argument -> argument.op() == Op.CONSTANT)) {
            return Expr.constant(op.apply(a.value(), b.value(), c.value()));
        }
        Expr simpler = switch (op) {
            case ADD -> a == ZERO ? b : b == ZERO ? a : isNegated(b) ? a.minus(b.negate()) : null;
            case SUBTRACT -> difference(a, b);
            case MULTIPLY -> product(a, b);
            case DIVIDE -> a == ZERO || b == ONE ? a : isNegated(a) ? a.negate().over(b).negate() : null;
            case NEGATE -> a.op() == Op.NEGATE ? a.arguments().get(0) : null;
            case ABS -> a.op() == Op.POSITIVE_POWER || a.op() == Op.MAX && a.arguments().contains(ZERO) ? a : null;
            case ROW, CELL -> b.op() == Op.CONSTANT ? Expr.constant(a.column().lookUp(op, b.value())) : null;
            case POWER -> power(a, b);
            case IF -> a.op() == Op.CONSTANT ? a == ZERO ? c : b : b == c ? b : null;
            default -> null;
        };
        return simpler != null ? simpler : Expr.node(op, List.of(arguments), null);
    }

    private static Expr difference(Expr a, Expr b) {
        if (a == b) {
            return ZERO;
        }
        return b == ZERO ? a : a == ZERO ? b.negate() : isNegated(b) ? a.plus(b.negate()) : null;
    }

    private static Expr product(Expr a, Expr b) {
        if (a == ZERO || b == ONE) {
            return a;
        }
        if (b == ZERO || a == ONE) {
            return b;
        }
        if (isNegated(a)) {
            return a.negate().times(b).negate();
        }
        return isNegated(b) ? a.times(b.negate()).negate() : null;
    }

    private static Expr power(Expr base, Expr exponent) {
        if (exponent.op() != Op.CONSTANT) {
            return null;
        }
        double n = exponent.value();
        return n == 0 ? ONE : n == 1 || n == 2 || n == 3 ? base.pow(n - 1).times(base) : null;
    }

    private static boolean isNegated(Expr node) {
        return node.op() == Op.NEGATE || node.op() == Op.CONSTANT && node.value() < 0;
    }
}
