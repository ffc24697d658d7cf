package biofmu.rig;

import biofmu.model.Component;
import biofmu.scenario.Scenario;

final class Plants {
    private Plants() {
    }

    /** level' = flow, in steps of 10 s. Holding registers: flow 0, lid 2, gear 4, valve 6. */
    static Scenario tank() {
        var m = Component.builder("Tank", "Integrates its inflow.").timeUnit("s").experiment("20 s", "10 s");
        var valve = m.input("valve", "", "Open").bool().chosen(1);
        var flow = m.input("flow", "L/s", "Inflow").nonNegative().chosen(1);
        var lid = m.input("lid", "", "Opening").range(0, 0.3).chosen(0.25);
        var gear = m.input("gear", "", "Gear").integer().chosen(-2);
        m.rate(m.state("level", "L", "Content").chosen(0), flow);
        m.output("echo", "", "The other inputs").is(valve.plus(lid).plus(gear));
        return Scenario.of(m.build());
    }

    /** x' = gain x^2 from x = 1, which has no solution beyond 1 / gain seconds. */
    static Scenario runaway() {
        var m = Component.builder("Runaway", "Blows up.").timeUnit("s").experiment("20 s", "10 s");
        var gain = m.input("gain", "", "Gain").chosen(0);
        var x = m.state("x", "", "State").chosen(1);
        m.rate(x, gain.times(x).times(x));
        return Scenario.of(m.build());
    }
}
