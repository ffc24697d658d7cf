package biofmu.library.observers;

import static biofmu.expr.Expr.ONE;
import static biofmu.expr.Expr.ZERO;
import static biofmu.expr.Expr.when;

import biofmu.expr.Calculus;
import biofmu.expr.Expr;
import biofmu.expr.Graph;
import biofmu.expr.Matrix;
import biofmu.model.Component;
import biofmu.model.Event;
import biofmu.model.Switch;
import biofmu.model.Switching;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * What a jump does to a small error e of the estimates x, in symbols. Where x crosses a bound g = 0 by its own motion,
 * the true state crosses later by the delay d = -g_x e / g'. A jump x = R(x, t) then gives
 *
 * <pre>e = R_x e + (R_x f- + R_t - f+) d</pre>
 *
 * which is the saltation matrix S = R_x + (f+ - R_x f- - R_t) g_x / g'. With d kept apart, the change of the rates at
 * the bound (R_x = I) and each event of that instant are steps of one form. Any other instant has d = 0.
 */
final class Saltation {
    /** A bound was crossed by motion if it is within this share of a step. An input that jumps leaves it far behind. */
    private static final double JUST_CROSSED = 0.01;
    private static final Expr LARGEST = Expr.constant(Double.MAX_VALUE);

    /** The error after it is {@code reset} e + {@code drag} d. */
    record Jump(Matrix reset, List<Expr> drag) {
    }

    private final ObservedReactor plant;
    private final Switching switching;
    private final List<Expr> x;
    private final List<Expr> flow;
    /** The switches in rates and conditions whose instants depend on the estimates. */
    private final List<Switch> bounds;

    Saltation(ObservedReactor plant, List<Expr> x) {
        this.plant = plant;
        this.x = x;
        switching = plant.reactor().switching();
        flow = plant.uncertain().stream().map(variable -> plant.rate(variable, x)).toList();
        Set<Expr> used = Set.copyOf(Graph.nodes(Stream.concat(plant.states().stream().map(plant.reactor()::rate),
                plant.reactor().events().stream().map(Event::condition)).toList()));
        bounds = switching.switches().stream().filter(each -> used.contains(each.written())
                && !Collections.disjoint(Graph.symbols(List.of(plant.at(each.argument(), x))), x)).toList();
    }

    List<Switch> bounds() {
        return bounds;
    }

    /** On which side of each bound the estimates are: the values of the switches. */
    List<Expr> sides() {
        return bounds.stream().map(this::side).toList();
    }

    /** The change of the rates since the estimates were on the {@code former} sides. */
    Jump crossing(List<Expr> former) {
        List<Expr> before = flow(former);
        List<Expr> after = flow(sides());
        return new Jump(Matrix.of(x.size(), x.size(), (i, j) -> i.equals(j) ? ONE : ZERO),
                IntStream.range(0, x.size()).mapToObj(i -> before.get(i).minus(after.get(i))).toList());
    }

    /** -g_x / g' of the first bound that motion has just crossed from its {@code former} side; else zeros. */
    List<Expr> delay(List<Expr> former) {
        Map<Expr, Expr> held = held(former);
        Map<Expr, Expr> motion = motion(flow(former));
        Expr[] delay = Collections.nCopies(x.size(), ZERO).toArray(Expr[]::new);
        for (int k = bounds.size() - 1; k >= 0; k--) {
            Switch bound = bounds.get(k);
            Expr g = plant.at(bound.argument(), x).substitute(held);
            Expr speed = Calculus.tangents(List.of(g), motion).get(0);
            Expr beyond = g.minus(bound.lower().substitute(held)).abs()
                    .min(g.minus(bound.upper().substitute(held)).abs());
            Expr crossed = differ(side(bound), former.get(k)).and(Component.TIME.above(0).unlocated())
                    .and(beyond.below(speed.abs().times(JUST_CROSSED * plant.step())).unlocated());
            Matrix gradient = Calculus.jacobian(List.of(g), x);
            for (int i = 0; i < delay.length; i++) {
                delay[i] = when(crossed, gradient.get(0, i).over(speed).negate(), delay[i]);
            }
        }
        return List.of(delay);
    }

    /** The jump of an event that is written in the estimates. */
    Jump of(Event event) {
        List<Expr> reset = x.stream().map(each -> event.values().getOrDefault(each, each)).toList();
        List<Expr> carried = Calculus.tangents(reset, motion(flow));
        List<Expr> after = Graph.substitute(flow, event.values());
        return new Jump(Calculus.jacobian(reset, x),
                IntStream.range(0, x.size()).mapToObj(i -> carried.get(i).minus(after.get(i))).toList());
    }

    static Expr differ(Expr a, Expr b) {
        return a.minus(b).abs().above(0).unlocated();
    }

    private Expr side(Switch each) {
        Expr value = plant.at(each.value().substitute(Map.of(Switching.AHEAD, ZERO)), x);
        return value.op().isLogical() ? value : when(value.abs().atMost(LARGEST).unlocated(), value, ZERO);
    }

    private Map<Expr, Expr> held(List<Expr> sides) {
        Map<Expr, Expr> held = new HashMap<>();
        switching.switches().forEach(each -> held.put(each.symbol(), side(each)));
        IntStream.range(0, sides.size()).forEach(k -> held.put(bounds.get(k).symbol(), sides.get(k)));
        return held;
    }

    private List<Expr> flow(List<Expr> sides) {
        List<Expr> rates = new ArrayList<>(flow);
        for (int i = 0; i < plant.states().size(); i++) {
            rates.set(i, plant.at(switching.held(plant.reactor().rate(plant.states().get(i))), x));
        }
        return Graph.substitute(rates, held(sides));
    }

    private Map<Expr, Expr> motion(List<Expr> rates) {
        Map<Expr, Expr> motion = new HashMap<>(Map.of(Component.TIME, ONE));
        IntStream.range(0, x.size()).forEach(i -> motion.put(x.get(i), rates.get(i)));
        return motion;
    }
}
