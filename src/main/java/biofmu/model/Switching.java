package biofmu.model;

import static biofmu.expr.Expr.ONE;
import static biofmu.expr.Expr.ZERO;
import static biofmu.expr.Expr.when;

import biofmu.expr.Calculus;
import biofmu.expr.Enclosure;
import biofmu.expr.Expr;
import biofmu.expr.Graph;
import biofmu.expr.Op;
import biofmu.internal.Internal;
import biofmu.model.Variable.Role;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * Where a component's equations jump. Each comparison, {@code floor}, {@code mod} and table in a rate, an output or an
 * event's condition is a {@link Switch}, if it reads the time, a state or a Real input. So is a rate's corner in
 * time. The FMUs and the JVM obey.
 */
@Internal
public final class Switching {
    /** How far ahead timed switches look, in the unit of time of the rates, so that rounding cannot hide an instant. */
    public static final Expr AHEAD = Expr.symbol("_ahead");
    /** Where {@link #quiet} stops looking, from now and in the same unit. */
    public static final Expr UNTIL = Expr.symbol("_until");
    /** Operations that have no value beyond some bound, against which a condition may guard them. */
    private static final Set<Op> PARTIAL = Set.of(Op.SQRT, Op.LOG, Op.POWER, Op.ROOT);
    private static final Set<Op> CORNERS = Set.of(Op.MIN, Op.MAX, Op.ABS, Op.POSITIVE_POWER);
    /** Operations that make a smooth edge or peak, however narrow, around where their first argument is 0. */
    private static final Set<Op> BENDS = Set.of(Op.TANH, Op.EXP, Op.POWER);
    /** Operations by which a clock, which may be a mere growing volume, comes to act as the time. */
    private static final Set<Op> WAVES = Set.of(Op.SIN, Op.COS, Op.ABS, Op.MODULO);
    private static final int CORNER_SPANS_PER_STEP = 64;
    private static final double ROUNDING = 1e-14;
    private static final Expr NO_BOUND = Expr.constant(Double.MAX_VALUE);

    private final Component component;
    private final List<Switch> switches = new ArrayList<>();
    /** The rates of the time and of the clocks: the states whose rates read parameters only. */
    private final Map<Expr, Expr> clocks = new HashMap<>(Map.of(Component.TIME, ONE));
    private final Map<Expr, Expr> held = new HashMap<>();
    /** The nodes that move within a step; those of them that cannot be foreseen; and those that may have no value. */
    private final Set<Expr> moving = new HashSet<>();
    private final Set<Expr> unforeseen = new HashSet<>();
    private final Set<Expr> partial = new HashSet<>();
    private final Map<Expr, Expr> values = new HashMap<>();
    private final Map<Expr, Expr> withValues = new HashMap<>();
    /** What each timed switch should be, as a function of the switches before it. */
    private final Map<Expr, Expr> timed = new HashMap<>();
    /** The switches from this one on only end steps. */
    private int firstCorner;

    Switching(Component component) {
        this.component = component;
        List<Expr> rates = component.variables(Role.STATE).stream().map(component::rate).toList();
        List<Expr> equations = new ArrayList<>(rates);
        component.variables(Role.CALCULATED).forEach(output -> equations.add(component.value(output)));
        component.events().forEach(event -> equations.add(event.condition()));
        List<Expr> nodes = Graph.nodes(equations);
        if (nodes.stream().anyMatch(node -> node.isLocated() || CORNERS.contains(node.op()) || isBend(node))) {
            findClocks(nodes);
            nodes.forEach(node -> held.put(node, hold(node)));
            firstCorner = switches.size();
            Graph.nodes(cornersInTime(rates)).forEach(node -> held.computeIfAbsent(node, this::hold));
        }
    }

    /** Each comes after those that its argument reads. */
    public List<Switch> switches() {
        return Collections.unmodifiableList(switches);
    }

    /** The expression with the symbols of the switches in their places, which makes it smooth between events. */
    public synchronized Expr held(Expr expression) {
        return switches.isEmpty() ? expression : Graph.substitute(List.of(expression), Map.of(), held).get(0);
    }

