package biofmu.library.reactors;

import static biofmu.model.RateLaws.monod;

import biofmu.model.Component;
import biofmu.model.Tank;

/** Simeonov, Noykova and Gyllenberg, eqs 1-3. */
public final class OneStageDigester {
    private OneStageDigester() {
    }

    public static Component create() {
        var m = Component.builder("OneStageDigester", "Anaerobic digester with one population "
                + "(Simeonov, Noykova and Gyllenberg).").timeUnit("d").experiment("100 d", "0.25 d");
        var d = m.input("D", "1/d", "Dilution rate").nonNegative().printed(0.025);
        var sIn = m.input("Sin", "g/L", "Substrate in the feed").nonNegative()
                .note("from the printed Dsup and Dmax").derived(7.4);
        var x = m.state("X", "g/L", "Biomass").nonNegative().note("equilibrium").chosen(1.078071);
        var s = m.state("S", "g/L", "Substrate").nonNegative().nominal(1).note("equilibrium").chosen(0.176923);
        var mumax = m.parameter("mumax", "1/d", "Maximum growth rate").nonNegative().printed(0.35);
        var kS = m.parameter("kS", "g/L", "Half-saturation constant").positive().printed(2.3);
        var k1 = m.parameter("k1", "1", "Substrate used per biomass formed").positive().printed(6.7);
        var k2 = m.parameter("k2", "L2/g", "Biogas per biomass formed").nonNegative().printed(16.8);

        var growth = monod(mumax, s, kS).named("mu").times(x);
        var tank = new Tank(m);
        tank.reaction(growth).produces(x).consumes(s, k1);
        tank.dilute(d).feed(s, sIn).washOut(x);
        m.output("Q", "L/d", "Biogas flow").nonNegative().is(k2.times(growth));
        return m.build();
    }
}
