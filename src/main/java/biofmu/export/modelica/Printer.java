package biofmu.export.modelica;

import biofmu.expr.Expr;
import biofmu.expr.Op;
import biofmu.model.Variable.Type;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import java.util.stream.Collectors;

/** Writes the expressions of one {@link Scope} in Modelica's types, in the FMU's order of evaluation. */
final class Printer {
    /** How tightly an operation binds, from the loosest. */
    private enum Level { CHOICE, OR, AND, NEGATION, COMPARISON, SUM, PRODUCT, POWER, ATOM }

    /** {@code integer} says whether Modelica takes it for an Integer. */
    private record Phrase(String text, Level level, boolean integer) {
        Phrase(String text, Level level) {
            this(text, level, false);
        }

        String at(Level needed) {
            return level.compareTo(needed) < 0 ? "(" + text + ")" : text;
        }
    }

    private final Scope scope;
    private final Nature nature;

    Printer(Scope scope) {
        this.scope = scope;
        nature = scope.nature();
    }

    /** The node's name, or else the node written out, as a value of that type. */
    String text(Expr node, Type type) {
        if (type == Type.BOOLEAN) {
            return truth(node).text();
        }
        Phrase value = number(node);
        return type == Type.INTEGER && !value.integer() ? "integer(" + value.text() + ")" : value.text();
    }

    /** The node written out, even if it has a name. */
    String definition(Expr node, Type type) {
        if (node.op() == Op.NAMED) {
            return text(node.arguments().get(0), type);
        }
        if (node.op() == Op.FLOOR && type == Type.INTEGER) {
            return call("integer", node.arguments(), false).text();
        }
        return (type == Type.BOOLEAN ? logic(node) : arithmetic(node)).text();
    }

    /** The node as the left side of a product. */
    String factor(Expr node) {
        return node.op() == Op.NEGATE && scope.nameOf(node) == null ? number(node).text()
                : number(node).at(Level.PRODUCT);
    }

    /** The node as the right side of an {@code and}. */
    String conjunct(Expr node) {
        return truth(node).at(Level.AND);
    }

    private Phrase number(Expr node) {
        if (nature.of(node).truth()) {
            return new Phrase("if " + truth(node).at(Level.OR) + " then 1 else 0", Level.CHOICE, true);
        }
        Scope.Name name = scope.nameOf(node);
        return name == null ? arithmetic(node) : new Phrase(name.text(), Level.ATOM, name.type() == Type.INTEGER);
    }

    private Phrase truth(Expr node) {
        Scope.Name name = scope.nameOf(node);
        if (node.op() == Op.CONSTANT) {
            return new Phrase(String.valueOf(node.value() != 0), Level.ATOM);
        }
        if (name == null && (nature.of(node).truth() || node.op() == Op.IF)) {
            return logic(node);
        }
        if (name != null && name.type() == Type.BOOLEAN) {
            return new Phrase(name.text(), Level.ATOM);
        }
        // Reals must not be compared for equality.
        Phrase value = number(node);
        return withoutEvent(node, new Phrase(value.integer() ? value.at(Level.SUM) + " <> 0"
                : "abs(" + value.text() + ") > 0", Level.COMPARISON));
    }

    private Phrase logic(Expr node) {
        List<Expr> parts = node.arguments();
        return switch (node.op()) {
            case NAMED -> truth(parts.get(0));
            case AND -> new Phrase(conjunct(parts.get(0)) + " and " + conjunct(parts.get(1)), Level.AND);
            case OR -> new Phrase(truth(parts.get(0)).at(Level.OR) + " or " + truth(parts.get(1)).at(Level.OR),
                    Level.OR);
            case NOT -> new Phrase("not " + truth(parts.get(0)).at(Level.ATOM), Level.NEGATION);
            case IF -> choice(node, this::truth);
            default -> withoutEvent(node, comparison(node));
        };
    }

    private Phrase comparison(Expr node) {
        String left = number(node.arguments().get(0)).at(Level.SUM);
        String right = number(node.arguments().get(1)).at(Level.SUM);
        String equal = node.op() == Op.AT_MOST ? "= " : " ";
        boolean turned = nature.of(node.arguments().get(0)).fixed() && node.arguments().get(1).op() != Op.CONSTANT;
        // OpenModelica drops a noEvent if a Boolean variable has the same comparison, so these face the other way.
        return new Phrase(turned != scope.isContinuous(node) ? right + " >" + equal + left
                : left + " <" + equal + right, Level.COMPARISON);
    }

