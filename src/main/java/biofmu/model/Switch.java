package biofmu.model;

import biofmu.expr.Expr;
import biofmu.expr.Op;
import biofmu.internal.Internal;

/**
 * A whole number that changes when its argument passes a bound: a comparison's truth, a mod's cycle, a table's row.
 * A solver holds it over a step, so that the rates are smooth, and finds the instant at which it changes.
 *
 * @param symbol stands for the value held
 * @param written the node that its author wrote
 * @param argument in terms of the variables, the time and the symbols of earlier switches
 * @param lower the value holds while the argument is between {@code lower} and {@code upper}. They read
 *     {@code symbol} alone, and are the largest double in size where there is no bound
 * @param value what it should be now; this reads no switch. A timed one looks {@link Switching#AHEAD}. It may be NaN
 *     in a branch that is not taken, which counts as 0
 * @param timed whether its changes can be known in advance: all that moves in its argument is the time and clocks
 */
@Internal
public record Switch(Expr symbol, Expr written, Expr argument, Expr lower, Expr upper, Expr value, boolean timed) {
    /** What messages and plots call it. */
    public String title() {
        return written.op() == Op.ROW ? "the table " + written.arguments().get(0).column().table().name()
                : Excerpt.of(written);
    }
}
