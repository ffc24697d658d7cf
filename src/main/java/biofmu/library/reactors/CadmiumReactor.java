package biofmu.library.reactors;

import static biofmu.model.RateLaws.haldane;
import static biofmu.model.RateLaws.levenspiel;
import static biofmu.model.RateLaws.monod;

import biofmu.expr.Expr;
import biofmu.model.Component;
import biofmu.model.ComponentBuilder;
import biofmu.model.Declaration;
import biofmu.model.Tank;

/** Velazquez-Sanchez et al., eqs 1-8, with the corrections listed in models/cadmium. */
public final class CadmiumReactor {
    private static final String LEVENSPIEL = "in the abstract of Figueroa, Aguilar and Neria (2013), for another "
            + "model of the same strain";
    private static final String AT_SET_POINT = " at D = 0.02 1/h";

    private final ComponentBuilder m = Component.builder("CadmiumReactor", "Cadmium removal by sulfate reducers "
            + "(structure of Velazquez-Sanchez et al.). The kinetics are ours: a benchmark, not a validated model.")
            .timeUnit("h").experiment("300 h", "0.05 h");
    private final Tank tank = new Tank(m);
    private final Expr d = m.input("D", "1/h", "Dilution rate").nonNegative().chosen(0.045);
    private final Expr lactateIn = m.input("lactateIn", "mg/L", "Lactate in the feed").nonNegative().chosen(4250);
    private final Expr sulfateIn = m.input("sulfateIn", "mg/L", "Sulfate in the feed").nonNegative().chosen(6000);
    private final Expr cadmiumIn = m.input("cadmiumIn", "mg/L", "Cadmium in the feed").nonNegative().chosen(170);
    private final Expr lactate = species("lactate", "Lactate").printed(4250);
    private final Expr acetate = species("acetate", "Acetate").nominal(1000).printed(5);
    private final Expr sulfate = species("sulfate", "Sulfate").printed(6000);
    private final Expr sulfide = species("sulfide", "Sulfide").nominal(400).printed(15);
    private final Expr biomass = species("biomass", "Suspended biomass").nominal(100).printed(50);
    private final Expr biofilm = species("biofilm", "Biofilm").nominal(50).printed(0.5);
    private final Expr liquid = species("cadmiumLiquid", "Cadmium in the liquid").nominal(1).printed(170);
    private final Expr bound = species("cadmiumBiofilm", "Cadmium in the biofilm").nominal(170).printed(0);

    private CadmiumReactor() {
    }

    public static Component create() {
        var reactor = new CadmiumReactor();
        reactor.growth();
        reactor.lactateOxidation();
        reactor.biofilmGrowth();
        reactor.cadmiumUptake();
        reactor.flow();
        return reactor.m.build();
    }

    // The rates read max(state, 0), but the flow reads the states as they are, which keeps cadmium conserved.
    private void flow() {
        tank.dilute(d).feed(lactate, lactateIn).feed(sulfate, sulfateIn).feed(liquid, cadmiumIn)
                .washOut(acetate, sulfide, biomass, biofilm, bound);
    }

