package biofmu.library.reactors;

import static biofmu.model.RateLaws.monod;

import biofmu.expr.Expr;
import biofmu.model.ComponentBuilder;
import biofmu.model.Tank;

/** The second stage of Simeonov, Noykova and Gyllenberg, which the two-stage and the acetate digester share. */
final class Methanogenesis {
    static final String CUSTOMARY = "a customary value that gives the printed steady states";

    private Methanogenesis() {
    }

    /** Declares the stage's parameters and the output Q, and adds the growth of X2 on S2 to the tank. */
    static void add(ComponentBuilder m, Expr x2, Expr s2) {
        var mu2max = m.parameter("mu2max", "1/d", "Maximum growth rate of methanogens").nonNegative().printed(0.2561);
        var kS2 = m.parameter("kS2", "g/L", "Half-saturation constant of methanogens").positive()
                .note(CUSTOMARY).derived(0.87);
        var k2 = m.parameter("k2", "1", "Acetate used per methanogen formed").positive().printed(5.533);
        var k4 = m.parameter("k4", "L2/g", "Biogas per methanogen formed").nonNegative().note(CUSTOMARY).derived(4.35);

        var growth = monod(mu2max, s2, kS2).named("mu2").times(x2);
        new Tank(m).reaction(growth).produces(x2).consumes(s2, k2);
        m.output("Q", "L/d", "Biogas flow").nonNegative().nominal(0.5).is(k4.times(growth));
    }
}
