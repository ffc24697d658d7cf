package biofmu.library.reactors;

import static biofmu.model.RateLaws.monod;

import biofmu.model.Component;
import biofmu.model.Tank;

/** Fallah Ramezani and Fakhroleslam, eqs 1-4. */
public final class HydrogenReactor {
    private HydrogenReactor() {
    }

    public static Component create() {
        var m = Component.builder("HydrogenReactor", "Continuous bio-hydrogen reactor with Monod growth "
                + "(Fallah Ramezani and Fakhroleslam).").timeUnit("h").experiment("250 h", "0.05 h");
        var d = m.input("D", "1/h", "Dilution rate").nonNegative().note("to the paper's 2921 mL").calibrated(0.035);
        var sIn = m.input("Sin", "g/L", "Substrate in the feed").nonNegative().printed(10);
        var s = m.state("S", "g/L", "Substrate").nonNegative().printed(4.5);
        var x = m.state("X", "g/L", "Biomass").nonNegative().nominal(5).chosen(0.1);
        var h2 = m.state("H2", "mL", "Hydrogen held in the reactor, which the flow washes out")
                .nonNegative().nominal(1000).printed(0.05);
        var formed = m.state("H2cum", "mL", "All hydrogen formed; not in the paper")
                .nonNegative().nominal(1000).chosen(0);
        var mumax = m.parameter("mumax", "1/h", "Maximum growth rate").nonNegative().printed(0.4);
        var ks = m.parameter("Ks", "g/L", "Half-saturation constant").positive().printed(10);
        var yxs = m.parameter("Yxs", "1", "Biomass formed per substrate used").positive().printed(0.7);
        var gamma = m.parameter("gamma", "mL.L/g", "Hydrogen formed with growth").nonNegative().printed(5);
        var delta = m.parameter("delta", "mL.L/(g.h)", "Hydrogen formed without growth").nonNegative().printed(16);

        var mu = monod(mumax, s, ks).named("mu");
        var tank = new Tank(m);
        tank.reaction(mu.times(x).named("growth")).produces(x).consumes(s, yxs.inverse());
        tank.reaction(gamma.times(mu).plus(delta).times(x).named("production")).produces(h2).produces(formed);
        tank.dilute(d).feed(s, sIn).washOut(x, h2);
        return m.build();
    }
}
