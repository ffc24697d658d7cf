import biofmu.expr.Expr;
import biofmu.model.Component;

/** The usual model of a methane potential test: B = B0 (1 - exp(-k (t - lag))). Its values are first guesses. */
public class FirstOrderBatch {
    public static Component create() {
        var m = Component.builder("FirstOrderBatch", "Methane yield of a batch, first order after a lag")
                .timeUnit("d").experiment("40 d", "0.1 d");

        var b0 = m.parameter("B0", "mL/gVS", "Methane potential").positive().chosen(300);
        var k = m.parameter("k", "1/d", "First-order rate constant").positive().chosen(0.1);
        var lag = m.parameter("lag", "d", "Time before methane appears").nonNegative().chosen(0);
        var age = m.state("age", "d", "Time since the bottle was fed").hidden().is(Expr.ZERO);
        m.rate(age, Expr.ONE);

        var left = k.times(age.minus(lag).max(0)).negate().exp();
        m.output("B", "mL/gVS", "Cumulative methane yield").nominal(300).is(b0.times(Expr.ONE.minus(left)));
        return m.build();
    }
}
