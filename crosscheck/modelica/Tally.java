import biofmu.expr.Expr;
import biofmu.model.Component;

/** A sampled block with an output of each type. */
public class Tally {
    public static Component create() {
        var m = Component.builder("Tally", "Sums its samples.").timeUnit("s").experiment("24 s", "1 s");
        var u = m.input("u", "", "The input").chosen(0.2);
        var sum = m.memory("y", "", "The fading sum").chosen(0.5);
        var count = m.memory("count", "1", "The samples, in threes").integer().chosen(0);
        var odd = m.memory("odd", "", "Whether their number is odd").bool().chosen(0);
        m.sampled("1 s");
        m.update(sum, sum.times(0.6).plus(u));
        m.update(count, Expr.when(count.above(1.5), Expr.ZERO, count.plus(1)));
        m.update(odd, odd.not());
        return m.build();
    }
}
