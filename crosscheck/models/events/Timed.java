import biofmu.model.Component;

/** Conditions on the time, and rates that read it smoothly. A short lag makes it stiff. */
public class Timed {
    public static Component create() {
        var m = Component.builder("Timed", "Timed dosing").timeUnit("h").experiment("100 h", "0.5 h");
        var period = m.parameter("period", "h", "Time between boluses").positive().chosen(7.3);
        m.parameter("height", "1", "The lamp is on while the sine is above this").chosen(0.5);
        m.parameter("lag", "h", "Lag of the follower").positive().chosen(1);
        m.parameter("omega", "1/h", "Angular frequency of the sine").chosen(1);
        m.state("daily", "h", "Time from 12 h to 12.01 h of each day").chosen(0);
        m.state("periodic", "h", "Time in the first tenth of each period").chosen(0);
        m.state("lit", "h", "Time with the lamp on").chosen(0);
        m.state("sawtooth", "h", "Integral of the share of the day that has gone").chosen(0);
        m.state("follower", "1", "Stays on 2 + the sine").chosen(2);
        m.state("drug", "g", "Given in boluses").chosen(0);
        m.memory("givenAt", "h", "Time of the last bolus").chosen(0);
        m.rate("daily", "mod(time, 24) >= 12 and mod(time, 24) < 12.01");
        m.rate("periodic", "mod(time, period) < period/10");
        m.rate("lit", "sin(omega*time) > height");
        m.rate("sawtooth", "time/24 - floor(time/24)");
        m.rate("follower", "(2 + sin(omega*time) - follower)/lag + omega*cos(omega*time)");
        m.rate("drug", "-0.1*drug");
        m.on(m.every(period)).named("bolus").set("drug", "drug + 1").set("givenAt", "time");
        return m.build();
    }
}