    /** How fast each switch's argument changes, per unit of time of the rates, with the inputs and switches held. */
    public List<Expr> slopes() {
        Map<Expr, Expr> direction = new HashMap<>(Map.of(Component.TIME, ONE));
        component.variables(Role.STATE).forEach(state -> direction.put(state.symbol(), held(component.rate(state))));
        return Calculus.tangents(switches.stream().map(Switch::argument).toList(), direction);
    }

    /**
     * True only if no timed switch changes from {@link #AHEAD} to {@link #UNTIL}. It may be false although none does,
     * but less often the shorter the span, so halving the span finds the next time event.
     */
    public Expr quiet() {
        Map<Expr, Enclosure.Bounds> spans = new HashMap<>();
        clocks.forEach((clock, rate) -> spans.put(clock,
                Enclosure.between(clock.plus(rate.times(AHEAD)), clock.plus(rate.times(UNTIL)))));
        var enclosure = new Enclosure(spans);
        Expr changes = ZERO;
        Set<Switch> corners = new HashSet<>(switches.subList(firstCorner, switches.size()));
        for (Switch each : switches.stream().filter(Switch::timed).toList()) {
            Enclosure.Bounds bounds = enclosure.of(timed.get(each.symbol()));
            Expr leaves = bounds.least().below(each.symbol()).or(bounds.most().above(each.symbol()));
            if (corners.contains(each)) {
                // Bounds never part two curves that run together, so over a short span a corner goes by its end.
                double shortSpan = component.stepSize() / component.timeUnit().factor() / CORNER_SPANS_PER_STEP;
                leaves = leaves.and(UNTIL.minus(AHEAD).above(shortSpan).or(hasTurned(each)));
            }
            changes = changes == ZERO ? leaves : changes.or(leaves);
        }
        return changes.not();
    }

    /** Whether a corner's comparison has changed at {@link #UNTIL} by more than rounding. */
    private Expr hasTurned(Switch corner) {
        Expr comparison = timed.get(corner.symbol());
        Expr size = ZERO;
        for (Expr side : comparison.arguments()) {
            for (Expr term : side.unnamed().op() == Op.SUBTRACT ? side.unnamed().arguments() : List.of(side)) {
                size = size.plus(term.abs());
            }
        }
        Map<Expr, Expr> later = new HashMap<>();
        clocks.forEach((clock, rate) -> later.put(clock, clock.plus(rate.times(UNTIL))));
        return comparison.minus(corner.symbol()).and(corner.argument().abs().atLeast(size.times(ROUNDING)))
                .substitute(later);
    }

    /**
     * The comparisons that change at the rates' corners and bends in time. Daylight as {@code max(0, sin(time))} is
     * flat all night, so a step whose stages all fall there shows no error. No rate reads these switches: they only
     * end steps.
     */
    private List<Expr> cornersInTime(List<Expr> rates) {
        Set<Expr> inTime = new HashSet<>(Set.of(Component.TIME));
        List<Expr> comparisons = new ArrayList<>();
        for (Expr node : Graph.nodes(rates)) {
            if (!moving.contains(node)) {
                continue;
            }
            List<Expr> parts = node.arguments();
            boolean foreseen = !unforeseen.contains(node);
            if (foreseen && WAVES.contains(node.op()) || parts.stream().anyMatch(inTime::contains)) {
                inTime.add(node);
            }
            if (CORNERS.contains(node.op()) ? foreseen || inTime.contains(node) : foreseen && isBend(node)) {
                comparisons.add(parts.get(0).above(node.op() == Op.MIN || node.op() == Op.MAX ? parts.get(1) : ZERO));
            }
            // Stops along the flanks give a fixed step, and an importer's solver, the shape of an edge or a peak.
            if (foreseen && node.op() == Op.TANH) {
                comparisons.add(parts.get(0).abs().min(16).sqrt().times(3).floor());
            } else if (foreseen && node.op() == Op.EXP) {
                comparisons.add(parts.get(0).negate().max(0).min(25).sqrt().times(3).floor());
            }
        }
        return comparisons;
    }

