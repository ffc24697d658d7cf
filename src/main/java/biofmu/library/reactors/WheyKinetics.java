package biofmu.library.reactors;

import static biofmu.model.RateLaws.cardinalPh;
import static biofmu.model.RateLaws.cardinalTemperature;
import static biofmu.model.RateLaws.haldane;
import static biofmu.model.RateLaws.monod;

import biofmu.expr.Expr;
import biofmu.model.ComponentBuilder;
import biofmu.model.Declaration;
import biofmu.model.Tank;

/**
 * Flores-Mejia et al. (2021), eq. 1, for both whey digesters. The paper prints 100 for every parameter, so the
 * kinetics are ours, as are the flow, the inhibition factor and the outputs.
 */
final class WheyKinetics {
    static final String CAVEAT = " The kinetics are our calibration, not the paper's.";
    private static final String BATCH = "to four printed facts of the 120 h batch";
    private static final String BALANCE = "conserves COD";

    private final ComponentBuilder m;
    private final Expr temperature;
    private final Expr dilution;
    private final Expr s1;
    private final Expr s2;
    private final Expr xh;
    private final Expr xa;
    private final Expr xm;
    private final Expr acids;
    private final Expr methane;

    /** Declares the inputs T and D, and the states. */
    WheyKinetics(ComponentBuilder model) {
        m = model.timeUnit("h");
        temperature = m.input("T", "degC", "Temperature").range(0, 100).printed(40);
        dilution = m.input("D", "1/h", "Dilution rate; 0 is the paper's batch").nonNegative().nominal(0.01).printed(0);
        s1 = m.state("S1", "gCOD/L", "Slowly degradable substrate").nonNegative().nominal(20).printed(20.3342);
        s2 = m.state("S2", "gCOD/L", "Readily degradable substrate").nonNegative().nominal(40).printed(36.1908);
        xh = m.state("Xh", "gCOD/L", "Hydrolytic biomass").nonNegative().nominal(4).printed(0.9969);
        xa = m.state("Xa", "gCOD/L", "Acidogenic biomass").nonNegative().nominal(20).printed(1.047);
        xm = m.state("Xm", "gCOD/L", "Methanogenic biomass").nonNegative().nominal(0.35).printed(0.3287);
        acids = m.state("A", "mmol/L", "Volatile fatty acids, as acetic acid").nonNegative().nominal(600)
                .printed(94.5439);
        methane = m.state("CH4", "mmol/L", "Cumulative methane per litre of liquid").nonNegative().nominal(15)
                .printed(0);
    }

    Expr acids() {
        return acids;
    }

    Expr dilution() {
        return dilution;
    }

