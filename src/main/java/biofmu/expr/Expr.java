package biofmu.expr;

import biofmu.internal.Internal;
import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.WeakHashMap;

/**
 * An immutable node of the expression graph. Equal expressions are one object, so a repeated subexpression is
 * computed once, and symbols of the same name are the same symbol.
 */
public final class Expr {
    private static final Map<Expr, WeakReference<Expr>> NODES = new WeakHashMap<>();
    private static final Boolean UNLOCATED = true;

    public static final Expr ZERO = constant(0);
    public static final Expr ONE = constant(1);

    private final Op op;
    private final List<Expr> arguments;
    /** The number, name, column or implicit equation, for operations that have one; or the mark of {@link #noEvent}. */
    private final Object content;
    private final int hash;

    private Expr(Op op, List<Expr> arguments, Object content) {
        this.op = op;
        this.arguments = List.copyOf(arguments);
        this.content = content;
        int mixed = Objects.hash(op.ordinal(), arguments, content) * 0x9E3779B1;
        this.hash = mixed ^ mixed >>> 15;
    }

    static Expr node(Op op, List<Expr> arguments, Object content) {
        Expr fresh = new Expr(op, arguments, content);
        synchronized (NODES) {
            WeakReference<Expr> known = NODES.get(fresh);
            Expr shared = known == null ? null : known.get();
            if (shared == null) {
                NODES.put(fresh, new WeakReference<>(fresh));
            }
            return shared == null ? fresh : shared;
        }
    }

    public static Expr constant(double value) {
        return node(Op.CONSTANT, List.of(), value == 0 ? 0.0 : value);
    }

    public static Expr symbol(String name) {
        return node(Op.SYMBOL, List.of(), Objects.requireNonNull(name));
    }

    /** {@code ifTrue} where the condition holds, else {@code ifFalse}. The branch not taken may be NaN. */
    public static Expr when(Expr condition, Expr ifTrue, Expr ifFalse) {
        return Simplifier.apply(Op.IF, condition, ifTrue, ifFalse);
    }

    public static Expr when(Expr condition, double ifTrue, double ifFalse) {
        return when(condition, constant(ifTrue), constant(ifFalse));
    }

    /**
     * The value of the symbol {@code unknown}, between the bounds, at which the residual is zero. It is NaN unless
     * the residual changes sign between the bounds.
     */
    public static Expr root(Expr residual, Expr unknown, double lower, double upper) {
        List<Expr> knowns = Graph.symbols(List.of(residual)).stream().filter(symbol -> symbol != unknown).toList();
        List<Expr> arguments = new ArrayList<>(List.of(constant(lower), constant(upper)));
        arguments.addAll(knowns);
        return node(Op.ROOT, arguments, new ImplicitEquation(residual, unknown, knowns));
    }

    @Internal
    public Op op() {
        return op;
    }

    @Internal
    public List<Expr> arguments() {
        return arguments;
    }

    /** The number of a {@link Op#CONSTANT}. */
    @Internal
    public double value() {
        return (Double) content;
    }

    /** The name of a {@link Op#SYMBOL} or a {@link Op#NAMED} node. */
    @Internal
    public String name() {
        return (String) content;
    }

    /** The equation of a {@link Op#ROOT}. */
    @Internal
    public ImplicitEquation equation() {
        return (ImplicitEquation) content;
    }

    /** The numbers of a {@link Op#COLUMN}. */
    @Internal
    public Column column() {
        return (Column) content;
    }

    /** This column's number in that row. */
    @Internal
    public Expr cell(Expr row) {
        return Simplifier.apply(Op.CELL, this, row);
    }

    /** The same value under a name that generated C and help pages show. */
    public Expr named(String name) {
        return node(Op.NAMED, List.of(this), Objects.requireNonNull(name));
    }

    /** What stands under the names, if this node has any. */
    @Internal
    public Expr unnamed() {
        Expr node = this;
        while (node.op == Op.NAMED) {
            node = node.arguments.get(0);
        }
        return node;
    }

    public Expr plus(Expr other) {
        return Simplifier.apply(Op.ADD, this, other);
    }

    public Expr plus(double other) {
        return plus(constant(other));
    }

    public Expr minus(Expr other) {
        return Simplifier.apply(Op.SUBTRACT, this, other);
    }

    public Expr minus(double other) {
        return minus(constant(other));
    }

    public Expr times(Expr other) {
        return Simplifier.apply(Op.MULTIPLY, this, other);
    }

    public Expr times(double other) {
        return times(constant(other));
    }

    public Expr over(Expr other) {
        return Simplifier.apply(Op.DIVIDE, this, other);
    }

    public Expr over(double other) {
        return over(constant(other));
    }

    public Expr pow(Expr other) {
        return Simplifier.apply(Op.POWER, this, other);
    }

    public Expr pow(double other) {
        return pow(constant(other));
    }

    public Expr min(Expr other) {
        return Simplifier.apply(Op.MIN, this, other);
    }

    public Expr min(double other) {
        return min(constant(other));
    }

    public Expr max(Expr other) {
        return Simplifier.apply(Op.MAX, this, other);
    }

    public Expr max(double other) {
        return max(constant(other));
    }

