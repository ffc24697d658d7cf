package biofmu.model;

import biofmu.expr.Expr;
import biofmu.expr.Graph;
import biofmu.expr.Op;
import biofmu.internal.Internal;
import biofmu.internal.Numbers;
import biofmu.model.Variable.Role;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** What the form of a component's rates asks of an error-controlled solver. The FMUs and the JVM engine both obey. */
@Internal
public final class SolverHints {
    /** Below this size a proportional state counts as extinct. */
    public static final double EXTINCT = 1e-250;
    private static final double SHARE_OF_NOMINAL = 1e-4;
    /** Operations that can make a rate vanish more slowly than its state, so that the state reaches 0. */
    private static final Set<Op> STEEP = Set.of(Op.POWER, Op.POSITIVE_POWER, Op.SQRT, Op.LOG, Op.IF, Op.ROOT,
            Op.LESS, Op.AT_MOST, Op.FLOOR);

    private SolverHints() {
    }

    /**
     * The size below which the state is held to an absolute error, not a relative one. A state whose rate is
     * proportional to it keeps its digits all the way down: washed-out biomass grows back from what is left. So does a
     * {@linkplain #isFedCulture fed culture}, whose feed may be 0.
     */
    public static double errorFloor(Component component, Variable state) {
        Expr rate = component.rate(state);
        boolean proportional = rate != Expr.ZERO && rate.substitute(Map.of(state.symbol(), Expr.ZERO)) == Expr.ZERO
                && !isSteep(rate, state.symbol());
        return proportional || isFedCulture(component, state) ? EXTINCT
                : Double.parseDouble(Numbers.rounded(SHARE_OF_NOMINAL * state.nominal(), 12));
    }

    /** Whether the state is an amount that grows by itself, and whose only other source is a feed such as D Xin. */
    public static boolean isFedCulture(Component component, Variable state) {
        Expr rate = component.rate(state);
        Map<Expr, Expr> absent = Map.of(state.symbol(), Expr.ZERO);
        if (state.range().min() != 0) {
            return false;
        }
        Expr feed = rate.substitute(absent);
        return feed != Expr.ZERO && Graph.nodes(List.of(feed)).stream().allMatch(node -> switch (node.op()) {
            case CONSTANT -> node.value() > 0;
            case SYMBOL -> component.find(node.name()).filter(Variable::isSettable).isPresent();
            case NAMED, ADD, MULTIPLY, DIVIDE -> true;
            default -> false;
        }) && gains(rate).stream().anyMatch(term -> term.substitute(absent) == Expr.ZERO)
                && !isSteep(rate, state.symbol());
    }

    /** The terms of a sum that are written with a plus. */
    private static List<Expr> gains(Expr sum) {
        List<Expr> terms = new ArrayList<>();
        Expr rest = sum;
        for (; rest.op() == Op.ADD || rest.op() == Op.SUBTRACT; rest = rest.arguments().get(0)) {
            if (rest.op() == Op.ADD) {
                terms.add(rest.arguments().get(1));
            }
        }
        if (rest.op() != Op.NEGATE) {
            terms.add(rest);
        }
        return terms;
    }

    private static boolean isSteep(Expr rate, Expr state) {
        Set<Expr> readers = new HashSet<>(Set.of(state));
        for (Expr node : Graph.nodes(List.of(rate))) {
            if (node.arguments().stream().anyMatch(readers::contains)) {
                readers.add(node);
            }
        }
        return readers.stream().anyMatch(node -> STEEP.contains(node.op()));
    }

    /** False if the signs of its terms show that the state's rate is never positive. */
    public static boolean canGrow(Component component, Variable state) {
        Set<Expr> positive = new HashSet<>();
        Set<Expr> negative = new HashSet<>();
        for (Expr node : Graph.nodes(List.of(component.rate(state)))) {
            List<Expr> parts = node.arguments();
            if (switch (node.op()) {
                case CONSTANT -> node.value() >= 0;
                case SYMBOL -> component.find(node.name()).filter(each -> each.range().min() >= 0).isPresent();
                case ABS, EXP, SQRT, POSITIVE_POWER -> true;
                case NAMED, ADD, MULTIPLY, DIVIDE, POWER, MIN -> positive.containsAll(parts);
                case MAX -> parts.stream().anyMatch(positive::contains);
                default -> false;
            }) {
                positive.add(node);
            } else if (switch (node.op()) {
                case NEGATE -> positive.containsAll(parts);
                case NAMED, ADD -> negative.containsAll(parts);
                case SUBTRACT -> negative.contains(parts.get(0)) && positive.contains(parts.get(1));
                default -> false;
            }) {
                negative.add(node);
            }
        }
        return !negative.contains(component.rate(state));
    }

    /**
     * The longest step, in the unit of time of the rates. If a rate is a curved function of the time or of a clock (a
     * state with a constant rate), a long step could pass over a narrow pulse unseen, so steps are kept to the
     * component's own. Switches need no such limit.
     */
    public static double longestStep(Component component) {
        List<Variable> states = component.variables(Role.STATE);
        Set<Expr> ramps = new HashSet<>(Set.of(Component.TIME));
        states.stream().filter(state -> component.rate(state).op() == Op.CONSTANT && component.rate(state) != Expr.ZERO)
                .forEach(clock -> ramps.add(clock.symbol()));
        for (Expr node : Graph.nodes(states.stream().map(component::rate).map(component.switching()::held).toList())) {
            long timed = node.arguments().stream().filter(ramps::contains).count();
            if (timed == 0) {
                continue;
            }
            boolean straight = switch (node.op()) {
                case NAMED, ADD, SUBTRACT, NEGATE, IF -> true;
                case MULTIPLY -> timed == 1;
                case DIVIDE -> !ramps.contains(node.arguments().get(1));
                default -> false;
            };
            if (!straight) {
                return component.stepSize() / component.timeUnit().factor();
            }
            ramps.add(node);
        }
        return Double.POSITIVE_INFINITY;
    }
}
