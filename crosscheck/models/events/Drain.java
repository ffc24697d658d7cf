import biofmu.model.Component;

/** Guards: states that come to rest on a bound, and a root that has no value beyond its guard. */
public class Drain {
    public static Component create() {
        var m = Component.builder("Drain", "Guarded rates").timeUnit("h").experiment("5 h", "0.1 h");
        m.state("S", "m", "A level that is pumped down while there is any").chosen(1);
        m.state("level", "m", "Drains through a hole").chosen(1);
        m.state("pool", "m", "Falls steadily").chosen(2.1);
        m.state("spilled", "m", "Went over a weir at a height of 1").nominal(1).chosen(0);
        m.output("left", "m", "A metre more than is left of S and the level").is("1 + S + level");
        m.rate("S", "if S > 0 then -0.3 else 0");
        m.rate("level", "if level > 0 then -0.9*sqrt(level) else 0");
        m.rate("pool", "-0.2*pool");
        m.rate("spilled", "if pool > 1 then 0.2*pool*sqrt(pool - 1) else 0");
        return m.build();
    }
}
