package biofmu.library.controllers;

import static biofmu.expr.Expr.when;

import biofmu.expr.Expr;
import biofmu.model.Component;

/** Velazquez-Sanchez et al., eq. 37. */
public final class UncertaintyController {
    private UncertaintyController() {
    }

    public static Component create() {
        var m = Component.builder("UncertaintyController", "Linearizing control of y' = w - D y, with w from "
                + "UncertaintyObserver (Velazquez-Sanchez et al.).").experiment("300 h", "0.05 h");
        var y = m.input("y", "mg/L", "Measured sulfide").nominal(400).printed(15);
        var wHat = m.input("wHat", "mg/(L.h)", "Estimate of the production rate").nominal(10).chosen(0);
        var setPoint = m.input("setPoint", "mg/L", "Set point of y").printed(400);
        var period = m.sampled("0.05 h");
        var on = Controls.isOn(Controls.switchOnTime(m).note("to the paper's 10 h and 65 h").calibrated(40 * 3600),
                period);
        var idle = m.parameter("D0", "1/h", "Output before tOn").nonNegative()
                .note("one of the paper's open-loop rates").calibrated(0.045);
        var limit = m.parameter("DMax", "1/h", "Upper limit of the output; the lower is 0").nonNegative().chosen(0.1);
        var g1 = m.parameter("g1", "1/h", "Rate at which the error decays").nonNegative().printed(2.5);
        var floor = m.parameter("yFloor", "mg/L", "Least y used as the divisor").positive().chosen(1);
        var d = m.memory("D", "1/h", "Dilution rate").nonNegative().nominal(0.1).is(idle.min(limit));

        var demand = g1.times(y.minus(setPoint)).plus(wHat).over(y.max(floor)).named("demand");
        m.update(d, when(on, demand, idle).clamp(Expr.ZERO, limit));
        return m.build();
    }
}