    private static boolean isBend(Expr node) {
        return BENDS.contains(node.op())
                || node.op() == Op.MULTIPLY && node.arguments().get(0) == node.arguments().get(1);
    }

    private void findClocks(List<Expr> nodes) {
        Set<Expr> fixed = new HashSet<>();
        for (Expr node : nodes) {
            if (node.op() == Op.SYMBOL ? is(node, Role.PARAMETER) : fixed.containsAll(node.arguments())) {
                fixed.add(node);
            }
        }
        component.variables(Role.STATE).stream().filter(state -> fixed.contains(component.rate(state)))
                .forEach(state -> clocks.put(state.symbol(), component.rate(state)));
    }

    private boolean is(Expr symbol, Role role) {
        return component.find(symbol.name()).filter(each -> each.role() == role && each.type() == Variable.Type.REAL)
                .isPresent();
    }

    private Expr hold(Expr node) {
        List<Expr> arguments = node.arguments();
        if (node.op() == Op.SYMBOL && (node == Component.TIME || is(node, Role.STATE) || is(node, Role.INPUT))) {
            moving.add(node);
            if (!clocks.containsKey(node)) {
                unforeseen.add(node);
            }
        }
        if (arguments.stream().noneMatch(moving::contains)) {
            return node.withArguments(arguments.stream().map(held::get).toList());
        }
        List<Expr> inner = arguments.stream().map(held::get).toList();
        boolean foreseen = node.op() != Op.ROOT && arguments.stream().noneMatch(unforeseen::contains);
        if (node.isLocated() && node.op() != Op.MODULO) {
            return locate(node, node.withArguments(inner), foreseen);
        }
        moving.add(node);
        if (!foreseen) {
            unforeseen.add(node);
        }
        if (PARTIAL.contains(node.op()) || arguments.stream().anyMatch(partial::contains)) {
            partial.add(node);
        }
        if (node.isLocated()) {
            Expr cycle = locate(node, inner.get(0).over(inner.get(1)).floor(), foreseen);
            return inner.get(0).minus(inner.get(1).times(cycle));
        }
        Expr result = node.withArguments(inner);
        if (node.op() == Op.IF && partial.contains(node) && inner.get(0) != arguments.get(0)) {
            // A solver looks a little beyond a switch, where the branch held may have no value, as sqrt(h) below 0.
            return when(result.abs().atMost(NO_BOUND).unlocated(), result,
                    when(arguments.get(0).noEvent(), inner.get(1), inner.get(2)));
        }
        return result;
    }

    /** Adds the switch whose value is {@code step}, a comparison, a floor or a row, and gives its symbol. */
    private Expr locate(Expr written, Expr step, boolean foreseen) {
        if (!step.isLocated()) {
            return step;
        }
        Expr symbol = Expr.symbol("_switch" + (switches.size() + 1));
        Expr value = step;
        if (foreseen) {
            Map<Expr, Expr> ahead = new HashMap<>();
            clocks.forEach((clock, rate) -> ahead.put(clock, clock.plus(rate.times(AHEAD))));
            value = step.substitute(ahead);
            timed.put(symbol, step);
        }
        value = Graph.substitute(List.of(value), values, withValues).get(0);
        values.put(symbol, value);
        List<Expr> sides = step.arguments();
        Expr first = sides.get(0);
        switches.add(switch (step.op()) {
            case FLOOR -> new Switch(symbol, written, first, symbol, symbol.plus(1), value, foreseen);
            case ROW -> new Switch(symbol, written, sides.get(1), when(symbol, first.cell(symbol), NO_BOUND.negate()),
                    when(symbol.below(first.column().numbers().size()).unlocated(), first.cell(symbol.plus(1)),
                            NO_BOUND), value, foreseen);
            default -> new Switch(symbol, written, sides.get(1).minus(first), when(symbol, ZERO, NO_BOUND.negate()),
                    when(symbol, NO_BOUND, ZERO), value, foreseen);
        });
        return symbol;
    }
}