    /** Declares the parameters, the balances and the outputs. */
    void react(Expr ph) {
        var kh = m.parameter("Kh", "L/(gCOD.h)", "Hydrolysis constant").nonNegative().note(BATCH).calibrated(0.00188);
        var muA = rate("mu_amax", "Maximum growth rate of acidogens").note(BATCH).calibrated(0.0256);
        var muM = rate("mu_mmax", "Maximum growth rate of methanogens").note(BATCH).calibrated(0.0059);
        var ks2 = m.parameter("KS2", "gCOD/L", "Half-saturation constant of acidogens").positive().chosen(1);
        var ka = m.parameter("KA", "mmol/L", "Half-saturation constant of methanogens").positive().chosen(10);
        var ki = m.parameter("KI", "mmol/L", "Inhibition of methanogens by acids").positive().chosen(50);
        var inhibition = inhibition(ph);
        var rh = kh.times(s1.max(0)).times(xh.max(0)).named("rh");
        var ra = monod(muA, s2.max(0), ks2).times(inhibition).times(xa.max(0)).named("ra");
        var rm = haldane(muM, acids.max(0), ka, ki).times(inhibition).times(xm.max(0)).named("rm");

        var tank = new Tank(m);
        tank.reaction(rh).produces(xh)
                .consumes(s1, ratio("Y_XhS1", "1", "Hydrolytic biomass per S1").chosen(0.16).inverse())
                .produces(s2, ratio("Y_S2Xh", "1", "S2 per hydrolytic biomass").note(BALANCE).chosen(5.25));
        tank.reaction(ra).produces(xa)
                .consumes(s2, ratio("Y_XaS2", "1", "Acidogens per S2").note(BATCH).calibrated(0.35).inverse())
                .produces(acids, ratio("Y_AXa", "mmol/gCOD", "Acids per acidogen").note(BALANCE).chosen(29.017857));
        tank.reaction(rm).produces(xm)
                .consumes(acids, ratio("Y_XmA", "gCOD/mmol", "Methanogens per acid").chosen(0.0032).inverse())
                .produces(methane,
                        ratio("Y_CH4Xm", "mmol/gCOD", "Methane per methanogen").note(BALANCE).chosen(296.875));
        tank.reaction(xh).consumes(xh, rate("Kdh", "Decay rate of hydrolytic biomass").chosen(0.001));
        tank.reaction(xa).consumes(xa, rate("Kda", "Decay rate of acidogens").chosen(0.001));
        tank.reaction(xm).consumes(xm, rate("Kdm", "Decay rate of methanogens").chosen(0.0008));
        tank.dilute(dilution).washOut(xh, xa, xm)
                .feed(s1, m.parameter("S1_in", "gCOD/L", "S1 in the feed").nonNegative().chosen(20.3342))
                .feed(s2, m.parameter("S2_in", "gCOD/L", "S2 in the feed").nonNegative().chosen(36.1908))
                .feed(acids, m.parameter("A_in", "mmol/L", "Acids in the feed").nonNegative().chosen(94.5439));

        var volume = m.parameter("V", "L", "Liquid volume").positive().printed(5.1);
        var fraction = m.parameter("f_CH4", "1", "Mole fraction of methane in the biogas").range(0.001, 1).chosen(0.5);
        // Acetic acid has 0.064 gCOD/mmol and 0.060052 g/mmol; an ideal gas takes 22.414 mL/mmol.
        m.output("COD", "gCOD/L", "Chemical oxygen demand, without biomass").nonNegative().nominal(60)
                .is(s1.plus(s2).plus(acids.times(0.064)));
        m.output("VFA", "g/L", "Volatile fatty acids").nonNegative().nominal(35).is(acids.times(0.060052));
        m.output("biogas", "mL", "Cumulative biogas at 0 degC and 1 atm").nonNegative().nominal(3400)
                .is(volume.times(22.414).times(methane).over(fraction));
    }

    private Expr inhibition(Expr ph) {
        var phMin = m.parameter("pH_min", "1", "Lowest pH with growth").range(0, 14).chosen(4.5);
        var phOpt = m.parameter("pH_opt", "1", "Best pH").range(0, 14).chosen(7.5);
        var phMax = m.parameter("pH_max", "1", "Highest pH with growth").range(0, 14).chosen(9.5);
        var tMin = m.parameter("T_min", "degC", "Lowest temperature with growth").range(-20, 130).chosen(10);
        var tOpt = m.parameter("T_opt", "degC", "Best temperature").range(-20, 130).chosen(40);
        var tMax = m.parameter("T_max", "degC", "Highest temperature with growth").range(-20, 130).chosen(50);
        m.require(phMin.below(phOpt).and(phOpt.below(phMax)), "pH_opt must lie between pH_min and pH_max");
        m.require(tMin.plus(tMax).atMost(tOpt.times(2)).and(tOpt.below(tMax)),
                "T_opt must lie in the upper half of T_min to T_max, or the temperature factor has a pole");
        return cardinalPh(ph, phMin, phOpt, phMax).named("IpH")
                .times(cardinalTemperature(temperature, tMin, tOpt, tMax).named("IT")).named("inhibition");
    }

    private Declaration rate(String name, String meaning) {
        return m.parameter(name, "1/h", meaning).nonNegative();
    }

    private Declaration ratio(String name, String unit, String meaning) {
        return m.parameter(name, unit, "Yield: " + meaning).positive();
    }
}
