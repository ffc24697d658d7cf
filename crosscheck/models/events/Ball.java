import biofmu.model.Component;

/** Polynomial motion, over which a solver takes very long steps. The ball peaks at a height of 1 after 1 s. */
public class Ball {
    public static Component create() {
        var m = Component.builder("Ball", "A thrown ball").timeUnit("s").experiment("5 s", "0.05 s");
        m.parameter("mark", "m", "A height to pass").chosen(0.5);
        m.parameter("bounce", "1", "Share of the speed that a bounce keeps").positive().chosen(0.9);
        m.parameter("crest", "1", "What counts as a crest of sin(10 x)").chosen(2);
        m.parameter("drag", "1/s", "Slows the drift, which keeps x from being a clock").chosen(0);
        m.state("h", "m", "Height").nominal(1).chosen(0);
        m.state("v", "m/s", "Speed upwards").chosen(2);
        m.state("x", "m", "Drift").nominal(1).chosen(0);
        m.state("above", "s", "Time above the mark").nominal(1).chosen(0);
        m.state("crests", "s", "Time on the crests").nominal(1).chosen(0);
        m.memory("passes", "1", "Passes of the mark, upwards").integer().chosen(0);
        m.memory("passedAt", "s", "Time of the last of those").chosen(0);
        m.memory("bouncedAt", "s", "Time of the last bounce").chosen(0);
        m.rate("h", "v");
        m.rate("v", -2);
        m.rate("x", "1 - drag*x");
        m.rate("above", "h > mark");
        m.rate("crests", "sin(10*x) > crest");
        m.on("h > mark").set("passes", "passes + 1").set("passedAt", "time");
        m.on("h < 0").named("bounce").set("v", "-bounce*v").set("bouncedAt", "time");
        return m.build();
    }
}
