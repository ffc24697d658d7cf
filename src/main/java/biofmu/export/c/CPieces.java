package biofmu.export.c;

import biofmu.expr.Expr;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Cuts a long row of assignments into pieces that work out nothing twice. */
final class CPieces {
    private static final int OPERATIONS_PER_PIECE = 600;

    /** What a piece assigns, and the parts of it that later pieces read. */
    record Piece(List<String> targets, Set<Expr> shared) {
    }

    private CPieces() {
    }

    static List<Piece> of(Map<String, Expr> assignments) {
        List<Piece> pieces = new ArrayList<>();
        Map<Expr, Integer> owners = new HashMap<>();
        int operations = OPERATIONS_PER_PIECE;
        for (Map.Entry<String, Expr> assignment : assignments.entrySet()) {
            if (operations >= OPERATIONS_PER_PIECE) {
                pieces.add(new Piece(new ArrayList<>(), new LinkedHashSet<>()));
                operations = 0;
            }
            int current = pieces.size() - 1;
            pieces.get(current).targets().add(assignment.getKey());
            operations++;
            Deque<Expr> waiting = new ArrayDeque<>(List.of(assignment.getValue()));
            while (!waiting.isEmpty()) {
                Expr node = waiting.pop();
                if (node.arguments().isEmpty()) {
                    continue;
                }
                Integer owner = owners.putIfAbsent(node, current);
                if (owner == null) {
                    operations++;
                    waiting.addAll(node.arguments());
                } else if (owner != current) {
                    pieces.get(owner).shared().add(node);
                }
            }
        }
        return pieces;
    }
}