    public Expr below(Expr other) {
        return Simplifier.apply(Op.LESS, this, other);
    }

    public Expr below(double other) {
        return below(constant(other));
    }

    public Expr atMost(Expr other) {
        return Simplifier.apply(Op.AT_MOST, this, other);
    }

    public Expr atMost(double other) {
        return atMost(constant(other));
    }

    public Expr above(Expr other) {
        return other.below(this);
    }

    public Expr above(double other) {
        return above(constant(other));
    }

    public Expr atLeast(Expr other) {
        return other.atMost(this);
    }

    public Expr atLeast(double other) {
        return atLeast(constant(other));
    }

    /** The power where this is positive, else 0; safe with fractional exponents. */
    public Expr positivePow(Expr exponent) {
        return Simplifier.apply(Op.POSITIVE_POWER, this, exponent);
    }

    public Expr positivePow(double exponent) {
        return positivePow(constant(exponent));
    }

    /** The remainder, from 0 up to a positive divisor. */
    public Expr mod(double divisor) {
        return mod(constant(divisor));
    }

    public Expr mod(Expr divisor) {
        return Simplifier.apply(Op.MODULO, this, divisor);
    }

    /** The largest whole number that is not above this. */
    public Expr floor() {
        return Simplifier.apply(Op.FLOOR, this);
    }

    /** The same value, but solvers do not look for the instants at which its comparisons, floors and mods jump. */
    public Expr noEvent() {
        Map<Expr, Expr> done = new HashMap<>();
        Graph.nodes(List.of(this)).forEach(node ->
                done.put(node, node.withArguments(node.arguments().stream().map(done::get).toList()).unlocated()));
        return done.get(this);
    }

    /** As {@link #noEvent}, for this node alone. */
    @Internal
    public Expr unlocated() {
        return isLocated() ? node(op, arguments, UNLOCATED) : this;
    }

    /** Whether this node jumps, and solvers are to find out when. */
    @Internal
    public boolean isLocated() {
        return content == null
                && (op == Op.LESS || op == Op.AT_MOST || op == Op.FLOOR || op == Op.MODULO || op == Op.ROW);
    }

    @Internal
    public boolean isUnlocated() {
        return UNLOCATED.equals(content);
    }

    /** Whether this is what a formula's {@code a == b} gives. */
    @Internal
    public boolean isEquality() {
        if (op != Op.AND || arguments.get(0).op != Op.AT_MOST || !arguments.get(0).isLocated()) {
            return false;
        }
        List<Expr> sides = arguments.get(0).arguments;
        return arguments.get(1) == sides.get(0).atLeast(sides.get(1));
    }

    public Expr clamp(Expr lower, Expr upper) {
        return max(lower).min(upper);
    }

    public Expr clamp(double lower, double upper) {
        return max(lower).min(upper);
    }

    public Expr inverse() {
        return ONE.over(this);
    }

    public Expr squared() {
        return times(this);
    }

    public Expr negate() {
        return Simplifier.apply(Op.NEGATE, this);
    }

    public Expr exp() {
        return Simplifier.apply(Op.EXP, this);
    }

    public Expr log() {
        return Simplifier.apply(Op.LOG, this);
    }

    public Expr sqrt() {
        return Simplifier.apply(Op.SQRT, this);
    }

    public Expr sin() {
        return Simplifier.apply(Op.SIN, this);
    }

    public Expr cos() {
        return Simplifier.apply(Op.COS, this);
    }

    public Expr tanh() {
        return Simplifier.apply(Op.TANH, this);
    }

    public Expr abs() {
        return Simplifier.apply(Op.ABS, this);
    }

    public Expr not() {
        return Simplifier.apply(Op.NOT, this);
    }

    public Expr and(Expr other) {
        return Simplifier.apply(Op.AND, this, other);
    }

    public Expr or(Expr other) {
        return Simplifier.apply(Op.OR, this, other);
    }

    /** The exact partial derivative. At a tie of min or max it is that of the first argument. */
    public Expr derivative(Expr symbol) {
        return Calculus.tangents(List.of(this), Map.of(symbol, ONE)).get(0);
    }

    /** This expression with all the given symbols replaced at once. */
    public Expr substitute(Map<Expr, Expr> replacements) {
        return Graph.substitute(List.of(this), replacements).get(0);
    }

    @Internal
    public Expr withArguments(List<Expr> replaced) {
        if (replaced.equals(arguments)) {
            return this;
        }
        if (op == Op.NAMED && replaced.get(0).op == Op.CONSTANT) {
            return replaced.get(0);
        }
        if (isUnlocated()) {
            return Simplifier.apply(op, replaced.toArray(Expr[]::new)).unlocated();
        }
        return content == null ? Simplifier.apply(op, replaced.toArray(Expr[]::new)) : node(op, replaced, content);
    }

    @Override
    public boolean equals(Object other) {
        return this == other || other instanceof Expr that && hash == that.hash && op == that.op
                && Objects.equals(content, that.content) && arguments.equals(that.arguments);
    }

    @Override
    public int hashCode() {
        return hash;
    }

    /** The expression as a formula, with named parts shown by their names. */
    @Override
    public String toString() {
        return op == Op.SYMBOL || op == Op.NAMED ? name() : FormulaNotation.plain(this);
    }
}
