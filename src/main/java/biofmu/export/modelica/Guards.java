package biofmu.export.modelica;

import biofmu.expr.Expr;
import biofmu.expr.Graph;
import biofmu.expr.Op;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * A tool holds a comparison until it has located its event, and so evaluates {@code if S > 0 then sqrt(S) else 0}
 * below 0. Such a condition goes under noEvent.
 */
final class Guards {
    private final Nature nature;
    private final Map<Expr, Expr> done = new HashMap<>();
    /** The nodes that hold an operation which may have no value between events. */
    private final Set<Expr> partial = new HashSet<>();

    Guards(Nature nature) {
        this.nature = nature;
    }

    Expr apply(Expr root) {
        for (Expr node : Graph.nodes(List.of(root), each -> done.containsKey(each) ? List.of() : each.arguments())) {
            if (!done.containsKey(node)) {
                done.put(node, rewrite(node));
            }
        }
        return done.get(root);
    }

    private Expr rewrite(Expr node) {
        if (nature.of(node).continuous()
                && (Nature.PARTIAL.contains(node.op()) || node.arguments().stream().anyMatch(partial::contains))) {
            partial.add(node);
        }
        List<Expr> parts = new ArrayList<>(node.arguments().stream().map(done::get).toList());
        if (node.op() == Op.IF && node.arguments().stream().skip(1).anyMatch(partial::contains)) {
            parts.set(0, unlocated(parts.get(0)));
        }
        return node.withArguments(parts);
    }

    private Expr unlocated(Expr condition) {
        Map<Expr, Expr> changed = new HashMap<>();
        for (Expr node : Graph.nodes(List.of(condition), each -> isLogic(each) ? each.arguments() : List.of())) {
            boolean moves = (node.op() == Op.LESS || node.op() == Op.AT_MOST)
                    && node.arguments().stream().anyMatch(side -> nature.of(side).continuous());
            changed.put(node, isLogic(node) ? node.withArguments(node.arguments().stream().map(changed::get).toList())
                    : moves ? node.unlocated() : node);
        }
        return changed.get(condition);
    }

    private static boolean isLogic(Expr node) {
        return node.op() == Op.AND || node.op() == Op.OR || node.op() == Op.NOT || node.op() == Op.NAMED;
    }
}
