package biofmu.library.observers;

import biofmu.expr.Calculus;
import biofmu.expr.Expr;
import biofmu.expr.Graph;
import biofmu.expr.Matrix;
import biofmu.expr.Op;
import biofmu.model.Component;
import biofmu.model.Range;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** A comparison of the estimates x that decides whether an event acts, or what it does. */
final class Guard {
    private static final int NEWTON_STEPS = 3;

    private final ObservedReactor plant;
    private final Expr comparison;
    private final List<Expr> x;
    /** Positive where the comparison holds. */
    private final Expr margin;
    private final Matrix gradient;

    private Guard(ObservedReactor plant, Expr comparison, List<Expr> x) {
        this.plant = plant;
        this.comparison = comparison;
        this.x = x;
        margin = comparison.arguments().get(1).minus(comparison.arguments().get(0));
        gradient = Calculus.jacobian(List.of(margin), x);
    }

    static List<Guard> in(Collection<Expr> equations, ObservedReactor plant, List<Expr> x) {
        return Graph.nodes(equations).stream().filter(node -> node.op() == Op.LESS || node.op() == Op.AT_MOST)
                .map(node -> new Guard(plant, node, x))
                .filter(guard -> guard.gradient.entries().stream().anyMatch(slope -> slope != Expr.ZERO)).toList();
    }

    boolean isIn(Expr equation) {
        return Graph.nodes(List.of(equation)).contains(comparison);
    }

    boolean readsAny(Collection<Expr> symbols) {
        return Graph.symbols(List.of(margin)).stream().anyMatch(symbols::contains);
    }

    /** The condition as it would be on the other side. */
    Expr flipped(Expr condition) {
        return condition.substitute(Map.of(comparison, comparison.not()));
    }

    /** Whether the model moves towards the bound, and is within three deviations and three steps of it. */
    Expr isJustAhead(Matrix covariance) {
        Map<Expr, Expr> motion = new HashMap<>(Map.of(Component.TIME, Expr.ONE));
        IntStream.range(0, x.size()).forEach(i -> motion.put(x.get(i), plant.rate(plant.uncertain().get(i), x)));
        Expr speed = Calculus.tangents(List.of(margin), motion).get(0);
        Expr deviation = gradient.times(covariance).times(gradient.transpose()).get(0, 0).max(0).sqrt();
        return Expr.when(comparison, speed.below(0), speed.above(0))
                .and(margin.abs().below(deviation.plus(speed.abs().times(plant.step())).times(3))).noEvent();
    }

    /** The likeliest estimates that are just across the bound, within their ranges. */
    Map<Expr, Expr> across(Matrix covariance) {
        Matrix spread = covariance.times(gradient.transpose());
        // An estimate that an event has just set has no variance, and must still be able to move.
        List<Expr> direction = IntStream.range(0, x.size()).mapToObj(i -> spread.get(i, 0)
                .plus(gradient.get(0, i).times(Math.pow(1e-6 * plant.uncertain().get(i).nominal(), 2)))).toList();
        Expr length = Expr.ZERO;
        for (int k = 0; k < NEWTON_STEPS; k++) {
            Map<Expr, Expr> point = along(direction, length);
            Expr slope = IntStream.range(0, x.size()).mapToObj(i -> gradient.get(0, i).substitute(point)
                    .times(direction.get(i))).reduce(Expr.ZERO, Expr::plus);
            length = length.minus(margin.substitute(point).over(slope));
        }
        Map<Expr, Expr> point = along(direction, length.times(1 + 1e-6));
        IntStream.range(0, x.size())
                .forEach(i -> point.put(x.get(i), clip(point.get(x.get(i)), plant.uncertain().get(i).range())));
        return point;
    }

    private Map<Expr, Expr> along(List<Expr> direction, Expr length) {
        Map<Expr, Expr> point = new LinkedHashMap<>();
        IntStream.range(0, x.size()).forEach(i -> point.put(x.get(i), x.get(i).plus(direction.get(i).times(length))));
        return point;
    }

    static Expr clip(Expr value, Range range) {
        Expr raised = Double.isFinite(range.min()) ? value.max(range.min()) : value;
        return Double.isFinite(range.max()) ? raised.min(range.max()) : raised;
    }
}
