package biofmu.expr;

import biofmu.internal.Internal;

/** What a node computes. Truth values are 1 and 0, and any number but 0 counts as true. */
@Internal
public enum Op {
    CONSTANT, SYMBOL,
    /** Its one argument, under a name that shows in generated C and help pages. */
    NAMED,
    /** The solution of an {@link ImplicitEquation}; the arguments are the two bounds, then the values it needs. */
    ROOT,
    ADD, SUBTRACT, MULTIPLY, DIVIDE, NEGATE,
    /** The remainder of a division, never negative for a positive divisor. */
    MODULO,
    POWER,
    /** A power that is 0 wherever its base is not positive. */
    POSITIVE_POWER,
    EXP, LOG, SQRT, SIN, COS, TANH, ABS, FLOOR, MIN, MAX,
    LESS, AT_MOST, AND, OR, NOT,
    /** Condition, value if true, value if false. */
    IF,
    /** A {@link Column} of a table. It is no number, and stands only as the first argument of the next two. */
    COLUMN,
    /** How many of a sorted column's numbers are at most the second argument. */
    ROW,
    /** A column's number in a row, counted from 1. Beyond either end it is the number at that end. */
    CELL;

    /** The value for the arguments a, b and c, of which the operation reads as many as it takes. */
    public double apply(double a, double b, double c) {
        return switch (this) {
            case NAMED -> a;
            case ADD -> a + b;
            case SUBTRACT -> a - b;
            case MULTIPLY -> a * b;
            case DIVIDE -> a / b;
            case NEGATE -> -a;
            case MODULO -> modulo(a, b);
            case POWER -> Math.pow(a, b);
            case POSITIVE_POWER -> positivePower(a, b);
            case EXP -> Math.exp(a);
            case LOG -> Math.log(a);
            case SQRT -> Math.sqrt(a);
            case SIN -> Math.sin(a);
            case COS -> Math.cos(a);
            case TANH -> Math.tanh(a);
            case ABS -> Math.abs(a);
            case FLOOR -> Math.floor(a);
            case MIN -> Math.min(a, b);
            case MAX -> Math.max(a, b);
            case LESS -> less(a, b);
            case AT_MOST -> atMost(a, b);
            case AND -> and(a, b);
            case OR -> or(a, b);
            case NOT -> not(a);
            case IF -> choose(a, b, c);
            case CONSTANT, SYMBOL, ROOT, COLUMN, ROW, CELL ->
                    throw new IllegalStateException(this + " is not a function of numbers");
        };
    }

    // Bytecode calls these by name.

    static double modulo(double a, double b) {
        return a % b < 0 ? a % b + b : a % b;
    }

    static double positivePower(double a, double b) {
        return a <= 0 ? 0 : b == 1 ? a : Math.pow(a, b);
    }

    static double less(double a, double b) {
        return a < b ? 1 : 0;
    }

    static double atMost(double a, double b) {
        return a <= b ? 1 : 0;
    }

    static double and(double a, double b) {
        return a != 0 && b != 0 ? 1 : 0;
    }

    static double or(double a, double b) {
        return a != 0 || b != 0 ? 1 : 0;
    }

    static double not(double a) {
        return a == 0 ? 1 : 0;
    }

    static double choose(double a, double b, double c) {
        return a != 0 ? b : c;
    }

    /** Whether the result is a truth value. */
    public boolean isLogical() {
        return this == LESS || this == AT_MOST || this == AND || this == OR || this == NOT;
    }
}
