import biofmu.expr.Expr;
import biofmu.model.Component;

/** Every operation of the expression graph, under names and texts that C, XML and HTML could misread. */
public class Awkward {
    static final String TEXT = "*/ #error \"??/\" \\ </pre><script>alert(1)</script> & %s%n \u00e9\u4e2d\n/* ??/";

    public static Component create() {
        var m = Component.builder("Awkward", TEXT).timeUnit("min").experiment("10 min", "3 s");
        var u = m.input("double", "g/L", TEXT).note(TEXT).chosen(0.7);
        var n = m.parameter("NAN", "1", TEXT).integer().positive().chosen(3);
        var x = m.state("x", "g/L", TEXT).chosen(0.5);
        var v = m.state("v", "", TEXT).chosen(-1);
        var count = m.memory("next", "1", TEXT).integer().chosen(0);
        var flag = m.memory("fail", "", TEXT).bool().chosen(0);
        m.sampled("20 s");
        m.require(n.below(10), TEXT);
        m.rate(x, v.named("int").minus(x.negate().tanh().negate().named("int")));
        m.rate(v, u.times(x.sin()).negate().minus(v.minus(x.minus(v)).over(n.times(2))));
        m.update(count, count.plus(1).mod(4));
        m.update(flag, flag.not().or(Component.SAMPLE_TIME.above(300).and(x.below(0))));
        m.update(v, v.plus(flag.times(0.1)));
        m.output("truths", "1", TEXT).is(x.below(9).over(x.atMost(9).plus(v.below(9))).plus(count));
        m.output("functions", "1", TEXT).is(x.abs().plus(1).log().plus(v.exp().sqrt()).plus(x.cos().plus(2).pow(v))
                .plus(x.positivePow(u)).plus(x.min(v).max(-0.3)).plus(v.minus(5).mod(100)));
        var p = Expr.symbol("p");
        var q = Expr.symbol("q");
        var inner = Expr.root(q.exp().plus(q).minus(p), q, -20, 20);
        m.output("roots", "1", TEXT).is(Expr.root(p.pow(3).plus(p).plus(inner).minus(x), p, -10, 10));
        return m.build();
    }
}
