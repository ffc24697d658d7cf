package biofmu.library.reactors;

import biofmu.expr.Expr;
import biofmu.model.Component;
import biofmu.model.Tank;

/** The whey digester with a charge balance and a NaOH pump. The paper says only that base is dosed on and off. */
public final class WheyDosedDigester {
    private static final double NEUTRALISED = 160.986398;

    private WheyDosedDigester() {
    }

    public static Component create() {
        var m = Component.builder("WheyDosedDigester", "The whey digester with its pH from a charge balance, and a "
                + "NaOH pump; both are our additions." + WheyKinetics.CAVEAT).experiment("120 h", "0.01 h");
        var pump = m.input("pump", "1", "NaOH pump, from off to fully on").range(0, 1).chosen(0);
        var whey = new WheyKinetics(m);
        var z = m.state("Z", "mmol/L", "Net strong cations").note("gives pH 7.5 at the start").derived(NEUTRALISED);
        var z0 = m.parameter("Z0", "mmol/L", "Net strong cations in the feed").note("gives pH 7.5")
                .derived(NEUTRALISED);
        var dose = m.parameter("doseRate", "mmol/(L.h)", "NaOH added with the pump on").nonNegative().chosen(20);
        var pKa = m.parameter("pKa", "1", "pKa of the acids").range(0, 14).chosen(4.76);
        var pKb = m.parameter("pKb", "1", "pKa of the buffer").range(0, 14).chosen(7.2);
        var buffer = m.parameter("Cb", "mmol/L", "Buffer").nonNegative().chosen(100);

        var p = Expr.symbol("p");
        var anions = whey.acids().over(tenTo(pKa.minus(p)).plus(1)).plus(buffer.over(tenTo(pKb.minus(p)).plus(1)))
                .plus(tenTo(p.minus(14)).minus(tenTo(p.negate())).times(1000));
        // Wider than 0 to 14, which a pump that sticks on leaves after two days.
        whey.react(m.output("pH", "1", "pH of the liquid").range(-2, 16).nominal(7)
                .is(Expr.root(anions.minus(z), p, -2, 16)));
        var tank = new Tank(m);
        tank.reaction(pump.clamp(0, 1)).produces(z, dose);
        tank.dilute(whey.dilution()).feed(z, z0);
        return m.build();
    }

    private static Expr tenTo(Expr exponent) {
        return Expr.constant(10).pow(exponent);
    }
}
