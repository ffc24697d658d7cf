package biofmu.simulation;

import static biofmu.model.RateLaws.monod;

import biofmu.expr.Expr;
import biofmu.model.Component;

/** A fed-batch culture that is drawn down whenever it is full. All values are chosen. */
public final class DrawAndFill {
    private DrawAndFill() {
    }

    public static Component create() {
        var m = Component.builder("DrawAndFill", "Repeated fed-batch").timeUnit("h").experiment("200 h", "0.1 h");
        Expr feed = m.input("F", "L/h", "Feed").nonNegative().chosen(0.047);
        Expr x = m.state("X", "g/L", "Biomass").nonNegative().nominal(5).chosen(0.05);
        Expr s = m.state("S", "g/L", "Substrate").nonNegative().chosen(10);
        Expr p = m.state("P", "g/L", "Product").nonNegative().nominal(1).chosen(0);
        Expr v = m.state("V", "L", "Volume").positive().chosen(1);
        Expr harvest = m.memory("harvest", "g", "Product drawn").chosen(0);
        Expr growth = monod(m.parameter("mumax", "1/h", "Fastest growth").positive().chosen(0.2), s,
                m.parameter("Ks", "g/L", "Saturation").positive().chosen(1)).times(x);
        Expr full = m.parameter("Vmax", "L", "Draw level").positive().chosen(2);
        Expr left = m.parameter("Vmin", "L", "Level left").positive().chosen(1);
        Expr dilution = feed.over(v);
        m.rate(x, growth.minus(dilution.times(x)));
        m.rate(s, dilution.times(Expr.constant(10).minus(s)).minus(growth.over(0.5)));
        m.rate(p, growth.times(0.2).minus(dilution.times(p)));
        m.rate(v, feed);
        m.on(v.atLeast(full)).named("draw").set(v, left).set(harvest, harvest.plus(p.times(v.minus(left))));
        return m.build();
    }
}
