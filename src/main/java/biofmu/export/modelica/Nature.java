package biofmu.export.modelica;

import biofmu.expr.Expr;
import biofmu.expr.Graph;
import biofmu.expr.Op;
import biofmu.model.Variable.Type;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/** What Modelica's rules of types and variability need to know about each node. */
final class Nature {
    /** Operations that have no value beyond some bound. */
    static final Set<Op> PARTIAL = Set.of(Op.SQRT, Op.LOG, Op.POWER, Op.ROOT);

    /**
     * @param fixed a parameter expression
     * @param continuous it changes between events
     * @param truth a Boolean in Modelica
     * @param binary it is 0 or 1
     */
    record Traits(boolean fixed, boolean continuous, boolean truth, boolean binary, boolean whole) {
    }

    private final Symbols symbols;
    private final Set<Expr> outputs;
    private final Set<Expr> nonzero;
    private final Set<Expr> clocks;
    private final Map<Expr, Traits> known = new HashMap<>();

    /**
     * Takes what the nodes themselves do not tell.
     *
     * @param outputs the nodes that are Real variables, whatever their equations are
     * @param nonzero the parameters that cannot be 0
     * @param clocks the time, and the states whose rates read parameters only
     */
    Nature(Symbols symbols, Set<Expr> outputs, Set<Expr> nonzero, Set<Expr> clocks) {
        this.symbols = symbols;
        this.outputs = outputs;
        this.nonzero = nonzero;
        this.clocks = clocks;
    }

    Traits of(Expr root) {
        if (!known.containsKey(root)) {
            Graph.nodes(List.of(root), node -> known.containsKey(node) ? List.of() : node.arguments())
                    .forEach(node -> known.computeIfAbsent(node, this::derive));
        }
        return known.get(root);
    }

    /** Whether this operation can stop a simulation, where the FMU would have a NaN that nothing reads. */
    boolean canFail(Expr node) {
        if (node.op() == Op.DIVIDE) {
            Expr divisor = node.arguments().get(1);
            return divisor.op() != Op.CONSTANT && !nonzero.contains(divisor);
        }
        return PARTIAL.contains(node.op());
    }

    /** Whether this is a floor or a mod whose events come at a steady pace. */
    boolean stepsInTime(Expr node) {
        return node.isLocated() && (node.op() == Op.FLOOR || node.op() == Op.MODULO)
                && of(node.arguments().get(0)).continuous()
                && Graph.nodes(node.arguments(), each -> of(each).continuous() ? each.arguments() : List.of()).stream()
                        .allMatch(each -> !of(each).continuous() || isLinear(each));
    }

    private boolean isLinear(Expr node) {
        return switch (node.op()) {
            case SYMBOL -> clocks.contains(node);
            case NAMED, ADD, SUBTRACT, NEGATE -> true;
            case MULTIPLY -> node.arguments().stream().anyMatch(factor -> !of(factor).continuous());
            case DIVIDE -> !of(node.arguments().get(1)).continuous();
            default -> false;
        };
    }

    private Traits derive(Expr node) {
        if (node.op() == Op.SYMBOL) {
            Symbols.Meaning meaning = symbols.of(node);
            boolean truth = meaning.type() == Type.BOOLEAN;
            return new Traits(meaning.variability() == Symbols.Variability.FIXED,
                    meaning.variability() == Symbols.Variability.CONTINUOUS, truth, truth, meaning.type() != Type.REAL);
        }
        List<Traits> parts = node.arguments().stream().map(known::get).toList();
        boolean output = outputs.contains(node);
        boolean steps = node.op() == Op.ROW || node.isLocated() && node.op() != Op.MODULO;
        boolean binary = isBinary(node, parts);
        boolean truth = node.op().isLogical() || !output && node.op() == Op.NAMED && parts.get(0).truth()
                || node.op() == Op.IF && binary && (parts.get(1).truth() || parts.get(2).truth());
        return new Traits(!output && parts.stream().allMatch(Traits::fixed),
                !steps && parts.stream().anyMatch(Traits::continuous), truth, binary, binary || isWhole(node, parts));
    }

    private static boolean isBinary(Expr node, List<Traits> parts) {
        return switch (node.op()) {
            case CONSTANT, COLUMN -> numbers(node).allMatch(value -> value == 0 || value == 1);
            case NAMED, CELL -> parts.get(0).binary();
            case MULTIPLY, MIN, MAX -> parts.stream().allMatch(Traits::binary);
            case SUBTRACT -> node.arguments().get(0) == Expr.ONE && parts.get(1).binary();
            case IF -> parts.get(1).binary() && parts.get(2).binary();
            default -> node.op().isLogical();
        };
    }

    private static boolean isWhole(Expr node, List<Traits> parts) {
        return switch (node.op()) {
            case CONSTANT, COLUMN -> numbers(node).allMatch(value -> value == Math.rint(value));
            case FLOOR, ROW -> true;
            case NAMED, CELL, ADD, SUBTRACT, MULTIPLY, NEGATE, MODULO, ABS, MIN, MAX ->
                parts.stream().allMatch(Traits::whole);
            case IF -> parts.get(1).whole() && parts.get(2).whole();
            default -> false;
        };
    }

    private static Stream<Double> numbers(Expr node) {
        return node.op() == Op.CONSTANT ? Stream.of(node.value()) : node.column().numbers().stream();
    }
}
