package biofmu.library.controllers;

import static biofmu.expr.Expr.when;

import biofmu.expr.Expr;
import biofmu.model.Component;

/** A relay with hysteresis; the defaults dose base into the whey digester. */
public final class OnOffController {
    /** A measurement that sits on the threshold, give or take rounding, does not switch the output on. */
    private static final double MARGIN = 1e-9;

    private OnOffController() {
    }

    public static Component create() {
        var m = Component.builder("OnOffController", "Switches on when y falls below one threshold, and off when it "
                + "reaches another. It starts off.").experiment("120 h", "0.01 h");
        var y = m.input("y", "", "Measurement").chosen(7.5);
        var u = m.memory("u", "", "1 while on, else 0").range(0, 1).is(Expr.ZERO);
        var period = m.sampled("0.01 h");
        var active = Controls.isOn(Controls.switchOnTime(m).chosen(0), period);
        var low = m.parameter("onBelow", "", "Switch on below this").note("the whey paper's pH").printed(7.5);
        var high = m.parameter("offAbove", "", "Switch off at or above this").chosen(7.55);
        m.require(low.atMost(high), "onBelow must not exceed offAbove");
        m.update(u, when(active.and(y.below(high)), when(y.below(low.minus(MARGIN)), Expr.ONE, u), Expr.ZERO));
        return m.build();
    }
}
