import static biofmu.model.RateLaws.haldane;
import static biofmu.model.RateLaws.monod;

import biofmu.model.Component;
import biofmu.model.Tank;

/**
 * The biological part of the AM2 model: acidogens with Monod kinetics, methanogens with Haldane kinetics, and biomass
 * that the tank partly retains. Every value is a first guess that we chose; fit them before use.
 */
public class Am2Digester {
    public static Component create() {
        var m = Component.builder("Am2Digester", "Two-stage digester with inhibition by acids and retained biomass "
                + "(the AM2 model, without its carbonate balance)").timeUnit("d").experiment("100 d", "1 d");

        var d = m.input("D", "1/d", "Dilution rate").nonNegative().chosen(0.3);
        var s1In = m.input("S1in", "g/L", "Organic matter in the feed").nonNegative().chosen(10);
        var s2In = m.input("S2in", "mmol/L", "Acids in the feed").nonNegative().chosen(10);
        var x1 = m.state("X1", "g/L", "Acidogens").nonNegative().chosen(0.5);
        var s1 = m.state("S1", "g/L", "Organic matter").nonNegative().chosen(5);
        var x2 = m.state("X2", "g/L", "Methanogens").nonNegative().chosen(0.5);
        var s2 = m.state("S2", "mmol/L", "Volatile fatty acids").nonNegative().chosen(14);
        var mu1max = m.parameter("mu1max", "1/d", "Maximum growth rate of acidogens").positive().chosen(0.2);
        var kS1 = m.parameter("KS1", "g/L", "Half-saturation constant of acidogens").positive().chosen(10);
        var mu2max = m.parameter("mu2max", "1/d", "Maximum growth rate of methanogens").positive().chosen(0.2);
        var kS2 = m.parameter("KS2", "mmol/L", "Half-saturation constant of methanogens").positive().chosen(30);
        var kI2 = m.parameter("KI2", "mmol/L", "Inhibition constant of methanogens").positive().chosen(250);
        var alpha = m.parameter("alpha", "1", "Share of the biomass that moves with the liquid").range(0, 1)
                .chosen(0.2);
        var k1 = m.parameter("k1", "1", "Organic matter used per acidogen formed").positive().chosen(40);
        var k2 = m.parameter("k2", "mmol/g", "Acids made per acidogen formed").positive().chosen(200);
        var k3 = m.parameter("k3", "mmol/g", "Acids used per methanogen formed").positive().chosen(250);
        var k6 = m.parameter("k6", "L2/g", "Biogas per methanogen formed").positive().chosen(30);

        var acidogenesis = monod(mu1max, s1, kS1).named("mu1").times(x1);
        var methanogenesis = haldane(mu2max, s2, kS2, kI2).named("mu2").times(x2);
        var tank = new Tank(m);
        tank.reaction(acidogenesis).produces(x1).consumes(s1, k1).produces(s2, k2);
        tank.reaction(methanogenesis).produces(x2).consumes(s2, k3);
        tank.dilute(d).feed(s1, s1In).feed(s2, s2In);
        tank.dilute(alpha.times(d)).washOut(x1, x2);

        m.output("Q", "L/d", "Biogas flow").nonNegative().is(k6.times(methanogenesis));
        return m.build();
    }
}
