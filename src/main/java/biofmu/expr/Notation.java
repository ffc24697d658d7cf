package biofmu.expr;

import biofmu.internal.Internal;
import biofmu.internal.Numbers;
import java.util.Locale;
import java.util.stream.Collectors;

/**
 * Writes expressions in infix form, with the parentheses that keep the order of evaluation. This class writes them
 * for people; a subclass can write a programming language.
 */
@Internal
public class Notation {
    private static final int CHOICE = 0;
    private static final int OR = 1;
    private static final int AND = 2;
    private static final int COMPARISON = 3;
    private static final int SUM = 4;
    private static final int PRODUCT = 5;
    private static final int ATOM = 6;

    protected Notation() {
    }

    /** The expression for people, with named parts shown by their names. */
    public static String plain(Expr node) {
        return new Notation().text(node);
    }

    /** The name that stands for this node, or null to write it out. */
    protected String nameOf(Expr node) {
        return node.op() == Op.SYMBOL || node.op() == Op.NAMED ? node.name() : null;
    }

    protected String number(double value) {
        return Numbers.exact(value);
    }

    protected String function(Expr node) {
        return switch (node.op()) {
            case POWER -> "pow";
            case POSITIVE_POWER -> "positivePow";
            case MODULO -> "mod";
            default -> node.op().name().toLowerCase(Locale.ROOT);
        };
    }

    protected String root(Expr node) {
        ImplicitEquation equation = node.equation();
        return "the " + equation.unknown() + " in [" + node.arguments().get(0) + ", " + node.arguments().get(1)
                + "] at which " + equation.residual().substitute(equation.bind(node)) + " = 0";
    }

    /** The node's name, or else the node written out. */
    protected final String text(Expr node) {
        return operand(node, CHOICE);
    }

    /** The node written out, even if it has a name. */
    protected final String definition(Expr node) {
        return switch (node.op()) {
            case CONSTANT -> number(node.value());
            case SYMBOL -> nameOf(node);
            case NAMED -> operand(node.arguments().get(0), CHOICE);
            case ROOT -> root(node);
            case ADD -> infix(node, " + ");
            case SUBTRACT -> infix(node, " - ");
            case MULTIPLY -> infix(node, " * ");
            case DIVIDE -> infix(node, " / ");
            case LESS -> argument(node, 0, SUM) + " < " + argument(node, 1, SUM);
            case AT_MOST -> argument(node, 0, SUM) + " <= " + argument(node, 1, SUM);
            case AND -> argument(node, 0, AND) + " && " + argument(node, 1, AND);
            case OR -> argument(node, 0, COMPARISON) + " || " + argument(node, 1, COMPARISON);
            case NOT -> "!" + argument(node, 0, ATOM);
            case NEGATE -> "-" + argument(node, 0, PRODUCT);
            case IF -> argument(node, 0, OR) + " ? " + argument(node, 1, OR) + " : " + argument(node, 2, OR);
            default -> function(node) + "(" + arguments(node) + ")";
        };
    }

    protected final String arguments(Expr node) {
        return node.arguments().stream().map(this::text).collect(Collectors.joining(", "));
    }

    private String infix(Expr node, String sign) {
        return argument(node, 0, precedence(node)) + sign + argument(node, 1, precedence(node) + 1);
    }

    private String argument(Expr node, int index, int needed) {
        return operand(node.arguments().get(index), needed);
    }

    private String operand(Expr node, int needed) {
        String name = nameOf(node);
        if (name != null) {
            return name;
        }
        return precedence(node) < needed ? "(" + definition(node) + ")" : definition(node);
    }

    private static int precedence(Expr node) {
        return switch (node.op()) {
            case IF, ROOT, NAMED -> CHOICE;
            case OR -> OR;
            case AND -> AND;
            case LESS, AT_MOST, NOT -> COMPARISON;
            case ADD, SUBTRACT, NEGATE -> SUM;
            case MULTIPLY, DIVIDE -> PRODUCT;
            case CONSTANT -> node.value() < 0 ? SUM : ATOM;
            default -> ATOM;
        };
    }
}
