package biofmu.export.modelica;

import biofmu.expr.Calculus;
import biofmu.expr.Expr;
import biofmu.expr.Graph;
import biofmu.expr.Op;
import biofmu.model.Component;
import biofmu.model.Variable;
import biofmu.model.Variable.Role;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * Where what a switch watches turns back. A condition that comes and goes has such a turn in between, so a solver that
 * stops there cannot step over it. The FMU's solver watches the same slopes.
 */
final class Turns {
    private final Nature nature;
    /** How fast the time and the states move. Inputs count as still. */
    private final Map<Expr, Expr> speeds = new HashMap<>();

    Turns(Component component, Nature nature) {
        this.nature = nature;
        speeds.put(Component.TIME, Expr.ONE);
        for (Variable state : component.variables(Role.STATE)) {
            // A term, since not every tool takes a der in a comparison.
            Expr rate = component.rate(state);
            boolean plain = rate.op() == Op.SYMBOL || rate.op() == Op.NAMED || !nature.of(rate).continuous();
            speeds.put(state.symbol(), plain ? rate : rate.named(state + "_rate"));
        }
    }

    /** The state's rate as the stops read it. */
    Expr rate(Variable state) {
        return speeds.get(state.symbol());
    }

    /** What moves towards the bound of this comparison, floor, mod or row. */
    static Expr watched(Expr step) {
        List<Expr> parts = step.arguments();
        return switch (step.op()) {
            case FLOOR -> parts.get(0);
            case ROW -> parts.get(1);
            case MODULO -> parts.get(0).over(parts.get(1));
            default -> parts.get(1).minus(parts.get(0));
        };
    }

    /** Steps that change at the turns. A slope can change twice within a step, so each wave also counts its crests. */
    List<Expr> stops(Expr watched) {
        List<Expr> stops = new ArrayList<>();
        for (Expr wave : waves(watched)) {
            Expr halves = wave.arguments().get(0).over(Math.PI);
            stops.add((wave.op() == Op.SIN ? halves.minus(0.5) : halves).floor());
        }
        Expr slope = slope(watched);
        if (hasSlope(watched) && nature.of(slope).continuous()) {
            stops.add((slope.op() == Op.NEGATE ? slope.negate() : slope).above(0));
        }
        return stops;
    }

    /** Whether {@link #stops} finds the turns. Two waves can make a ripple of any width. */
    boolean areFound(Expr watched) {
        return hasSlope(watched) && waves(watched).size() < 2;
    }

    private Expr slope(Expr watched) {
        return Calculus.tangents(List.of(watched), speeds).get(0);
    }

    /** The slope of a root has no value at 0, and would stop the run. */
    private boolean hasSlope(Expr watched) {
        return moving(watched).stream().noneMatch(node -> switch (node.op()) {
            case SQRT -> true;
            case POWER -> !isAtLeastOne(node.arguments().get(1));
            default -> false;
        });
    }

    private static boolean isAtLeastOne(Expr exponent) {
        return exponent.op() == Op.CONSTANT && exponent.value() >= 1;
    }

    private List<Expr> waves(Expr watched) {
        return moving(watched).stream().filter(node -> node.op() == Op.SIN || node.op() == Op.COS).toList();
    }

    /** The parts that move with the time or a state. */
    private List<Expr> moving(Expr watched) {
        List<Expr> nodes = Graph.nodes(List.of(watched),
                node -> nature.of(node).continuous() ? node.arguments() : List.of());
        List<Expr> slopes = Calculus.tangents(nodes, speeds);
        return IntStream.range(0, nodes.size()).filter(i -> slopes.get(i) != Expr.ZERO).mapToObj(nodes::get).toList();
    }
}
