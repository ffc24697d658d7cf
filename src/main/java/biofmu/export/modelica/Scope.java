package biofmu.export.modelica;

import biofmu.expr.Expr;
import biofmu.expr.Graph;
import biofmu.expr.Op;
import biofmu.model.Variable.Type;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * The equations of a block, of a when clause or of a function, and which of their parts become variables: the named
 * terms, and what is long or repeated. A variable is always worked out, so a part that may fail stays in the branch
 * that guards it.
 */
final class Scope {
    /** A part that is used twice and has more nodes than this is written once, under a number. */
    private static final int LONGEST_REPEAT = 14;
    /** So is any part with more nodes than this. */
    private static final int LONGEST_EQUATION = 150;
    private static final int LONGEST_GUARDED = 2000;

    record Name(String text, Type type) {
    }

    private final Symbols symbols;
    private final Nature nature;
    private final Roots roots;
    private final Tables tables;
    private final Scope outer;
    /** False in a when clause and in a function, where nothing makes an event. */
    private final boolean makesEvents;
    private final Map<Expr, Name> names = new HashMap<>();
    private final List<Expr> terms = new ArrayList<>();

    Scope(Symbols symbols, Nature nature, Roots roots, Tables tables, boolean makesEvents) {
        this(symbols, nature, roots, tables, makesEvents, null);
    }

    private Scope(Symbols symbols, Nature nature, Roots roots, Tables tables, boolean makesEvents, Scope outer) {
        this.symbols = symbols;
        this.nature = nature;
        this.roots = roots;
        this.tables = tables;
        this.makesEvents = makesEvents;
        this.outer = outer;
    }

    /** The body of a when clause, which can read the variables of this scope. */
    Scope clause() {
        return new Scope(symbols, nature, roots, tables, false, this);
    }

    /** Gives a node the name of a variable that is declared elsewhere. */
    void alias(Expr node, String text) {
        names.put(node, new Name(text, Type.REAL));
    }

    /** Names the parts of expressions that are always worked out, and of those that may never be. */
    void name(List<Expr> always, List<Expr> perhaps) {
        List<Expr> nodes = Graph.nodes(Stream.concat(always.stream(), perhaps.stream()).toList(), this::parts);
        Set<Expr> guarded = guarded(always, nodes);
        Map<Expr, Integer> uses = new HashMap<>();
        Map<Expr, String> wanted = new HashMap<>();
        Set<Expr> joined = makesEvents ? joinedCrossings(nodes) : Set.of();
        for (Expr node : nodes) {
            parts(node).stream().distinct().forEach(part -> uses.merge(part, 1, Integer::sum));
            if (node.op() == Op.NAMED) {
                wanted.put(node, node.name());
            } else if (node.op() == Op.POSITIVE_POWER) {
                uses.merge(node.arguments().get(0), 1, Integer::sum);
            } else if (isCycle(node)) {
                wanted.put(node, "cycle");
            } else if (node.op() == Op.ROW) {
                String table = node.arguments().get(0).column().table().name();
                wanted.put(node, table + "_row");
                wanted.putIfAbsent(node.arguments().get(1), table + "_time");
            }
        }
        Map<Expr, Integer> sizes = new HashMap<>();
        for (Expr node : nodes) {
            int size = 1 + parts(node).stream().mapToInt(sizes::get).sum();
            if (size > LONGEST_GUARDED) {
                throw new Inexpressible("a branch of an if has more than " + LONGEST_GUARDED + " operations that are "
                        + "safe in that branch only");
            }
            // A Boolean variable can change at events only.
            boolean possible = !guarded.contains(node) && !(nature.of(node).truth() && isContinuous(node));
            if (possible && size > 1 && nameOf(node) == null && (wanted.containsKey(node) || joined.contains(node)
                    || size > (uses.getOrDefault(node, 0) > 1 ? LONGEST_REPEAT : LONGEST_EQUATION))) {
                add(node, wanted.get(node));
            }
            sizes.put(node, nameOf(node) == null ? size : 1);
        }
    }

    /**
     * The located comparisons that meet another in an and or an or. OpenModelica watches such an expression as a whole,
     * and so steps over {@code x > 1 and x < 2}, unless each side is a variable.
     */
    private Set<Expr> joinedCrossings(List<Expr> nodes) {
        Map<Expr, Integer> counts = new HashMap<>();
        List<Expr> joints = new ArrayList<>();
        for (Expr node : nodes) {
            int count = isCrossing(node) ? 1 : operands(node).stream().mapToInt(counts::get).sum();
            counts.put(node, Math.min(count, 2));
            if (count > 1) {
                joints.add(node);
            }
        }
        return Graph.nodes(joints, Scope::operands).stream().filter(this::isCrossing).collect(Collectors.toSet());
    }

    private static List<Expr> operands(Expr node) {
        return node.op() == Op.AND || node.op() == Op.OR || node.op() == Op.NOT ? node.arguments() : List.of();
    }

    private boolean isCrossing(Expr node) {
        return node.isLocated() && nature.of(node).truth() && node.arguments().stream().anyMatch(this::isContinuous);
    }

    /** Those of the nodes that hold an operation which may fail, and which only a branch works out. */
    Set<Expr> guarded(List<Expr> always, List<Expr> nodes) {
        Set<Expr> certain = new HashSet<>(Graph.nodes(always,
                node -> node.op() == Op.IF ? parts(node).stream().limit(1).toList() : parts(node)));
        Set<Expr> guarded = new HashSet<>();
        for (Expr node : nodes) {
            if (!certain.contains(node) && nameOf(node) == null
                    && (nature.canFail(node) || parts(node).stream().anyMatch(guarded::contains))) {
                guarded.add(node);
            }
        }
        return guarded;
    }

    private void add(Expr node, String wanted) {
        boolean counts = node.op() == Op.ROW || isCycle(node);
        Type type = nature.of(node).truth() ? Type.BOOLEAN : counts ? Type.INTEGER : Type.REAL;
        String stem = type == Type.BOOLEAN ? "condition" : "part";
        names.put(node, new Name(wanted == null ? symbols.numbered(stem, 1) : symbols.fresh(wanted), type));
        terms.add(node);
    }

    private boolean isCycle(Expr node) {
        return makesEvents && node.op() == Op.FLOOR && nature.stepsInTime(node);
    }

    /** What is written out when the node is. */
    List<Expr> parts(Expr node) {
        if (outer != null && outer.nameOf(node) != null) {
            return List.of();
        }
        return node.op() == Op.ROOT ? roots.arguments(node) : node.arguments();
    }

    /** Null if the node is written out. */
    Name nameOf(Expr node) {
        if (node.op() == Op.SYMBOL) {
            return new Name(symbols.of(node).text(), symbols.of(node).type());
        }
        return names.containsKey(node) || outer == null ? names.get(node) : outer.nameOf(node);
    }

    /** The parts that became variables, each after those that it reads. */
    List<Expr> terms() {
        return terms;
    }

    /** The term's equation, without its semicolon. */
    String equation(Expr term, String sign) {
        return nameOf(term).text() + sign + new Printer(this).definition(term, nameOf(term).type());
    }

    boolean isContinuous(Expr node) {
        return makesEvents && nature.of(node).continuous();
    }

    Nature nature() {
        return nature;
    }

    Roots roots() {
        return roots;
    }

    Tables tables() {
        return tables;
    }
}
