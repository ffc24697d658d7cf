package biofmu.export.modelica;

import biofmu.expr.Expr;
import biofmu.expr.Graph;
import biofmu.expr.Op;
import biofmu.model.Component;
import biofmu.model.Switch;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/**
 * Steps that no equation reads, which make a tool stop where the FMU's solver does: at a rate's corners and peaks in
 * time, and at the conditions that went under noEvent.
 *
 * <p>A tool compares signs at the ends of a step, so it misses a switch that changes and changes back within one. Where
 * a switch in time reads something that turns, such as an abs or a cos, each side of the turn gets a stop of its own,
 * which changes once. Other switches get the stops of {@link Turns}.
 */
final class Stops {
    /** Beyond this, exp(-x) and 1 - tanh(x) are lost in a solver's tolerance. */
    private static final double FOOT = 20;

    private final Nature nature;
    private final Set<Expr> stops = new LinkedHashSet<>();
    private final List<String> unsafe = new ArrayList<>();
    private final List<Expr> found;

    /** {@code equations} are those that the block works out all the time, as their author wrote them. */
    Stops(Component component, List<Expr> equations, Scope scope, Guards guards, Turns turns) {
        nature = scope.nature();
        List<Expr> shown = equations.stream().map(guards::apply).toList();
        Set<Expr> guarded = scope.guarded(shown, Graph.nodes(shown, scope::parts));
        Set<Expr> present = new HashSet<>(Graph.nodes(shown));
        Set<Expr> written = new HashSet<>(Graph.nodes(equations));
        for (Switch each : component.switching().switches()) {
            Expr step = guards.apply(each.written());
            boolean free = Graph.nodes(List.of(step)).stream().noneMatch(guarded::contains);
            if (free) {
                add(step.op() == Op.FLOOR && !present.contains(step) ? foot(step) : step, each.timed());
            }
            Expr watched = Turns.watched(each.written());
            if (written.contains(each.written()) && !(free && each.timed() && hasOneTurn(watched))) {
                stops.addAll(free ? turns.stops(watched) : List.of());
                if (!free || !turns.areFound(watched)) {
                    unsafe.add(each.title());
                }
            }
        }
        found = stops.stream().map(guards::apply).filter(stop -> !present.contains(stop)).distinct().toList();
    }

    List<Expr> all() {
        return found;
    }

    /** The titles of the switches that a solver may still step over. */
    List<String> unsafe() {
        return unsafe;
    }

    /** Whether it moves through one turning part alone, whose sides have their stops. */
    private boolean hasOneTurn(Expr watched) {
        List<Expr> turns = turns(List.of(watched));
        return turns.size() == 1 && !nature.of(replaced(watched, turns.get(0), Expr.ONE)).continuous();
    }

    private List<Expr> turns(List<Expr> parts) {
        return Graph.nodes(parts, node -> nature.of(node).continuous() ? node.arguments() : List.of()).stream()
                .filter(node -> nature.of(node).continuous() && !sides(node).isEmpty()).toList();
    }

    /** The FMU stops all along a flank, at {@code floor(sqrt(min(x, limit))*3)}. Error control needs only its foot. */
    private static Expr foot(Expr flank) {
        Expr distance = Graph.nodes(List.of(flank), node -> node.op() == Op.MIN ? List.of() : node.arguments()).stream()
                .filter(node -> node.op() == Op.MIN).findFirst().orElseThrow().arguments().get(0);
        return distance.above(FOOT);
    }

    private void add(Expr step, boolean timed) {
        if (isSignOfSquare(step)) {
            return;
        }
        List<Expr> turns = !timed || step.op() == Op.ROW ? List.of() : turns(step.arguments());
        if (turns.size() != 1) {
            stops.add(step);
        }
        for (Expr turn : turns) {
            sides(turn).forEach(side -> stops.add(replaced(step, turn, side)));
        }
    }

    /** It never changes. */
    private static boolean isSignOfSquare(Expr step) {
        return step.op() == Op.LESS && step.arguments().get(0) == Expr.ZERO
                && step.arguments().get(1).op() == Op.NEGATE && isSquare(step.arguments().get(1).negate());
    }

    private static boolean isSquare(Expr node) {
        return node.op() == Op.MULTIPLY && node.arguments().get(0) == node.arguments().get(1);
    }

    /** The node up to its turn and from its turn on, each constant on the other side; none if it does not turn. */
    private static List<Expr> sides(Expr node) {
        if (node.op() == Op.SIN || node.op() == Op.COS) {
            Expr angle = node.arguments().get(0);
            Expr phase = (node.op() == Op.SIN ? angle.minus(Math.PI / 2) : angle).mod(2 * Math.PI);
            return List.of(phase.min(Math.PI).cos(), phase.clamp(Math.PI, 2 * Math.PI).cos());
        }
        boolean even = node.op() == Op.POWER && node.arguments().get(1).op() == Op.CONSTANT
                && node.arguments().get(1).value() > 0 && node.arguments().get(1).value() % 2 == 0;
        if (node.op() == Op.ABS || isSquare(node) || even) {
            Expr base = node.arguments().get(0);
            return Stream.of(base.min(0), base.max(0)).map(side -> node.withArguments(
                    node.arguments().stream().map(each -> each == base ? side : each).toList())).toList();
        }
        return List.of();
    }

    /** A term that changes loses its name. */
    private static Expr replaced(Expr step, Expr turn, Expr side) {
        Map<Expr, Expr> done = new HashMap<>(Map.of(turn, side));
        for (Expr node : Graph.nodes(List.of(step))) {
            Expr next = node.withArguments(node.arguments().stream().map(done::get).toList());
            done.putIfAbsent(node, next == node ? node : next.unnamed());
        }
        return done.get(step);
    }
}
