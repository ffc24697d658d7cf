import biofmu.model.Component;

/** Rates that are 0 at both ends of a day's step, and made of corners and waves, with no condition. */
public class Daylight {
    public static Component create() {
        var m = Component.builder("Daylight", "").timeUnit("h").experiment("480 h", "24 h");
        m.let("sun", "-cos(2*3.141592653589793*time/24)");
        m.state("light", "", "").chosen(0);
        m.state("flash", "", "").chosen(0);
        m.state("tide", "", "").chosen(0);
        m.rate("light", "if time < 240 then max(0, sun - 0.99) else 0");
        m.rate("flash", "100*max(0, 1 - abs(time - 250.3)/0.01)");
        m.rate("tide", "if time >= 384 then 1 - sun^2 else 0");
        return m.build();
    }
}
