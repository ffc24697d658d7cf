import static biofmu.model.RateLaws.haldane;

import biofmu.model.Component;
import biofmu.model.Tank;

/** A chemostat whose substrate inhibits growth. All values are made up for this example. */
public class MyReactor {
    public static Component create() {
        var m = Component.builder("MyReactor", "Chemostat with substrate inhibition")
                .timeUnit("h").experiment("100 h", "0.1 h");

        var d = m.input("D", "1/h", "Dilution rate").nonNegative().chosen(0.1);
        var sIn = m.input("Sin", "g/L", "Substrate in the feed").nonNegative().chosen(10);
        var s = m.state("S", "g/L", "Substrate").nonNegative().chosen(2);
        var x = m.state("X", "g/L", "Biomass").nonNegative().chosen(3);
        var mumax = m.parameter("mumax", "1/h", "Maximum growth rate").positive().chosen(0.5);
        var ks = m.parameter("Ks", "g/L", "Half-saturation constant").positive().chosen(2);
        var ki = m.parameter("Ki", "g/L", "Inhibition constant").positive().chosen(30);
        var y = m.parameter("Y", "1", "Biomass formed per substrate used").positive().chosen(0.5);
        var gas = m.parameter("kGas", "L/g", "Gas given off per biomass formed").positive().chosen(0.4);

        var growth = haldane(mumax, s, ks, ki).named("mu").times(x);
        var tank = new Tank(m);
        tank.reaction(growth).produces(x).consumes(s, y.inverse());
        tank.dilute(d).feed(s, sIn).washOut(x);

        m.output("CO2", "1/h", "Gas flow per volume of liquid").nominal(0.2).is(gas.times(growth));
        return m.build();
    }
}
