package biofmu.expr;

import biofmu.internal.Internal;
import biofmu.internal.Numbers;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;

/**
 * Writes expressions in infix form, with the parentheses that keep the order of evaluation. The operators are those
 * of C, except where {@link FormulaNotation} has its own. It does not recurse, so depth is no limit.
 */
@Internal
public abstract class Notation {
    /** How tightly an operation binds, from the loosest. */
    enum Level { CHOICE, OR, AND, NEGATION, COMPARISON, SUM, PRODUCT, POWER, ATOM }

    /** A node in a place that needs parentheses unless the node binds this tightly. */
    record Operand(Expr node, Level needed) {
    }

    protected Notation() {
    }

    /** The name that stands for this node, or null to write it out. */
    protected abstract String nameOf(Expr node);

    /** The whole text of an implicit equation's solution. */
    protected abstract String root(Expr node);

    protected String number(double value) {
        return Numbers.exact(value);
    }

    protected String column(Column column) {
        return column.name();
    }

    protected String function(Expr node) {
        return switch (node.op()) {
            case POWER -> "pow";
            case POSITIVE_POWER -> "positivePow";
            case MODULO -> "mod";
            default -> node.op().name().toLowerCase(Locale.ROOT);
        };
    }

    /** The node's name, or else the node written out. */
    protected final String text(Expr node) {
        return write(List.of(new Operand(node, Level.CHOICE)), Integer.MAX_VALUE);
    }

    /** The node written out, even if it has a name. */
    protected final String definition(Expr node) {
        return write(pieces(node), Integer.MAX_VALUE);
    }

    protected final String arguments(Expr node) {
        return node.arguments().stream().map(this::text).collect(Collectors.joining(", "));
    }

    /** The texts and {@link Operand}s that make up the node. */
    List<Object> pieces(Expr node) {
        return switch (node.op()) {
            case CONSTANT -> List.of(number(node.value()));
            case SYMBOL -> List.of(nameOf(node));
            case NAMED -> List.of(operand(node, 0, Level.CHOICE));
            case COLUMN -> List.of(column(node.column()));
            case ROOT -> List.of(root(node));
            case ADD -> infix(node, Level.SUM, " + ", Level.PRODUCT);
            case SUBTRACT -> infix(node, Level.SUM, " - ", Level.PRODUCT);
            case MULTIPLY -> infix(node, Level.PRODUCT, " * ", Level.POWER);
            case DIVIDE -> infix(node, Level.PRODUCT, " / ", Level.POWER);
            case LESS -> infix(node, Level.SUM, " < ", Level.SUM);
            case AT_MOST -> infix(node, Level.SUM, " <= ", Level.SUM);
            case AND -> infix(node, Level.AND, " && ", Level.AND);
            case OR -> infix(node, Level.COMPARISON, " || ", Level.COMPARISON);
            case NOT -> List.of("!", operand(node, 0, Level.ATOM));
            case NEGATE -> List.of("-", operand(node, 0, Level.PRODUCT));
            case IF -> List.of(operand(node, 0, Level.OR), " ? ", operand(node, 1, Level.OR), " : ",
                    operand(node, 2, Level.OR));
            default -> call(function(node), node.arguments());
        };
    }

    Level level(Expr node) {
        return switch (node.op()) {
            case IF, ROOT, NAMED -> Level.CHOICE;
            case OR -> Level.OR;
            case AND -> Level.AND;
            case LESS, AT_MOST, NOT -> Level.COMPARISON;
            case ADD, SUBTRACT, NEGATE -> Level.SUM;
            case MULTIPLY, DIVIDE -> Level.PRODUCT;
            case CONSTANT -> node.value() < 0 ? Level.SUM : Level.ATOM;
            default -> Level.ATOM;
        };
    }

    static Operand operand(Expr node, int index, Level needed) {
        return new Operand(node.arguments().get(index), needed);
    }

    static List<Object> infix(Expr node, Level left, String sign, Level right) {
        return List.of(operand(node, 0, left), sign, operand(node, 1, right));
    }

    static List<Object> call(String function, List<Expr> arguments) {
        List<Object> pieces = new ArrayList<>();
        for (Expr argument : arguments) {
            pieces.add(pieces.isEmpty() ? function + "(" : ", ");
            pieces.add(new Operand(argument, Level.CHOICE));
        }
        pieces.add(")");
        return pieces;
    }

    /** The pieces as text, which ends in "..." once it is longer than the limit. */
    final String write(List<Object> pieces, int limit) {
        var out = new StringBuilder();
        Deque<Object> open = new ArrayDeque<>(pieces);
        while (!open.isEmpty() && out.length() <= limit) {
            Object piece = open.pop();
            if (!(piece instanceof Operand operand)) {
                out.append(piece);
                continue;
            }
            String name = nameOf(operand.node());
            if (name != null) {
                out.append(name);
            } else {
                if (level(operand.node()).compareTo(operand.needed()) < 0) {
                    out.append('(');
                    open.push(")");
                }
                List<Object> inner = pieces(operand.node());
                for (int i = inner.size() - 1; i >= 0; i--) {
                    open.push(inner.get(i));
                }
            }
        }
        return open.isEmpty() ? out.toString() : out + "...";
    }
}
