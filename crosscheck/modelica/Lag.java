import biofmu.model.Component;

/** A continuous block with an output that follows its input at once, and an input of each other type. */
public class Lag {
    public static Component create() {
        var m = Component.builder("Lag", "A lag of first order.").timeUnit("s").experiment("24 s", "1 s");
        var u = m.input("u", "", "The input").chosen(0.3);
        var bias = m.input("bias", "", "Added to the input").chosen(0.1);
        var open = m.input("open", "", "Whether the input acts").bool().chosen(1);
        var gain = m.input("gain", "1", "Multiplies the input").integer().chosen(1);
        var x = m.state("x", "", "The lagging value").chosen(1);
        m.rate(x, u.times(open).times(gain).plus(bias).minus(x).times(m.parameter("k", "1/s", "Rate").chosen(0.4)));
        m.output("y", "", "Follows the input at once").is(x.minus(u.times(0.5)));
        return m.build();
    }
}
