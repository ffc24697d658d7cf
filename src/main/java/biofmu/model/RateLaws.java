package biofmu.model;

import biofmu.expr.Expr;
import biofmu.expr.FormulaFunction;
import java.util.List;

/**
 * The usual laws of microbial growth. Denominators hold |S|, which changes nothing for real concentrations. Without
 * it, a solver that steps a little below 0 passes a pole and finds full growth on no substrate.
 */
public final class RateLaws {
    /** The laws as formulas call them. */
    static final List<FormulaFunction> FUNCTIONS = List.of(
            FormulaFunction.of("monod", "maximum, S, K", a -> monod(a[0], a[1], a[2])),
            FormulaFunction.of("haldane", "maximum, S, K, KI", a -> haldane(a[0], a[1], a[2], a[3])),
            FormulaFunction.of("levenspiel", "P, limit, exponent", a -> levenspiel(a[0], a[1], a[2])),
            FormulaFunction.of("cardinalPh", "pH, min, optimum, max", a -> cardinalPh(a[0], a[1], a[2], a[3])),
            FormulaFunction.of("cardinalTemperature", "T, min, optimum, max",
                    a -> cardinalTemperature(a[0], a[1], a[2], a[3])));

    private RateLaws() {
    }

    /** max S / (K + S). */
    public static Expr monod(Expr maximum, Expr substrate, Expr halfSaturation) {
        return maximum.times(substrate).over(halfSaturation.plus(substrate.abs()));
    }

    /** max S / (K + S + S^2 / KI). */
    public static Expr haldane(Expr maximum, Expr substrate, Expr halfSaturation, Expr inhibition) {
        return maximum.times(substrate)
                .over(halfSaturation.plus(substrate.abs()).plus(substrate.squared().over(inhibition)));
    }

    /** Levenspiel's inhibition, (1 - P / limit)^n, and 0 from the limit on. */
    public static Expr levenspiel(Expr product, Expr limit, Expr exponent) {
        return Expr.ONE.minus(product.over(limit)).positivePow(exponent);
    }

    /** Rosso's cardinal pH model: 1 at the optimum, 0 outside the limits. */
    public static Expr cardinalPh(Expr ph, Expr min, Expr optimum, Expr max) {
        Expr q = ph.minus(min).times(ph.minus(max));
        return within(ph, min, max, q.over(q.minus(ph.minus(optimum).squared())));
    }

    /** Rosso's cardinal temperature model. It has a pole unless the optimum is in the upper half of the range. */
    public static Expr cardinalTemperature(Expr t, Expr min, Expr optimum, Expr max) {
        Expr rise = optimum.minus(min);
        Expr shape = rise.times(t.minus(optimum)).minus(optimum.minus(max).times(optimum.plus(min).minus(t.times(2))));
        return within(t, min, max, t.minus(max).times(t.minus(min).squared()).over(rise.times(shape)));
    }

    /** The value is 0 at both ends, so nothing jumps there. */
    private static Expr within(Expr x, Expr min, Expr max, Expr value) {
        return Expr.when(min.below(x).unlocated().and(x.below(max).unlocated()), value, Expr.ZERO);
    }
}
