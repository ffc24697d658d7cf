package biofmu.model;

import biofmu.expr.Expr;

/** A flow that changes a tank's volume. {@code feed} is null for an outflow, which dilutes nothing. */
record Filling(Tank tank, Tank.Flow feed, Expr volume, Expr dilutionRate) {
}
