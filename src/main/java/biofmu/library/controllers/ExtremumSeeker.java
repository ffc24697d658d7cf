package biofmu.library.controllers;

import static biofmu.expr.Expr.when;

import biofmu.expr.Expr;
import biofmu.model.Component;

/** The peak seeker of Simeonov, Noykova and Gyllenberg, demodulated by a sin(w t) as their eq. 22 implies. */
public final class ExtremumSeeker {
    private static final double DAY = 86_400;

    private ExtremumSeeker() {
    }

    public static Component create() {
        var m = Component.builder("ExtremumSeeker", "Seeks the dilution rate that gives the most biogas (Simeonov, "
                + "Noykova and Gyllenberg). The fast law is our design.").experiment("1600 d", "0.25 d");
        var q = m.input("Q", "L/d", "Biogas flow").chosen(0.1);
        var period = m.sampled("0.25 d");
        var tOn = Controls.switchOnTime(m).chosen(0);
        var d0 = m.parameter("D0", "1/d", "First estimate, and the output before tOn").nonNegative().fixed()
                .printed(0.025);
        var w = m.parameter("w", "rad/d", "Frequency of the dither").nonNegative().printed(0.12);
        var a = m.parameter("a", "1/d", "Amplitude of the dither").nonNegative().printed(0.01);
        var wh = m.parameter("wh", "rad/d", "Printed law: corner of the high-pass filter").nonNegative().printed(0.04);
        var k = m.parameter("k", "1/L", "Printed law: gain; our calibrated 1.5 settles before day 600, and 2.5 "
                + "can wash out").nonNegative().printed(0.25);
        var fast = m.parameter("fast", "", "Use the normalised, rate-limited law").bool().chosen(0);
        var whFast = m.parameter("whFast", "rad/d", "Fast law: its wh").nonNegative().chosen(0.12);
        var kn = m.parameter("kn", "1/d2", "Fast law: gain").nonNegative().chosen(0.03);
        var floor = m.parameter("Qfloor", "L/d", "Fast law: least flow that normalises").positive().chosen(0.05);
        var rmax = m.parameter("rmax", "1/d2", "Fast law: limit on the rate of Dhat").nonNegative().chosen(0.003);
        var dMin = m.parameter("Dmin", "1/d", "Fast law: least Dhat").nonNegative().chosen(0.01);
        var dMax = m.parameter("Dmax", "1/d", "Upper limit of D and Dhat").positive().chosen(1);
        m.require(dMin.atMost(dMax), "Dmin must not exceed Dmax");
        var d = m.memory("D", "1/d", "Dilution rate, with dither").nonNegative().nominal(0.1).is(d0.min(dMax));
        var dHat = m.memory("Dhat", "1/d", "Estimate of the best dilution rate").nonNegative().nominal(0.1)
                .is(d0.min(dMax));
        var eta = m.memory("eta", "L/d", "Slow mean of Q").hidden().is(Expr.ZERO);

        var on = Controls.isOn(tOn, period);
        var h = period.over(DAY).named("h");
        var s = when(on, w.times(Component.SAMPLE_TIME.minus(tOn).over(DAY)).sin(), Expr.ZERO).named("s");
        var mean = when(on.and(Component.SAMPLE_TIME.above(0)), eta, q).named("mean");
        var y = q.minus(mean).named("y");
        var rate = when(fast, kn.times(s).times(y).over(mean.max(floor)).clamp(rmax.negate(), rmax),
                k.times(a).times(s).times(y)).named("rate");
        m.update(d, dHat.plus(a.times(s)).clamp(Expr.ZERO, dMax));
        m.update(dHat, dHat.plus(h.times(rate)).clamp(when(fast.and(on), dMin, Expr.ZERO), dMax));
        m.update(eta, mean.plus(Expr.ONE.minus(when(fast, whFast, wh).times(h).negate().exp()).times(y)));
        return m.build();
    }
}
