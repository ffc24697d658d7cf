import biofmu.model.Component;
import biofmu.model.Tank;

/** A stiff chemostat: oxygen settles in seconds, and biomass in hours. All values are made up. */
public class Aerated {
    public static Component create() {
        var m = Component.builder("Aerated", "Chemostat with dissolved oxygen")
                .timeUnit("h").experiment("20 h", "0.5 h");
        m.input("D", "1/h", "Dilution rate").nonNegative().chosen(0.1);
        m.input("kLa", "1/h", "Oxygen transfer coefficient").nonNegative().chosen(200);
        m.input("Sin", "g/L", "Substrate in the feed").nonNegative().chosen(10);
        m.state("S", "g/L", "Substrate").nonNegative().chosen(1);
        m.state("X", "g/L", "Biomass").nonNegative().chosen(4);
        m.state("O", "g/L", "Dissolved oxygen").nonNegative().chosen(0.004);
        var tank = new Tank(m);
        tank.reaction("monod(0.5, S, 2)*monod(1, O, 0.0002)*X").produces("X").consumes("S", "2").consumes("O");
        tank.reaction("kLa*(0.008 - O)").produces("O");
        tank.dilute("D").feed("S", "Sin").washOut("X").washOut("O");
        return m.build();
    }
}
