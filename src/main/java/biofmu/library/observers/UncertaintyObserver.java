package biofmu.library.observers;

import biofmu.model.Component;

/** Velazquez-Sanchez et al., eqs 14-16, on the sulfide balance alone and with order m = 2. */
public final class UncertaintyObserver {
    private UncertaintyObserver() {
    }

    public static Component create() {
        var m = Component.builder("UncertaintyObserver", "Estimates the unknown production rate w in y' = w - D y, "
                + "with polynomial injection (Velazquez-Sanchez et al.). The gains are ours.")
                .timeUnit("h").experiment("300 h", "0.05 h");
        var y = m.input("y", "mg/L", "Measured sulfide").nominal(400).printed(15);
        var d = m.input("D", "1/h", "Dilution rate that the plant gets").nonNegative().chosen(0.045);
        var yHat = m.state("yHat", "mg/L", "Estimate of y").nominal(400).printed(15);
        var wHat = m.state("wHat", "mg/(L.h)", "Estimate of the production rate").nominal(10).chosen(0);
        var k1 = m.parameter("K1", "1/h", "Linear gain of yHat").positive().chosen(4);
        var k2 = m.parameter("K2", "L2/(mg2.h)", "Cubic gain of yHat").nonNegative().chosen(0.04);
        var kw1 = m.parameter("Kw1", "1/h2", "Linear gain of wHat").positive().chosen(4);
        var kw2 = m.parameter("Kw2", "L2/(mg2.h2)", "Cubic gain of wHat").nonNegative().chosen(0.04);
        var floor = m.parameter("yFloor", "mg/L", "Least y used in the input gain").positive().chosen(1);
        var lip = m.parameter("Lip", "1/h", "Lipschitz constant of w in the Riccati condition").nonNegative()
                .note("about twice the largest slope in the closed loop").chosen(0.1);
        var r = m.parameter("r", "1", "Margin in the Riccati condition").positive().chosen(1);

        // Eq. 16 is scalar here: Lip^2 p^2 - 2 K1 p + 1 + r = 0 must have a positive root.
        var discriminant = k1.squared().minus(lip.squared().times(r.plus(1)));
        m.require(discriminant.atLeast(0), "the Riccati condition has no solution: K1 must be at least "
                + "Lip * sqrt(1 + r)");
        m.output("p", "h", "Smaller root of the Riccati condition").nonNegative().hidden()
                .is(r.plus(1).over(k1.plus(discriminant.max(0).sqrt())));

        var error = y.minus(yHat).named("error");
        m.rate(yHat, wHat.minus(y.max(floor).times(d)).plus(k1.times(error)).plus(k2.times(error.pow(3))));
        m.rate(wHat, kw1.times(error).plus(kw2.times(error.pow(3))));
        return m.build();
    }
}
