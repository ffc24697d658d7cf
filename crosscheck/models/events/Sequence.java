import biofmu.model.Component;

/** Events that fall together, with each other and with a sample. Each appends its digit to the trace. */
public class Sequence {
    public static Component create() {
        var m = Component.builder("Sequence", "The order of events").timeUnit("s").experiment("10 s", "0.25 s");
        m.sampled("1 s");
        m.input("u", "1", "Sets off an event above 1").chosen(0.5);
        m.parameter("at", "s", "When the events fall").chosen(3);
        m.parameter("endless", "", "Let two events set each other off").bool().chosen(0);
        m.parameter("divisor", "1", "Divides a value of the swap").chosen(1);
        m.state("open", "s", "Time with u above 1").nominal(1).chosen(0);
        m.memory("trace", "1", "The digits of the events so far").chosen(0);
        m.memory("starts", "1", "Events at the start").integer().chosen(0);
        m.memory("a", "1", "Swapped with b").chosen(1);
        m.memory("b", "1", "Swapped with a").chosen(2);
        m.memory("seen", "1", "The value of a at the last sample").chosen(1);
        m.memory("rises", "1", "How often u rose above 1").integer().chosen(0);
        m.memory("roseAt", "s", "When it last did").chosen(0);
        m.memory("ball", "", "What the endless events pass to and fro").bool().chosen(0);
        m.output("high", "1", "Whether u is above 1").is("u > 1");
        m.rate("open", "u > 1");
        m.update("seen", "a");
        m.update("trace", "if a > seen then 10*trace + 4 else trace");
        m.on("seen > 1.5").set("trace", "10*trace + 5");
        m.on("a > b").set("trace", "10*trace + 3");
        m.on("time >= at").named("swap").set("a", "b").set("b", "a/divisor").set("trace", "10*trace + 1");
        m.on("time >= at").set("trace", "10*trace + a");
        m.on("time >= 0").set("starts", "starts + 1");
        m.on("u > 1").set("rises", "rises + 1").set("roseAt", "time");
        m.on("endless and time >= at and not ball").named("ping").set("ball", 1);
        m.on("ball").named("pong").set("ball", 0);
        return m.build();
    }
}
