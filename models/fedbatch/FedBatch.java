import biofmu.model.Component;
import biofmu.model.Tank;

/** A batch, then a feed once the substrate is used up, and a draw whenever the tank is full. All values are made up. */
public class FedBatch {
    public static Component create() {
        var m = Component.builder("FedBatch", "Repeated fed-batch with Monod growth")
                .timeUnit("h").experiment("100 h", "0.25 h");

        m.input("Ffeed", "L/h", "Flow of the feed pump while it runs").nonNegative().chosen(0.05);
        m.input("Sin", "g/L", "Substrate in the feed").nonNegative().chosen(20);
        m.state("X", "g/L", "Biomass").nonNegative().nominal(5).chosen(0.2);
        m.state("S", "g/L", "Substrate").nonNegative().chosen(10);
        m.state("P", "g/L", "Product").nonNegative().nominal(1).chosen(0);
        m.state("V", "L", "Volume").positive().chosen(1);
        m.memory("feeding", "", "The feed has started").bool().chosen(0);
        m.memory("harvest", "g", "Product drawn").nonNegative().chosen(0);
        m.parameter("mumax", "1/h", "Maximum growth rate").positive().chosen(0.2);
        m.parameter("Ks", "g/L", "Half-saturation constant").positive().chosen(1);
        m.parameter("Y", "1", "Biomass formed per substrate used").positive().chosen(0.5);
        m.parameter("Yp", "1", "Product formed per biomass formed").nonNegative().chosen(0.2);
        m.parameter("kGas", "L/g", "Gas given off per biomass formed").positive().chosen(0.4);
        m.parameter("Slow", "g/L", "Substrate at which the feed starts").positive().chosen(0.5);
        m.parameter("Vmax", "L", "Volume at which the tank is drawn").positive().chosen(2);
        m.parameter("Vmin", "L", "Volume that a draw leaves").positive().chosen(1);
        m.require(m.formula("Vmin < Vmax"), "Vmin must be below Vmax");

        m.let("growth", "monod(mumax, S, Ks)*X");
        m.output("F", "L/h", "Feed").nominal(0.05).is("if feeding then Ffeed else 0");
        m.output("CO2", "L/h", "Gas flow").nominal(0.3).is("kGas*growth*V");
        var tank = new Tank(m);
        tank.reaction("growth").produces("X").produces("P", "Yp").consumes("S", "1/Y");
        tank.fill("F", "V").feed("S", "Sin").washOut("X", "P");

        m.on("S < Slow and not feeding").named("feed starts").set("feeding", 1);
        m.on("V >= Vmax").named("draw").set("V", "Vmin").set("harvest", "harvest + P*(V - Vmin)");
        return m.build();
    }
}
