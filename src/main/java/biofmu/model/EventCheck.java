package biofmu.model;

import biofmu.expr.Expr;
import biofmu.expr.Graph;
import biofmu.expr.Op;
import biofmu.model.Variable.Role;
import biofmu.model.Variable.Type;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.DoublePredicate;

/** Finds events that could never act as their author means, and values that do not fit their memory's type. */
final class EventCheck {
    private final Equations equations;
    private final List<String> problems;
    private final Map<Expr, Variable> declared = new HashMap<>();
    /** The nodes that are always 0 or 1, those that are always whole, and those that glide from value to value. */
    private final Set<Expr> truths = new HashSet<>();
    private final Set<Expr> whole = new HashSet<>();
    private final Set<Expr> gliding = new HashSet<>();

    EventCheck(List<Variable> variables, Equations resolved, List<String> problems) {
        this.equations = resolved;
        this.problems = problems;
        variables.forEach(variable -> declared.put(variable.symbol(), variable));
    }

    void run() {
        List<Expr> all = new ArrayList<>();
        equations.events().forEach(event -> all.addAll(event.equations()));
        for (Expr node : Graph.nodes(all)) {
            if (isTruth(node)) {
                truths.add(node);
            }
            if (truths.contains(node) || isWhole(node)) {
                whole.add(node);
            } else if (glides(node)) {
                gliding.add(node);
            }
        }
        for (Event event : equations.events()) {
            checkCondition("the event " + event.title(), event.condition());
            event.values().forEach((symbol, value) -> checkValue(event, declared.get(symbol), value));
        }
    }

    private void checkCondition(String subject, Expr condition) {
        if (Graph.symbols(List.of(condition)).isEmpty()) {
            problems.add(subject + " has a condition that never changes; to act at the start, write time >= 0");
            return;
        }
        for (Expr part : Graph.nodes(List.of(condition), node -> joins(node) ? node.arguments() : List.of())) {
            if (part == condition ? !truths.contains(part) : gliding.contains(part) && !gliding.contains(condition)) {
                problems.add(subject + " needs a condition, but " + Excerpt.of(part) + " is a number; compare it "
                        + "with a threshold");
            } else if (part.isUnlocated() && hasGlidingArgument(part)) {
                problems.add(subject + " would act late, since noEvent hides its instant; remove the noEvent");
            } else if (part.isEquality() && hasGlidingArgument(part.arguments().get(0))) {
                problems.add(subject + " would be missed, since " + Excerpt.of(part) + " holds for an instant only; "
                        + "write >= for a rise to that value, or <= for a fall");
            }
        }
    }

    private static boolean joins(Expr node) {
        return node.op() == Op.AND || node.op() == Op.OR || node.op() == Op.NOT || node.op() == Op.NAMED;
    }

    private void checkValue(Event event, Variable variable, Expr value) {
        String gives = "the event " + event.title() + " gives " + Excerpt.of(value) + " to ";
        if (variable.type() == Type.BOOLEAN && !truths.contains(value)) {
            problems.add(gives + "the Boolean " + variable + "; give it true, false or a comparison");
        } else if (variable.type() == Type.INTEGER && !whole.contains(value)) {
            problems.add(gives + "the Integer " + variable + "; round it with floor(x + 0.5)");
        }
    }

    private boolean isTruth(Expr node) {
        List<Expr> parts = node.arguments();
        return switch (node.op()) {
            case CONSTANT, CELL -> allAre(node, value -> value == 0 || value == 1);
            case SYMBOL -> has(node, Type.BOOLEAN);
            case NAMED, MULTIPLY, MIN, MAX -> truths.containsAll(parts);
            case SUBTRACT -> parts.get(0) == Expr.ONE && truths.contains(parts.get(1));
            case IF -> truths.containsAll(parts.subList(1, 3));
            default -> node.op().isLogical();
        };
    }

    private boolean isWhole(Expr node) {
        return switch (node.op()) {
            case CONSTANT, CELL -> allAre(node, value -> value == Math.rint(value));
            case SYMBOL -> has(node, Type.INTEGER);
            case FLOOR, ROW -> true;
            case NAMED, ADD, SUBTRACT, MULTIPLY, NEGATE, MODULO, ABS, MIN, MAX -> whole.containsAll(node.arguments());
            case IF -> whole.containsAll(node.arguments().subList(1, 3));
            default -> false;
        };
    }

    private boolean glides(Expr node) {
        return node == Component.TIME || hasGlidingArgument(node) || declared.containsKey(node)
                && declared.get(node).role() == Role.STATE && equations.rates().get(node) != Expr.ZERO;
    }

    private boolean hasGlidingArgument(Expr node) {
        return node.arguments().stream().anyMatch(gliding::contains);
    }

    private boolean has(Expr symbol, Type type) {
        return declared.containsKey(symbol) && declared.get(symbol).type() == type;
    }

    private static boolean allAre(Expr node, DoublePredicate test) {
        return node.op() == Op.CONSTANT ? test.test(node.value())
                : node.arguments().get(0).column().numbers().stream().allMatch(test::test);
    }
}
