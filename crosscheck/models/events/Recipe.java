import biofmu.model.Component;

/** Feeds that are at rest for long, so that nothing but the time tells a solver to slow down. */
public class Recipe {
    public static Component create() {
        var m = Component.builder("Recipe", "Feed recipes").timeUnit("h").experiment("100 h", "0.5 h");
        m.parameter("peak", "L/h", "Flow at the top of the smooth pulse").chosen(1);
        m.parameter("width", "h", "Its width").positive().chosen(0.5);
        m.state("held", "L", "Fed by the table, held").chosen(1);
        m.state("linear", "L", "Fed by the table, interpolated").chosen(1);
        m.state("bell", "L", "Fed by a smooth pulse at 77 h").chosen(1);
        double[] times = {5, 31, 31.01, 31.03, 52.2, 60};
        double[] flows = {0, 0, 40, 0, 0.25, 0};
        m.rate("held", m.table("steps", "L/h", "Feed").rows(times, flows).held());
        m.rate("linear", m.table("ramps", "L/h", "Feed").rows(times, flows).linear());
        m.rate("bell", "peak*exp(-((time - 77)/width)^2)");
        return m.build();
    }
}
