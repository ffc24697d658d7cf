package biofmu.library;

import biofmu.model.Component;
import biofmu.model.ComponentBuilder;

/** The fed-batch of Seborg et al., repeated: at V >= Vmax it is drawn down to Vmin, nine times in 200 h. */
public final class FedBatches {
    private FedBatches() {
    }

    public static Component withEvent() {
        ComponentBuilder m = fedBatch();
        m.on("V >= Vmax").named("draw").set("V", "Vmin").set("harvest", "harvest + P*(V - Vmin)")
                .set("draws", "draws + 1");
        return m.build();
    }

    public static Component polled() {
        ComponentBuilder m = fedBatch();
        m.sampled("0.1 h");
        m.update("V", "if V >= Vmax then Vmin else V");
        m.update("harvest", "if V >= Vmax then harvest + P*(V - Vmin) else harvest");
        m.update("draws", "if V >= Vmax then draws + 1 else draws");
        return m.build();
    }

    /** Half of the broth is exchanged for medium when it is dense, so that the concentrations jump. */
    public static Component exchanged() {
        ComponentBuilder m = fedBatch();
        m.on("X >= Vmax*2").named("exchange").set("X", "X*Vmin/2").set("S", "(S + 10)/2").set("P", "P/2")
                .set("harvest", "harvest + P*V/2").set("draws", "draws + 1");
        return m.build();
    }

    private static ComponentBuilder fedBatch() {
        var m = Component.builder("DrawFill", "Repeated fed-batch").timeUnit("h").experiment("200 h", "0.1 h");
        m.input("F", "L/h", "Feed").nonNegative().chosen(0.047);
        m.state("X", "g/L", "Biomass").nonNegative().nominal(5).printed(0.05);
        m.state("S", "g/L", "Substrate").nonNegative().printed(10);
        m.state("P", "g/L", "Product").nonNegative().nominal(1).printed(0);
        m.state("V", "L", "Volume").positive().printed(1);
        m.memory("harvest", "g", "Product drawn").chosen(0);
        m.memory("draws", "", "Draws so far").integer().chosen(0);
        m.parameter("mumax", "1/h", "Fastest growth").positive().printed(0.2);
        m.parameter("Ks", "g/L", "Saturation").positive().printed(1);
        m.parameter("Vmax", "L", "Draw level").positive().chosen(2);
        m.parameter("Vmin", "L", "Level left").positive().chosen(1);
        m.let("r", "mumax*S/(Ks + S)*X");
        m.rate("X", "r - F/V*X");
        m.rate("S", "F/V*(10 - S) - r/0.5");
        m.rate("P", "0.2*r - F/V*P");
        m.rate("V", "F");
        return m;
    }
}
