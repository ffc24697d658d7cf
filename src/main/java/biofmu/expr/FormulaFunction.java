package biofmu.expr;

import biofmu.InputException;
import biofmu.internal.Internal;
import java.util.List;
import java.util.function.Function;

/** A function that a formula can call. Its body refuses bad arguments with an {@link InputException}. */
@Internal
public record FormulaFunction(String name, List<String> parameters, Function<Expr[], Expr> body) {
    /** The operations of {@link Expr} that have no sign. */
    public static final List<FormulaFunction> MATHEMATICS = List.of(
            of("exp", "x", a -> a[0].exp()),
            of("log", "x", a -> a[0].log()),
            of("log10", "x", a -> a[0].log().over(FormulaFunction.LOG_OF_TEN)),
            of("sqrt", "x", a -> a[0].sqrt()),
            of("sin", "x", a -> a[0].sin()),
            of("cos", "x", a -> a[0].cos()),
            of("tanh", "x", a -> a[0].tanh()),
            of("abs", "x", a -> a[0].abs()),
            of("floor", "x", a -> a[0].floor()),
            of("noEvent", "x", a -> a[0].noEvent()),
            of("min", "a, b", a -> a[0].min(a[1])),
            of("max", "a, b", a -> a[0].max(a[1])),
            of("mod", "x, divisor", a -> a[0].mod(divisor(a[1]))),
            of("clamp", "x, lower, upper", a -> a[0].clamp(a[1], a[2])),
            of("pow", "x, exponent", a -> a[0].pow(a[1])),
            of("positivePow", "x, exponent", a -> a[0].positivePow(a[1])),
            of("root", "residual, unknown, lower, upper", a -> Expr.root(a[0], unknown(a[0], a[1]),
                    number(a[2], "the bounds of root"), number(a[3], "the bounds of root"))));

    static final Expr LOG_OF_TEN = Expr.constant(Math.log(10));

    /** A function whose parameters are named in one text, separated by commas. */
    public static FormulaFunction of(String name, String parameters, Function<Expr[], Expr> body) {
        return new FormulaFunction(name, List.of(parameters.split(", ")), body);
    }

    private static Expr divisor(Expr argument) {
        if (argument.op() == Op.CONSTANT && !(argument.value() > 0)) {
            throw new InputException("the divisor of mod must be positive");
        }
        return argument;
    }

    private static double number(Expr argument, String subject) {
        if (argument.op() != Op.CONSTANT) {
            throw new InputException(subject + " must be numbers, written out");
        }
        return argument.value();
    }

    private static Expr unknown(Expr residual, Expr written) {
        // A scope may read a symbol under its own name, as that of a model does the time.
        Expr argument = written.op() == Op.NAMED && written.unnamed() == Expr.symbol(written.name())
                ? written.unnamed() : written;
        if (!Graph.symbols(List.of(residual)).contains(argument)) {
            throw new InputException("the second argument of root must be a name that its first argument reads");
        }
        return argument;
    }

    @Override
    public String toString() {
        return name + "(" + String.join(", ", parameters) + ")";
    }
}
