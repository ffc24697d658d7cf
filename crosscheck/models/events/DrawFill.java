import biofmu.model.Component;

/** A fed-batch that is drawn down whenever it is full. A short lag of the probe makes it stiff. */
public class DrawFill {
    public static Component create() {
        var m = Component.builder("DrawFill", "Repeated fed-batch").timeUnit("h").experiment("200 h", "0.1 h");
        m.input("F", "L/h", "Feed").nonNegative().chosen(0.047);
        m.parameter("Vmax", "L", "Draw level").positive().chosen(2);
        m.parameter("Vmin", "L", "Level left").positive().chosen(1);
        m.parameter("lag", "h", "Lag of the probe").positive().chosen(1);
        m.state("X", "g/L", "Biomass").nonNegative().nominal(5).chosen(0.05);
        m.state("S", "g/L", "Substrate").nonNegative().chosen(10);
        m.state("P", "g/L", "Product").nonNegative().nominal(1).chosen(0);
        m.state("V", "L", "Volume").positive().chosen(1);
        m.state("probe", "g/L", "Substrate as read").chosen(10);
        m.memory("harvest", "g", "Product drawn").chosen(0);
        m.memory("drawnAt", "h", "Time of the last draw").chosen(0);
        m.let("growth", "monod(0.2, S, 1)*X");
        m.rate("X", "growth - F/V*X");
        m.rate("S", "F/V*(10 - S) - growth/0.5");
        m.rate("P", "0.2*growth - F/V*P");
        m.rate("V", "F");
        m.rate("probe", "(S - probe)/lag");
        m.on("V >= Vmax").named("draw").set("V", "Vmin").set("harvest", "harvest + P*(V - Vmin)")
                .set("drawnAt", "time");
        return m.build();
    }
}
