package biofmu.model;

import biofmu.expr.Expr;
import biofmu.internal.Internal;

/** A condition on parameters, and what to tell the user who breaks it. */
@Internal
public record Requirement(Expr condition, String message) {
}
