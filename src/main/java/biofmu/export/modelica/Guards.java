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
 * Rewrites equations against two ways in which tools locate events. They hold a comparison until they have found its
 * instant, and so evaluate {@code if S > 0 then sqrt(S) else 0} below 0: such a condition goes under noEvent. And not
 * all hold a mod, and so miss a pulse at the end of its cycle: the cycles of the time are counted by an Integer.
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
        Expr next = node.withArguments(parts);
        if (node.op() == Op.MODULO && nature.stepsInTime(next)) {
            return parts.get(0).minus(parts.get(1).times(parts.get(0).over(parts.get(1)).floor()));
        }
        return next;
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
