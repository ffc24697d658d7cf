package biofmu.expr;

import biofmu.internal.Internal;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Writes expressions as formulas, which the {@link Parser} reads back as the same nodes. */
@Internal
public class FormulaNotation extends Notation {
    /** Shared nodes are written at each use, so a small graph can have a text that no memory holds. */
    private static final int LONGEST_PLAIN = 1_000_000;

    protected FormulaNotation() {
    }

    /** The formula, with named parts shown by their names. */
    static String plain(Expr node) {
        return new FormulaNotation().write(List.of(new Operand(node, Level.CHOICE)), LONGEST_PLAIN);
    }

    /** The name as a formula has it: in quotes if it is a keyword. */
    protected static String quoted(String name) {
        return Token.KEYWORDS.contains(name) ? "'" + name + "'" : name;
    }

    /** The arguments of {@code root(...)}: the residual in terms of what the root reads, the unknown, the bounds. */
    protected static List<Expr> rootArguments(Expr root) {
        ImplicitEquation equation = root.equation();
        Set<Expr> read = Graph.symbols(root.arguments());
        Expr unknown = equation.unknown();
        while (read.contains(unknown)) {
            unknown = Expr.symbol(unknown.name() + "_");
        }
        Map<Expr, Expr> actual = equation.bind(root);
        actual.put(equation.unknown(), unknown);
        return List.of(equation.residual().substitute(actual), unknown, root.arguments().get(0),
                root.arguments().get(1));
    }

    @Override
    protected String nameOf(Expr node) {
        return node.op() == Op.SYMBOL || node.op() == Op.NAMED ? quoted(node.name()) : null;
    }

    @Override
    protected String root(Expr node) {
        return definition(node);
    }

    @Override
    List<Object> pieces(Expr node) {
        if (!node.isUnlocated()) {
            return plainPieces(node);
        }
        List<Object> pieces = new ArrayList<>(List.of("noEvent("));
        pieces.addAll(plainPieces(node));
        pieces.add(")");
        return pieces;
    }

    private List<Object> plainPieces(Expr node) {
        List<Expr> arguments = node.arguments();
        if (isEquality(node)) {
            return infix(arguments.get(0), Level.SUM, " == ", Level.SUM);
        }
        if (isSquare(node) || isCube(node)) {
            return List.of(operand(node, 1, Level.ATOM), isSquare(node) ? "^2" : "^3");
        }
        if (isLog10(node)) {
            return call("log10", arguments.get(0).arguments());
        }
        return switch (node.op()) {
            case ROOT -> call("root", rootArguments(node));
            case POWER -> infix(node, Level.ATOM, "^", Level.ATOM);
            case AND -> infix(node, Level.AND, " and ", Level.NEGATION);
            case OR -> infix(node, Level.OR, " or ", Level.AND);
            case NOT -> isInequality(node) ? infix(arguments.get(0).arguments().get(0), Level.SUM, " <> ", Level.SUM)
                    : List.of("not ", operand(node, 0, Level.COMPARISON));
            case LESS, AT_MOST -> arguments.get(0).op() != Op.CONSTANT ? super.pieces(node) : List.of(
                    operand(node, 1, Level.SUM), node.op() == Op.LESS ? " > " : " >= ", operand(node, 0, Level.SUM));
            case IF -> choice(node);
            default -> super.pieces(node);
        };
    }

    @Override
    Level level(Expr node) {
        if (isEquality(node) || isInequality(node)) {
            return Level.COMPARISON;
        }
        if (node.op() == Op.POWER || isSquare(node) || isCube(node)) {
            return Level.POWER;
        }
        if (node.op() == Op.ROOT || isLog10(node) || node.isUnlocated()) {
            return Level.ATOM;
        }
        return node.op() == Op.NOT ? Level.NEGATION : super.level(node);
    }

    private List<Object> choice(Expr node) {
        List<Object> pieces = new ArrayList<>();
        Expr rest = node;
        do {
            pieces.addAll(List.of(rest == node ? "if " : " elseif ", operand(rest, 0, Level.OR), " then ",
                    operand(rest, 1, Level.OR)));
            rest = rest.arguments().get(2);
        } while (rest.op() == Op.IF && nameOf(rest) == null);
        pieces.addAll(List.of(" else ", new Operand(rest, Level.OR)));
        return pieces;
    }

    private static boolean isSquare(Expr node) {
        return node.op() == Op.MULTIPLY && node.arguments().get(0) == node.arguments().get(1);
    }

    private boolean isCube(Expr node) {
        return node.op() == Op.MULTIPLY && isSquare(node.arguments().get(0)) && isWrittenOut(node, 0)
                && node.arguments().get(0).arguments().get(0) == node.arguments().get(1);
    }

    private boolean isLog10(Expr node) {
        return node.op() == Op.DIVIDE && node.arguments().get(0).op() == Op.LOG && isWrittenOut(node, 0)
                && node.arguments().get(1) == FormulaFunction.LOG_OF_TEN;
    }

    private boolean isEquality(Expr node) {
        return node.isEquality() && isWrittenOut(node, 0);
    }

    private boolean isInequality(Expr node) {
        return node.op() == Op.NOT && isEquality(node.arguments().get(0)) && isWrittenOut(node, 0);
    }

    private boolean isWrittenOut(Expr node, int argument) {
        return nameOf(node.arguments().get(argument)) == null;
    }
}