    private Phrase arithmetic(Expr node) {
        List<Expr> parts = node.arguments();
        return switch (node.op()) {
            case CONSTANT -> constant(Syntax.number(node.value()));
            case NAMED -> number(parts.get(0));
            case ADD -> infix(node, Level.SUM, " + ", Level.PRODUCT);
            case SUBTRACT -> infix(node, Level.SUM, " - ", Level.PRODUCT);
            case MULTIPLY -> parts.get(0) == parts.get(1) ? new Phrase(power(parts.get(0), Expr.constant(2)),
                    Level.POWER) : infix(node, Level.PRODUCT, "*", Level.POWER);
            case DIVIDE -> infix(node, Level.PRODUCT, "/", Level.POWER);
            case NEGATE -> negation(number(parts.get(0)));
            case POWER -> new Phrase(power(parts.get(0), parts.get(1)), Level.POWER);
            case POSITIVE_POWER -> new Phrase("if " + truth(parts.get(0).above(0).unlocated()).text() + " then "
                    + power(parts.get(0), parts.get(1)) + " else 0", Level.CHOICE);
            case IF -> choice(node, this::number);
            case ROOT -> call(scope.roots().name(node), scope.roots().arguments(node), false);
            case ROW -> new Phrase(scope.tables().row(parts.get(0).column(), number(parts.get(1)).at(Level.SUM)),
                    Level.ATOM, true);
            case CELL -> new Phrase(scope.tables().cell(parts.get(0).column(), text(parts.get(1), Type.INTEGER)),
                    Level.ATOM);
            case MODULO -> node.isLocated() ? call("mod", parts, true) : withoutEvent(node, call("mod", parts, true));
            case FLOOR -> withoutEvent(node, call("floor", parts, false));
            case ABS, MIN, MAX -> call(node.op().name().toLowerCase(Locale.ROOT), parts, true);
            case EXP, LOG, SQRT, SIN, COS, TANH -> call(node.op().name().toLowerCase(Locale.ROOT), parts, false);
            case SYMBOL, COLUMN, LESS, AT_MOST, AND, OR, NOT -> throw new IllegalStateException(node + " is no number");
        };
    }

    private static Phrase constant(String text) {
        return new Phrase(text, text.startsWith("-") ? Level.SUM : Level.ATOM, text.matches("-?\\d+"));
    }

    private static Phrase negation(Phrase value) {
        return new Phrase("-" + value.at(Level.PRODUCT), Level.SUM, value.integer());
    }

    private String power(Expr base, Expr exponent) {
        return number(base).at(Level.ATOM) + "^" + number(exponent).at(Level.ATOM);
    }

    private Phrase infix(Expr node, Level level, String sign, Level needed) {
        Phrase left = number(node.arguments().get(0));
        Phrase right = number(node.arguments().get(1));
        boolean integer = left.integer() && right.integer() && node.op() != Op.DIVIDE;
        // Integers overflow at 32 bits, where the FMU's doubles go on.
        if (integer && node.arguments().stream().noneMatch(part -> nature.of(part).binary())) {
            String real = left.text().matches("\\d+") ? left.text() + ".0" : "1.0*" + left.at(Level.POWER);
            return new Phrase(real + sign + right.at(needed), level);
        }
        return new Phrase(left.at(level) + sign + right.at(needed), level, integer);
    }

    private Phrase choice(Expr node, Function<Expr, Phrase> branch) {
        var text = new StringBuilder();
        boolean integer = true;
        Expr rest = node;
        do {
            Phrase value = branch.apply(rest.arguments().get(1));
            integer &= value.integer();
            text.append(rest == node ? "if " : " elseif ").append(truth(rest.arguments().get(0)).at(Level.OR))
                    .append(" then ").append(value.at(Level.OR));
            rest = rest.arguments().get(2);
        } while (rest.op() == Op.IF && scope.nameOf(rest) == null);
        Phrase last = branch.apply(rest);
        return new Phrase(text + " else " + last.at(Level.OR), Level.CHOICE, integer && last.integer());
    }

    private Phrase call(String function, List<Expr> arguments, boolean keepsIntegers) {
        List<Phrase> values = arguments.stream().map(this::number).toList();
        return new Phrase(values.stream().map(Phrase::text).collect(Collectors.joining(", ", function + "(", ")")),
                Level.ATOM, keepsIntegers && values.stream().allMatch(Phrase::integer));
    }

    /** A step in something continuous would make an event, unless it is marked. */
    private Phrase withoutEvent(Expr node, Phrase step) {
        return scope.isContinuous(node) ? new Phrase("noEvent(" + step.text() + ")", Level.ATOM, step.integer()) : step;
    }
}
