package biofmu.model;

import biofmu.expr.Schedule;
import java.util.List;
import java.util.stream.Stream;

/**
 * What is known of the unit of a term.
 *
 * @param unit {@link Unit#NONE} if the term fits anything
 * @param zero for a temperature that is no difference: where its scale begins, in K; else NaN
 * @param sources the first few variables from which the unit stems
 */
record Measure(Unit unit, double zero, List<Variable> sources) {
    static final Measure ANY = new Measure(Unit.NONE, Double.NaN, List.of());
    /** A sign or a truth value: it fits any sum, and as a factor it converts nothing. */
    static final Measure SIGN = new Measure(Unit.parse("1"), Double.NaN, List.of());
    static final Measure PURE = new Measure(Unit.parse("1"), Double.NaN, List.of());

    private static final int MOST_SOURCES = 12;
    /** Fewer kelvins than this are taken for a difference. */
    private static final double COLDEST = 150;

    static Measure of(Variable variable) {
        Unit unit = variable.unit();
        if (unit == Unit.NONE || !unit.isKnown()) {
            return variable.type() == Variable.Type.BOOLEAN ? SIGN : ANY;
        }
        double size = variable.nominal();
        // A parameter of 273.15 K is the conversion itself.
        boolean conversion = variable.role() == Variable.Role.PARAMETER && size >= 273 && size <= 273.16;
        boolean absolute = "K".equals(unit.toString()) ? size >= COLDEST && !conversion
                : "degC".equals(unit.toString());
        return new Measure(unit, absolute ? unit.offset() : Double.NaN, List.of(variable));
    }

    static Measure of(Schedule table) {
        Unit unit = Unit.declared(table.unit());
        boolean absolute = "degC".equals(unit.toString())
                || "K".equals(unit.toString()) && table.values().get(0) >= COLDEST;
        return unit == Unit.NONE || !unit.isKnown() ? ANY
                : new Measure(unit, absolute ? unit.offset() : Double.NaN, List.of());
    }

    boolean fitsAnything() {
        return unit == Unit.NONE || this == SIGN;
    }

    boolean isCelsius() {
        return zero > 0;
    }

    Measure difference() {
        return Double.isNaN(zero) ? this : new Measure(unit, Double.NaN, sources);
    }

    /** This times the other to the power 1 or -1. */
    Measure times(Measure other, int exponent) {
        if (this == SIGN && other == SIGN) {
            return SIGN;
        }
        Unit product = (exponent > 0 ? unit.times(other.unit) : unit.over(other.unit)).power(1);
        return product == Unit.NONE ? ANY : new Measure(product, Double.NaN,
                Stream.concat(sources.stream(), other.sources.stream()).distinct().limit(MOST_SOURCES).toList());
    }

    Measure power(double exponent) {
        return fitsAnything() ? this : new Measure(unit.power(exponent), Double.NaN, sources);
    }
}
