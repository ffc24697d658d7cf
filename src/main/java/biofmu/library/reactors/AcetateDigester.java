package biofmu.library.reactors;

import biofmu.model.Component;
import biofmu.model.Tank;

/** Simeonov, Noykova and Gyllenberg, eqs 12-14, with C1 = k3 D X1 as their eq. 7 requires. */
public final class AcetateDigester {
    private AcetateDigester() {
    }

    public static Component create() {
        var m = Component.builder("AcetateDigester", "The methanogenic stage alone, for acetate pulses at constant "
                + "D1 and D2 (Simeonov, Noykova and Gyllenberg).").timeUnit("d").experiment("50 d", "0.25 d");
        var d1 = m.input("D1", "1/d", "Dilution rate of the waste feed").nonNegative().chosen(0.0375);
        var d2 = m.input("D2", "1/d", "Dilution rate of the acetate feed").nonNegative().chosen(0.0125);
        var s2In = m.input("S2in", "g/L", "Acetate in the acetate feed").nonNegative().nominal(40).chosen(0);
        var x2 = m.state("X2", "g/L", "Methanogens").nonNegative().printed(0.9948);
        var s2 = m.state("S2", "g/L", "Acetate").nonNegative().nominal(1).chosen(0.2);
        var c1 = m.parameter("C1", "g/(L.d)", "Acetate made by the first stage at equilibrium").nonNegative()
                .note("k3 D X1 at the chosen D1 and D2").derived(0.206157);

        var tank = new Tank(m);
        tank.reaction(c1).produces(s2);
        Methanogenesis.add(m, x2, s2);
        tank.reaction(d2).produces(s2, s2In);
        tank.dilute(d1.plus(d2).named("D")).washOut(x2, s2);
        return m.build();
    }
}
