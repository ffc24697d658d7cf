import biofmu.expr.Expr;
import biofmu.model.Component;

/** A dose of 1 in a quarter of an hour each day, and a tank that drains to nothing in a finite time. */
public class TimedFeed {
    public static Component create() {
        var m = Component.builder("TimedFeed", "").timeUnit("h").experiment("100 h", "0.1 h");
        var clock = m.state("clock", "h", "").hidden().chosen(0);
        var dosed = m.state("dosed", "g", "").chosen(0);
        var level = m.state("level", "m", "").nonNegative().chosen(1);
        m.rate(clock, 1);
        m.rate(dosed, Expr.when(clock.mod(24).above(10).and(clock.mod(24).below(10.25)), 4, 0));
        m.rate(level, level.positivePow(0.5).negate());
        return m.build();
    }
}
