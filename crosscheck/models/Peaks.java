import biofmu.model.Component;

/** Smooth pulses, each a hundredth of the default step wide. */
public class Peaks {
    public static Component create() {
        var m = Component.builder("Peaks", "").timeUnit("h").experiment("10 h", "1 h");
        m.state("bell", "", "").chosen(0);
        m.state("edges", "", "").chosen(0);
        m.rate("bell", "100*exp(-((time - 2.33)/0.01)^2)");
        m.rate("edges", "50*(tanh((time - 5.33)/1e-3) - tanh((time - 5.34)/1e-3))");
        return m.build();
    }
}
