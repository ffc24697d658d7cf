package biofmu.model;

import biofmu.expr.Expr;
import biofmu.expr.FormulaNotation;
import biofmu.expr.Op;
import biofmu.internal.Internal;

/** Quotes a term in a message. Written out whole, a graph that shares nodes could fill the memory. */
@Internal
public final class Excerpt extends FormulaNotation {
    private static final int MOST_NODES = 40;

    private int visits;

    private Excerpt() {
    }

    public static String of(Expr term) {
        return "'" + new Excerpt().text(term) + "'";
    }

    @Override
    protected String nameOf(Expr node) {
        boolean cut = node.op() == Op.ROOT || ++visits > MOST_NODES && !node.arguments().isEmpty();
        return cut && node.op() != Op.NAMED ? "..." : super.nameOf(node);
    }
}
