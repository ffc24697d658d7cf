import biofmu.model.Component;
import biofmu.model.Tank;

/**
 * A sludge digester that also takes industrial waste and grease: first-order breakdown of the feeds to acids, and
 * methanogens with Monod kinetics. The structure is ours, and every value is a first guess that we chose.
 *
 * <p>The alkalinity has no balance: it is there for a filter to track, and enters the analysed acids as a correlation.
 */
public class CoDigester {
    public static Component create() {
        var m = Component.builder("CoDigester", "Co-digestion of sludge, high-strength waste and grease")
                .timeUnit("d").experiment("100 d", "1 d");

        m.input("D", "1/d", "Dilution rate of all feeds").nonNegative().chosen(0.04);
        m.input("sludge", "g/(L.d)", "Load of volatile solids in sludge").nonNegative().chosen(0.7);
        m.input("waste", "g/(L.d)", "Load of volatile solids in waste").nonNegative().chosen(0.7);
        m.input("grease", "1/d", "Dilution rate of grease").nonNegative().chosen(0.01);
        m.state("S1", "mmol/L", "Degradable matter, as the acids it will give").nonNegative().chosen(10);
        m.state("X2", "g/L", "Methanogens").nonNegative().chosen(1);
        m.state("S2", "mmol/L", "Acids open to methanogens").nonNegative().chosen(15);
        m.parameter("Ysludge", "mmol/g", "Acids from sludge").nonNegative().chosen(8);
        m.parameter("Ywaste", "mmol/g", "Acids from waste").nonNegative().chosen(15);
        m.parameter("Ygrease", "mmol/L", "Acids from grease").nonNegative().chosen(200);
        m.parameter("kh", "1/d", "Rate of breakdown").positive().chosen(0.7);
        m.parameter("mu2max", "1/d", "Maximum growth rate of methanogens").positive().chosen(0.05);
        m.parameter("KS2", "mmol/L", "Half-saturation constant of methanogens").positive().chosen(40);
        m.parameter("alpha", "1", "Share of the biomass that moves with the liquid").range(0, 1).chosen(0.2);
        m.parameter("k3", "mmol/g", "Acids used per methanogen formed").positive().chosen(250);
        m.parameter("k6", "L/g", "Biogas per methanogen formed").positive()
                .note("2 mol of gas per mol of acetic acid").chosen(11.2);
        m.parameter("background", "mmol/L", "What the analysis reads without acids").nonNegative().chosen(10);
        m.state("Z", "mmol/L", "Alkalinity, as charge").nonNegative().chosen(90);
        m.parameter("kZ", "1", "Rise of the analysed acids with the alkalinity").chosen(0);
        m.parameter("Zref", "mmol/L", "Alkalinity at which it adds nothing to them").nonNegative().chosen(105);

        m.let("mu2", "monod(mu2max, S2, KS2)");
        var tank = new Tank(m);
        tank.reaction("Ysludge*sludge + Ywaste*waste + Ygrease*grease").produces("S1");
        tank.reaction("kh*S1").consumes("S1").produces("S2");
        tank.reaction("mu2*X2").produces("X2").consumes("S2", "k3");
        tank.dilute("D").washOut("S1", "S2");
        tank.dilute("alpha*D").washOut("X2");
        m.rate("Z", "0");

        m.output("Q", "1/d", "Biogas flow per volume of liquid").nonNegative().is("k6*(mu2*X2)");
        m.output("VFA", "mmol/L", "Volatile fatty acids as analysed").nonNegative().nominal(20)
                .is("S2 + background + kZ*(Z - Zref)");
        return m.build();
    }
}
