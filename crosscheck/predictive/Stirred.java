import biofmu.model.Component;

/** Aeration that grows as the cube of a stirrer's speed, and so has no slope at rest. All values are made up. */
public class Stirred {
    public static Component create() {
        var m = Component.builder("Stirred", "Aerated by a stirrer").timeUnit("h").experiment("5 h", "0.5 h");
        m.input("speed", "1", "Stirrer speed").range(0, 2).chosen(0);
        m.state("oxygen", "1", "Dissolved oxygen").chosen(1);
        m.state("uptake", "1", "Rate of uptake").range(1, 2).chosen(1);
        m.rate("oxygen", "speed^3 - uptake*oxygen");
        m.rate("uptake", 0);
        return m.build();
    }
}
