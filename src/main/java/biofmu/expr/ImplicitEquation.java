package biofmu.expr;

import biofmu.internal.Internal;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** {@code residual = 0}, solved for {@code unknown}. The residual's other symbols are the {@code knowns}. */
@Internal
public record ImplicitEquation(Expr residual, Expr unknown, List<Expr> knowns) {
    /** What each known stands for in this root, whose arguments may have been substituted. */
    Map<Expr, Expr> bind(Expr root) {
        Map<Expr, Expr> actual = new HashMap<>();
        for (int i = 0; i < knowns.size(); i++) {
            actual.put(knowns.get(i), root.arguments().get(i + 2));
        }
        return actual;
    }
}
