package biofmu.library.reactors;

import static biofmu.library.reactors.Methanogenesis.CUSTOMARY;
import static biofmu.model.RateLaws.monod;

import biofmu.model.Component;
import biofmu.model.Tank;

/** Simeonov, Noykova and Gyllenberg, eqs 4-9. */
public final class TwoStageDigester {
    private TwoStageDigester() {
    }

    public static Component create() {
        var m = Component.builder("TwoStageDigester", "Anaerobic digester with acidogens and methanogens "
                + "(Simeonov, Noykova and Gyllenberg).").timeUnit("d").experiment("100 d", "0.25 d");
        var d1 = m.input("D1", "1/d", "Dilution rate of the waste feed").nonNegative().printed(0.025);
        var d2 = m.input("D2", "1/d", "Dilution rate of the acetate feed").nonNegative().nominal(0.01).chosen(0);
        var s1In = m.input("S1in", "g/L", "Substrate in the waste feed").nonNegative().printed(7.5);
        var s2In = m.input("S2in", "g/L", "Acetate in the acetate feed").nonNegative().nominal(25).chosen(0);
        var x1 = m.state("X1", "g/L", "Acidogens").nonNegative().nominal(1).note("equilibrium").chosen(1.113006);
        var s1 = m.state("S1", "g/L", "Substrate").nonNegative().nominal(0.5).note("equilibrium").chosen(0.042857);
        var x2 = m.state("X2", "g/L", "Methanogens").nonNegative().nominal(1).note("equilibrium").chosen(0.988779);
        var s2 = m.state("S2", "g/L", "Acetate").nonNegative().nominal(1).note("equilibrium").chosen(0.094115);
        var mu1max = m.parameter("mu1max", "1/d", "Maximum growth rate of acidogens").nonNegative()
                .note(CUSTOMARY).derived(0.2);
        var kS1 = m.parameter("kS1", "g/L", "Half-saturation constant of acidogens").positive()
                .note(CUSTOMARY).derived(0.3);
        var k1 = m.parameter("k1", "1", "Substrate used per acidogen formed").positive().note(CUSTOMARY).derived(6.7);
        var k3 = m.parameter("k3", "1", "Acetate made per acidogen formed").nonNegative().note(CUSTOMARY).derived(5);

        var tank = new Tank(m);
        tank.reaction(monod(mu1max, s1, kS1).named("mu1").times(x1)).produces(x1).consumes(s1, k1).produces(s2, k3);
        Methanogenesis.add(m, x2, s2);
        tank.reaction(d1).produces(s1, s1In);
        tank.reaction(d2).produces(s2, s2In);
        tank.dilute(d1.plus(d2).named("D")).washOut(x1, s1, x2, s2);
        return m.build();
    }
}
