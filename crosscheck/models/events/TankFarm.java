import biofmu.model.Component;

/** A hundred leaking tanks that fill at their own rates. A full one is drawn, and some of that goes to the next. */
public class TankFarm {
    static final int TANKS = 100;

    public static Component create() {
        var m = Component.builder("TankFarm", "Many events").timeUnit("h").experiment("40 h", "0.1 h");
        m.memory("draws", "1", "Draws of all tanks").integer().chosen(0);
        m.memory("drawnAt", "h", "Time of the last draw").chosen(0);
        for (int i = 0; i < TANKS; i++) {
            String level = "level" + i;
            m.state(level, "m", "Level").positive().chosen(1);
            m.rate(level, (0.2 + 0.002 * i) + " - 0.05*sqrt(" + level + ")");
            var draw = m.on(level + " >= " + (2 + 0.01 * (i % 7))).set(level, 0.5).set("draws", "draws + 1")
                    .set("drawnAt", "time");
            if (i + 1 < TANKS) {
                draw.set("level" + (i + 1), "level" + (i + 1) + " + 0.1");
            }
        }
        return m.build();
    }
}
