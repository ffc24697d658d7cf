import biofmu.model.Component;

/** A heater with a band around 35 degC, or an ideal one, which chatters from 2.35 h on. */
public class Thermostat {
    public static Component create() {
        var m = Component.builder("Thermostat", "On/off heating").timeUnit("h").experiment("10 h", "0.1 h");
        m.parameter("ideal", "", "Switch at 35 degC, with no band").bool().chosen(0);
        m.parameter("band", "K", "Half the band's width").positive().chosen(0.5);
        m.state("T", "degC", "Broth").chosen(20);
        m.memory("stoppedAt", "h", "When the heater last went off").chosen(0);
        m.hysteresis("heating", "Heater is on", "T < 35 - band", "T > 35 + band");
        m.on("not heating").set("stoppedAt", "time");
        m.rate("T", "8*(if ideal then T < 35 else heating) - 0.2*(T - 20)");
        return m.build();
    }
}
