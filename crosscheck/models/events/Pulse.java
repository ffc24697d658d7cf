import biofmu.model.Component;

/** A pump that runs for 1 h of every 24 h, by a clock of the model's own. It uses only the API of the first release. */
public class Pulse {
    public static Component create() {
        var m = Component.builder("Pulse", "Daily feed").timeUnit("h").experiment("240 h", "0.1 h");
        var clock = m.state("clock", "h", "Age").nominal(24).chosen(0);
        var fed = m.state("fed", "L", "Volume fed").nominal(1).chosen(0);
        m.rate(clock, 1);
        m.rate(fed, clock.mod(24).atLeast(12).and(clock.mod(24).below(13)));
        return m.build();
    }
}
