import biofmu.model.Component;
import biofmu.model.Tank;

/** A feed recipe, a daily dose, a thermostat and a draw. All values are made up for this example. */
public class HeatedTank {
    public static Component create() {
        var m = Component.builder("HeatedTank", "A tank that is fed, dosed, heated and drawn")
                .timeUnit("h").experiment("72 h", "0.5 h");

        m.state("V", "L", "Volume").positive().chosen(1);
        m.state("S", "g/L", "Substrate").nonNegative().nominal(10).chosen(0);
        m.state("T", "degC", "Temperature").chosen(20);
        m.memory("drawn", "L", "Volume drawn").chosen(0);
        m.parameter("Sin", "g/L", "Substrate in the feed").nonNegative().chosen(10);
        m.parameter("dose", "g", "Substrate added each day").nonNegative().chosen(2);

        m.table("F", "L/h", "Feed recipe").at(0, 0).at(12, 0.02).at(36, 0.08).held();
        new Tank(m).fill("F", "V").feed("S", "Sin");
        m.hysteresis("heating", "Heater is on", "T < 34.5", "T > 35.5");
        m.rate("T", "(if heating then 2 else 0) - 0.05*(T - 20)");
        m.on("every(24)").named("dose").set("S", "S + dose/V");
        m.on("V >= 2").named("draw").set("V", 1).set("drawn", "drawn + V - 1");
        return m.build();
    }
}
