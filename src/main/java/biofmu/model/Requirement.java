package biofmu.model;

import biofmu.expr.Expr;

/** A condition on parameters, and what to tell the user who breaks it. */
public record Requirement(Expr condition, String message) {
}