    private void growth() {
        var muMax = constant("muMax", "1/h", "Maximum growth rate").note(LEVENSPIEL).printed(0.36);
        var kS = scale("kS", "Half-saturation constant for sulfate").note(LEVENSPIEL).printed(6559);
        var kP = scale("kP", "Sulfide that stops growth").note(LEVENSPIEL).printed(610);
        var alpha = constant("alpha", "1", "Exponent of inhibition by sulfide").note(LEVENSPIEL).printed(0.89);
        var kd = constant("kd", "1/h", "Death rate").note("to 400 mg/L sulfide" + AT_SET_POINT).calibrated(0.02);
        var lactateRef = scale("lactateRef", "Lactate at which its factors are 1").chosen(4250);
        var epsilon = constant("epsilon", "1", "Exponent of lactate in sulfate reduction").chosen(0.2);
        var rho = constant("rho", "1", "Exponent of lactate in growth").chosen(1);
        var kCdTox = scale("kCdTox", "Cadmium that stops growth").chosen(250);
        var beta = constant("beta", "1", "Exponent of inhibition by cadmium").chosen(0.5);
        var ySulfate = m.parameter("ySulfate", "1", "Biomass per sulfate reduced").positive().chosen(0.25);
        var ySulfide = m.parameter("ySulfide", "1", "Biomass per sulfide formed").positive().chosen(0.705);

        var mu = monod(muMax, sulfate.max(0), kS).times(levenspiel(sulfide.max(0), kP, alpha)).named("mu");
        var ell = lactate.max(0).over(lactateRef).named("ell");
        tank.reaction(mu.times(biomass.max(0)).times(ell.positivePow(epsilon)).named("rS"))
                .consumes(sulfate, ySulfate.inverse()).produces(sulfide, ySulfide.inverse());
        tank.reaction(mu.times(levenspiel(liquid.max(0), kCdTox, beta)).minus(kd).times(biomass.max(0))
                .times(ell.positivePow(rho)).named("rX")).produces(biomass);
    }

    private void lactateOxidation() {
        var kLa = constant("kLA", "1/h", "Maximum rate of lactate use")
                .note("to 2 mol lactate per mol sulfide" + AT_SET_POINT).calibrated(0.265);
        var kAce = scale("kAce", "Inhibition of lactate use by acetate").chosen(500);
        var kLac = scale("kLac", "Half-saturation constant for lactate; its unit is raised to theta").chosen(1000);
        var theta = constant("theta", "1", "Moser exponent of lactate").chosen(1);
        var limit = kLa.times(kAce).over(kAce.plus(acetate.max(0)));
        tank.reaction(monod(limit, lactate.max(0).positivePow(theta), kLac).times(biomass.max(0)).named("rL"))
                .consumes(lactate, constant("yLactate", "1", "Yield of lactate use").chosen(8))
                .produces(acetate, constant("yAcetate", "1", "Yield of acetate formation").chosen(5.3));
    }

    private void biofilmGrowth() {
        var kBio = constant("kBio", "L/(mg.h)", "Rate constant of biofilm growth").chosen(1e-5);
        var limit = scale("biofilmMax", "Largest biofilm").chosen(100);
        var betaB = constant("betaB", "1", "Exponent of the biofilm's limit").chosen(1);
        tank.reaction(kBio.times(levenspiel(biofilm.max(0), limit, betaB)).times(biomass.max(0)).times(lactate.max(0))
                .named("rB")).produces(biofilm);
    }

    private void cadmiumUptake() {
        var kCd = constant("kCd", "L/(mg.h)", "Rate constant of cadmium uptake")
                .note("to 0.045 mg/L liquid cadmium" + AT_SET_POINT).calibrated(0.042);
        var capacity = scale("cdCapacity", "Most cadmium that the biofilm holds").chosen(250);
        var chi = constant("chi", "1", "Exponent of the capacity limit").chosen(1);
        var k1 = scale("k1", "Half-saturation constant for cadmium").chosen(1);
        var k2 = scale("k2", "Inhibition of uptake by cadmium").chosen(20);
        tank.reaction(haldane(kCd.times(levenspiel(bound.max(0), capacity, chi)), liquid.max(0), k1, k2)
                .times(biomass.max(0)).times(biofilm.max(0)).named("rCd")).consumes(liquid).produces(bound);
    }

    private Declaration species(String name, String meaning) {
        return m.state(name, "mg/L", meaning).nonNegative();
    }

    private Declaration constant(String name, String unit, String meaning) {
        return m.parameter(name, unit, meaning).nonNegative();
    }

    private Declaration scale(String name, String meaning) {
        return m.parameter(name, "mg/L", meaning).positive();
    }
}
