package biofmu.expr;

import java.util.List;

/** {@code residual = 0}, solved for {@code unknown}. The residual's other symbols are the {@code knowns}. */
public record ImplicitEquation(Expr residual, Expr unknown, List<Expr> knowns) {
}
