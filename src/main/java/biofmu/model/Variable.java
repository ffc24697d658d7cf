package biofmu.model;

import biofmu.InputException;
import biofmu.expr.Expr;
import biofmu.internal.Durations;
import biofmu.internal.Internal;
import biofmu.internal.Numbers;
import java.util.Locale;
import java.util.Optional;

/** What is declared about one variable of a component. Integers and Booleans are held as doubles. */
public final class Variable {
    public enum Role {
        PARAMETER, INPUT,
        /** Follows a differential equation, and may jump at a sample or an event. */
        STATE,
        /** Changes at samples and events only. */
        MEMORY,
        /** A function of the other variables. */
        CALCULATED
    }

    public enum Type { REAL, INTEGER, BOOLEAN }

    /** A parameter's or an input's default value, and where it comes from. */
    record Default(double value, Provenance provenance, String note) {
    }

    /** All but the default value; {@code hidden} means not an output, and {@code fixed} not tunable. */
    record Traits(Role role, Type type, Unit unit, Range range, double nominal, boolean hidden, boolean fixed,
            boolean formerState, boolean appended) {
    }

    /** The parameter that the FMU runtime adds to every component with states. It is in no component's list. */
    @Internal
    public static final Variable FIXED_STEP = new Variable("fixedStep", "Co-simulation: longest step of the "
            + "fixed-step solver for real-time targets; 0 selects error control", new Traits(Role.PARAMETER, Type.REAL,
            Unit.parse("s"), new Range(0, Double.POSITIVE_INFINITY, false), 1, false, true, false, false),
            new Default(0, Provenance.CHOSEN, ""));

    private final Expr symbol;
    private final String description;
    private final Traits traits;
    private final Default initial;

    Variable(String name, String description, Traits traits, Default initial) {
        this.symbol = Expr.symbol(name);
        this.description = description;
        this.traits = traits;
        this.initial = initial;
    }

    public String name() {
        return symbol.name();
    }

    /** What stands for this variable in equations. */
    public Expr symbol() {
        return symbol;
    }

    public String description() {
        return description;
    }

    public Role role() {
        return traits.role();
    }

    public Type type() {
        return traits.type();
    }

    public Unit unit() {
        return traits.unit();
    }

    public Range range() {
        return traits.range();
    }

    /** The typical size, which scales solver errors and observer designs. */
    public double nominal() {
        return traits.nominal();
    }

    /** Whether the user gives the value: true for parameters and inputs. */
    public boolean isSettable() {
        return role() == Role.PARAMETER || role() == Role.INPUT;
    }

    public boolean isOutput() {
        return !isSettable() && !traits.hidden();
    }

    /** Whether this is a parameter that may change during a run. */
    public boolean isTunable() {
        return role() == Role.PARAMETER && !traits.fixed();
    }

    /** Whether this is a memory that a release had as a continuous state. */
    @Internal
    public boolean isFormerState() {
        return traits.formerState();
    }

    /** Whether a release had the component without this variable. */
    @Internal
    public boolean isAppended() {
        return traits.appended();
    }

    /** The default value of a parameter or an input. */
    public double start() {
        return settable().value();
    }

    public Provenance provenance() {
        return settable().provenance();
    }

    /** The provenance with its note, such as {@code calibrated: to 2921 mL}; empty unless settable. */
    @Internal
    public String origin() {
        if (!isSettable()) {
            return "";
        }
        return provenance().name().toLowerCase(Locale.ROOT) + (initial.note().isEmpty() ? "" : ": " + initial.note());
    }

    /** The description, and for a parameter or an input the origin of its default. */
    @Internal
    public String meaning() {
        return isSettable() ? description + " (" + origin() + ")" : description;
    }

    /** What is worth saying beside the unit and the range: the type unless Real, and whether it is fixed. */
    @Internal
    public String kind() {
        String typeName = type() == Type.REAL ? "" : type() == Type.BOOLEAN ? "Boolean" : "Integer";
        return (typeName + (role() == Role.PARAMETER && !isTunable() ? " fixed" : "")).strip();
    }

    /** A value as text that {@link #parse} reads back. */
    @Internal
    public String format(double value) {
        return type() == Type.BOOLEAN ? String.valueOf(value != 0) : Numbers.exact(value);
    }

    /** Reads a value as users write it: a decimal number, true or false, or for seconds a duration. */
    @Internal
    public double parse(String text) {
        String word = text.strip().toLowerCase(Locale.ROOT);
        if (type() == Type.BOOLEAN && ("true".equals(word) || "false".equals(word))) {
            return "true".equals(word) ? 1 : 0;
        }
        if (word.matches("[-+]?(\\d+\\.?\\d*|\\.\\d+)(e[-+]?\\d+)?")) {
            return Double.parseDouble(word);
        }
        if ("s".equals(unit().toString())) {
            return Durations.parse(text);
        }
        throw new InputException(name() + " must be " + (type() == Type.BOOLEAN ? "true or false"
                : "a number with a decimal point and no unit") + ", not '" + text + "'");
    }

    /** Why the variable cannot have this value, or empty if it can. */
    @Internal
    public Optional<String> objection(double value) {
        String expected = null;
        if (!Double.isFinite(value)) {
            expected = "a finite number";
        } else if (type() == Type.BOOLEAN && value != 0 && value != 1) {
            expected = "true or false";
        } else if (type() == Type.INTEGER && value != (int) value) {
            expected = "a whole number of 32 bits";
        } else if (!range().contains(value)) {
            expected = range().toString();
        }
        return Optional.ofNullable(expected).map(rule -> name() + " must be " + rule + ", not " + Numbers.exact(value));
    }

    boolean hasDefault() {
        return initial != null;
    }

    Default settable() {
        if (initial == null) {
            throw new IllegalStateException(name() + " is neither a parameter nor an input");
        }
        return initial;
    }

    Variable withDefault(Default replacement) {
        return new Variable(name(), description, traits, replacement);
    }

    @Override
    public String toString() {
        return name();
    }
}
