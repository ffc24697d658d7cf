package biofmu.analysis;

import biofmu.expr.Expr;
import biofmu.expr.Graph;
import biofmu.expr.ImplicitEquation;
import biofmu.expr.Op;
import biofmu.expr.Tape;
import biofmu.numerics.Jet;
import biofmu.numerics.Scalar;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * Evaluates expressions on jets. The value of a function that is not rational enters as the double that it rounds to,
 * and its derivatives follow exactly from that value. Branches are those taken at time 0.
 */
final class JetEvaluation {
    private static final int LARGEST_WHOLE_POWER = 16;

    private final Map<Expr, Jet> known;
    private final Jet shape;
    private final int length;

    /** The jets of the symbols, all with {@code length} terms. */
    JetEvaluation(Map<Expr, Jet> symbols, int length) {
        this.known = new HashMap<>(symbols);
        this.shape = symbols.values().iterator().next();
        this.length = length;
    }

    List<Jet> of(List<Expr> expressions) {
        for (Expr node : Graph.nodes(expressions)) {
            if (!known.containsKey(node)) {
                known.put(node, node.op() == Op.CONSTANT ? constant(node.value())
                        : node.op() == Op.COLUMN ? constant(0)
                        : apply(node, node.arguments().stream().map(known::get).toList()));
            }
        }
        return expressions.stream().map(known::get).toList();
    }

    private Jet apply(Expr node, List<Jet> arguments) {
        Jet a = arguments.get(0);
        Jet b = arguments.get(Math.min(1, arguments.size() - 1));
        double x = a.value().value();
        double y = b.value().value();
        return switch (node.op()) {
            case NAMED -> a;
            case ROOT -> root(node.equation(), arguments);
            case ADD -> a.plus(b);
            case SUBTRACT -> a.plus(b.negate());
            case MULTIPLY -> a.times(b);
            case DIVIDE -> a.times(b.inverse());
            case NEGATE -> a.negate();
            case MODULO -> a.change().plus(b.change().times(Scalar.of(-Math.floor(x / y))))
                    .plus(Scalar.of(Op.MODULO.apply(x, y, 0)));
            case POWER -> power(a, b);
            case POSITIVE_POWER -> x <= 0 ? constant(0) : power(a, b);
            case SQRT -> power(a, constant(0.5));
            case EXP -> growth(a).times(Scalar.of(Math.exp(x)));
            case LOG -> logRatio(a).plus(Scalar.of(Math.log(x)));
            case SIN -> wave(a, Math.sin(x), Math.cos(x));
            case COS -> wave(a, Math.cos(x), -Math.sin(x));
            case TANH -> tanh(a, Scalar.of(Math.tanh(x)));
            case ABS -> x < 0 ? a.negate() : a;
            case MIN -> x <= y ? a : b;
            case MAX -> y <= x ? a : b;
            case IF -> x != 0 ? b : arguments.get(2);
            case ROW, CELL -> constant(node.arguments().get(0).column().lookUp(node.op(), y));
            case CONSTANT, SYMBOL, COLUMN, FLOOR, LESS, AT_MOST, AND, OR, NOT -> constant(node.op().apply(x, y, 0));
        };
    }

    private Jet constant(double value) {
        return shape.constant(Scalar.of(value));
    }

    private Jet power(Jet base, Jet exponent) {
        double n = exponent.value().value();
        if (exponent.isConstant() && n == Math.rint(n) && Math.abs(n) <= LARGEST_WHOLE_POWER) {
            Jet product = IntStream.range(0, (int) Math.abs(n)).mapToObj(i -> base).reduce(constant(1), Jet::times);
            return n < 0 ? product.inverse() : product;
        }
        double x = base.value().value();
        Scalar value = Scalar.of(Math.pow(x, n));
        if (base.isConstant() && exponent.isConstant()) {
            return shape.constant(value);
        }
        return growth(exponent.times(logRatio(base)).plus(exponent.change().times(Scalar.of(Math.log(x)))))
                .times(value);
    }

    /** exp(a - a0). */
    private static Jet growth(Jet a) {
        return a.compose(k -> factorial(k).inverse());
    }

    /** log(a / a0). */
    private static Jet logRatio(Jet a) {
        return a.times(a.value().inverse()).compose(k -> k == 0 ? Scalar.ZERO
                : Scalar.of(k % 2 == 1 ? k : -k).inverse());
    }

    private static Jet wave(Jet a, double value, double slope) {
        double[] cycle = {value, slope, -value, -slope};
        return a.compose(k -> Scalar.of(cycle[k % 4]).times(factorial(k).inverse()));
    }

    /** (p - q) / (p + q), with p = (1 + tanh a0) exp(2 (a - a0)) and q = 1 - tanh a0. */
    private static Jet tanh(Jet a, Scalar value) {
        Jet p = growth(a.plus(a)).times(Scalar.ONE.plus(value));
        Scalar q = Scalar.ONE.plus(value.negate());
        return p.plus(q.negate()).times(p.plus(q).inverse());
    }

    static Scalar factorial(int k) {
        return IntStream.rangeClosed(1, k).mapToObj(Scalar::of).reduce(Scalar.ONE, Scalar::times);
    }

    /** Each chord step from the numerical root makes one more order of the residual's change vanish. */
    private Jet root(ImplicitEquation equation, List<Jet> arguments) {
        Map<Expr, Jet> symbols = new HashMap<>();
        List<Jet> knowns = arguments.subList(2, arguments.size());
        IntStream.range(0, knowns.size()).forEach(i -> symbols.put(equation.knowns().get(i), knowns.get(i)));
        double[] values = arguments.stream().mapToDouble(jet -> jet.value().value()).toArray();
        Expr solved = Expr.root(equation.residual(), equation.unknown(), values[0], values[1]);
        double root = new Tape(equation.knowns(), List.of(solved))
                .evaluate(Arrays.copyOfRange(values, 2, values.length))[0];

        Map<Expr, Jet> still = new HashMap<>(Map.of(equation.unknown(), Jet.state(root, 0, 1)));
        symbols.forEach((symbol, jet) -> still.put(symbol, Jet.state(0, 0, 1).constant(jet.value())));
        Scalar slope = new JetEvaluation(still, 1).of(List.of(equation.residual())).get(0).gradient(0)[0];
        Jet unknown = constant(root);
        for (int k = 0; k < length; k++) {
            symbols.put(equation.unknown(), unknown);
            Jet residual = new JetEvaluation(symbols, length).of(List.of(equation.residual())).get(0);
            unknown = unknown.plus(residual.change().times(slope.inverse().negate()));
        }
        return unknown;
    }
}
