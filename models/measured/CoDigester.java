import static biofmu.model.RateLaws.monod;

import biofmu.model.Component;
import biofmu.model.Tank;

/**
 * A sludge digester that also takes industrial waste and grease: first-order breakdown of the feeds to acids, and
 * methanogens with Monod kinetics. The structure is ours, and every value is a first guess that we chose.
 */
public class CoDigester {
    public static Component create() {
        var m = Component.builder("CoDigester", "Co-digestion of sludge, high-strength waste and grease")
                .timeUnit("d").experiment("100 d", "1 d");

        var d = m.input("D", "1/d", "Dilution rate of all feeds").nonNegative().chosen(0.04);
        var sludge = m.input("sludge", "g/(L.d)", "Load of volatile solids in sludge").nonNegative().chosen(0.7);
        var waste = m.input("waste", "g/(L.d)", "Load of volatile solids in waste").nonNegative().chosen(0.7);
        var grease = m.input("grease", "1/d", "Dilution rate of grease").nonNegative().chosen(0.01);
        var s1 = m.state("S1", "mmol/L", "Degradable matter, as the acids it will give").nonNegative().chosen(10);
        var x2 = m.state("X2", "g/L", "Methanogens").nonNegative().chosen(1);
        var s2 = m.state("S2", "mmol/L", "Acids open to methanogens").nonNegative().chosen(15);
        var ySludge = m.parameter("Ysludge", "mmol/g", "Acids from sludge").nonNegative().chosen(8);
        var yWaste = m.parameter("Ywaste", "mmol/g", "Acids from waste").nonNegative().chosen(15);
        var yGrease = m.parameter("Ygrease", "mmol/L", "Acids from grease").nonNegative().chosen(200);
        var kh = m.parameter("kh", "1/d", "Rate of breakdown").positive().chosen(0.7);
        var mu2max = m.parameter("mu2max", "1/d", "Maximum growth rate of methanogens").positive().chosen(0.05);
        var kS2 = m.parameter("KS2", "mmol/L", "Half-saturation constant of methanogens").positive().chosen(40);
        var alpha = m.parameter("alpha", "1", "Share of the biomass that moves with the liquid").range(0, 1)
                .chosen(0.2);
        var k3 = m.parameter("k3", "mmol/g", "Acids used per methanogen formed").positive().chosen(250);
        var k6 = m.parameter("k6", "L/g", "Biogas per methanogen formed").positive()
                .note("2 mol of gas per mol of acetic acid").chosen(11.2);
        var base = m.parameter("background", "mmol/L", "What the analysis reads without acids").nonNegative()
                .chosen(10);

        var growth = monod(mu2max, s2, kS2).named("mu2").times(x2);
        var tank = new Tank(m);
        tank.reaction(ySludge.times(sludge).plus(yWaste.times(waste)).plus(yGrease.times(grease))).produces(s1);
        tank.reaction(kh.times(s1)).consumes(s1).produces(s2);
        tank.reaction(growth).produces(x2).consumes(s2, k3);
        tank.dilute(d).washOut(s1, s2);
        tank.dilute(alpha.times(d)).washOut(x2);

        m.output("Q", "1/d", "Biogas flow per volume of liquid").nonNegative().is(k6.times(growth));
        m.output("VFA", "mmol/L", "Volatile fatty acids as analysed").nonNegative().nominal(20).is(s2.plus(base));
        return m.build();
    }
}
