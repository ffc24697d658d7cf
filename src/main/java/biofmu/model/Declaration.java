package biofmu.model;

import biofmu.expr.Expr;
import biofmu.internal.Internal;
import biofmu.model.Variable.Role;
import biofmu.model.Variable.Type;
import java.util.Optional;
import java.util.Set;

/**
 * A variable being declared. The methods that return an {@link Expr} end the declaration and give the symbol to use
 * in equations. A number given to a state or a memory becomes its parameter {@code <name>_start}.
 */
public final class Declaration {
    private static final Set<String> OWN_CLASSES =
            Set.of(Declaration.class.getName(), ComponentBuilder.class.getName());

    private final ComponentBuilder owner;
    private final String name;
    private final String description;
    private final Role role;
    private final Unit unit;
    private final Optional<StackWalker.StackFrame> caller = StackWalker.getInstance().walk(frames -> frames
            .filter(frame -> !OWN_CLASSES.contains(frame.getClassName())).findFirst());
    private Type type = Type.REAL;
    private Range range = Range.ANY;
    private Double nominal;
    private boolean hidden;
    private boolean fixed;
    private boolean formerState;
    private boolean appended;
    private String note = "";

    Declaration(ComponentBuilder owner, Role role, String name, Unit unit, String description) {
        this.owner = owner;
        this.role = role;
        this.name = name;
        this.unit = unit;
        this.description = description;
    }

    public Declaration positive() {
        range = range.min() > 0 ? range : new Range(0, range.max(), true);
        return this;
    }

    public Declaration nonNegative() {
        return range(0, Double.POSITIVE_INFINITY);
    }

    /** Narrows the range. Parameters outside it are refused. For other variables it is information. */
    public Declaration range(double min, double max) {
        range = new Range(Math.max(min, range.min()), Math.min(max, range.max()), range.open() && min <= range.min());
        return this;
    }

    /** The typical size. Without it, that is the size of the start value, or 1 if there is none. */
    public Declaration nominal(double size) {
        nominal = size;
        return this;
    }

    public Declaration integer() {
        type = Type.INTEGER;
        return this;
    }

    public Declaration bool() {
        type = Type.BOOLEAN;
        return this;
    }

    /** Keeps a state, a memory or a calculated variable from being an output. */
    public Declaration hidden() {
        hidden = true;
        return this;
    }

    /** Keeps a parameter from changing once a run has begun. */
    public Declaration fixed() {
        fixed = true;
        return this;
    }

    /**
     * Marks a memory that a release had as a continuous state. An FMU keeps its {@code der(name)} as a local that is 0,
     * so that value references stay and saved states open.
     */
    @Internal
    public Declaration formerState() {
        formerState = role == Role.MEMORY;
        return this;
    }

    /** Marks an input or an output that a released component gains, so that the rig moves no address for it. */
    @Internal
    public Declaration appended() {
        appended = true;
        return this;
    }

    /** Takes over another variable's type, range and nominal. */
    public Declaration like(Variable other) {
        type = other.type();
        range = other.range();
        return nominal(other.nominal());
    }

    /** A few words on the source of the value, shown beside its provenance. */
    public Declaration note(String text) {
        note = text;
        return this;
    }

    public Expr printed(double value) {
        return value(value, Provenance.PRINTED);
    }

    public Expr derived(double value) {
        return value(value, Provenance.DERIVED);
    }

    public Expr calibrated(double value) {
        return value(value, Provenance.CALIBRATED);
    }

    public Expr chosen(double value) {
        return value(value, Provenance.CHOSEN);
    }

    /** Takes over the default value and the provenance of a parameter or an input. */
    public Expr valueOf(Variable other) {
        return note(other.settable().note()).value(other.start(), other.provenance());
    }

    public Expr value(double value, Provenance provenance) {
        var given = new Variable.Default(value, provenance, note);
        if (nominal == null && value != 0 && Double.isFinite(value)) {
            nominal = Math.abs(value);
        }
        if (role == Role.PARAMETER || role == Role.INPUT) {
            return owner.finish(this, variable(given), null);
        }
        if (role == Role.CALCULATED) {
            return is(Expr.constant(value));
        }
        var traits = new Variable.Traits(Role.PARAMETER, type, unit, range, size(), false, true, false, false);
        var start = new Variable(name + "_start", "Start value of " + name, traits, given);
        Expr symbol = is(start.symbol());
        owner.adopt(start);
        return symbol;
    }

    /** The equation of an output; for a state or a memory, its start value in terms of parameters and inputs. */
    public Expr is(Expr definition) {
        return owner.finish(this, variable(null), definition);
    }

    public Expr is(String formula) {
        return is(owner.formula(formula));
    }

    /** Declares an output whose equation {@link ComponentBuilder#define} gives later. */
    public Expr later() {
        return owner.finish(this, variable(null), null);
    }

    String name() {
        return name;
    }

    /** Where it was begun, such as {@code "Vat.java:14: "}; empty if the class was compiled without lines. */
    String origin() {
        return caller.filter(frame -> frame.getFileName() != null && frame.getLineNumber() > 0)
                .map(frame -> frame.getFileName() + ":" + frame.getLineNumber() + ": ").orElse("");
    }

    private double size() {
        return nominal == null ? 1 : nominal;
    }

    private Variable variable(Variable.Default given) {
        var traits = new Variable.Traits(role, type, unit, range, size(), hidden, fixed, formerState, appended);
        return new Variable(name, description, traits, given);
    }
}
