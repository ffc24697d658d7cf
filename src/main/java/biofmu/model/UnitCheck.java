package biofmu.model;

import biofmu.expr.Expr;
import biofmu.expr.Op;
import biofmu.model.Variable.Role;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;

/**
 * Works out the unit of each node of the equations as written, once, and reports those that disagree. A number other
 * than 1 and -1 may be a conversion or a constant with a unit, so a product with one fits anything.
 */
final class UnitCheck {
    private static final Unit MOLAR = Unit.parse("mol/L");
    private static final Unit MOLAR_ENTROPY = Unit.parse("J/(mol.K)");
    private static final Unit KELVIN = Unit.parse("K");
    private static final double GAS_CONSTANT = 8.314;

    private final Component component;
    private final Set<Expr> loose;
    private final Map<Expr, Variable> declared = new HashMap<>();
    private final Map<Expr, Measure> measures = new HashMap<>();
    private final UnitMismatches mismatches;
    private String place;
    private boolean trustsFunctions = true;

    private UnitCheck(Component component, Set<Expr> loose) {
        this.component = component;
        this.loose = loose;
        component.variables().forEach(variable -> declared.put(variable.symbol(), variable));
        mismatches = new UnitMismatches(component);
    }

    static List<String> warnings(Component component, Equations written, Set<Expr> loose) {
        return new UnitCheck(component, loose).run(written);
    }

    /** For the equations as built. A model with loose units may mean an exp as a concentration. */
    static Function<Expr, Measure> measures(Component component) {
        var check = new UnitCheck(component, Set.of());
        check.place = "";
        component.variables(Role.CALCULATED).stream().filter(each -> component.value(each).op() == Op.NAMED)
                .forEach(each -> check.measures.put(component.value(each), Measure.of(each)));
        check.trustsFunctions = component.exemptions().isEmpty();
        return term -> check.measure(term, check.measures);
    }

    private List<String> run(Equations written) {
        Measure time = symbol(Component.TIME);
        written.rates().forEach((state, rate) -> check("the rate of ", state, rate,
                Measure.of(declared.get(state)).times(time, -1)));
        written.definitions().forEach((symbol, value) -> check(declared.get(symbol).role() == Role.CALCULATED
                ? "the equation of " : "the start value of ", symbol, value, target(symbol)));
        written.updates().forEach((symbol, next) -> check("the update of ", symbol, next, target(symbol)));
        for (Event event : written.events()) {
            place = "the event " + event.title();
            measure(event.condition(), measures);
            event.values().forEach((symbol, value) ->
                    check("what the event " + event.title() + " gives ", symbol, value, target(symbol)));
        }
        for (Requirement rule : written.requirements()) {
            place = "the rule '" + rule.message() + "'";
            measure(rule.condition(), measures);
        }
        return mismatches.warnings();
    }

    /** An output has no value to tell a temperature from a difference, and one in degC is seldom meant as K. */
    private Measure target(Expr symbol) {
        Measure own = Measure.of(declared.get(symbol));
        return "K".equals(own.unit().toString()) ? new Measure(own.unit(), 0, own.sources()) : own;
    }

    private void check(String kind, Expr symbol, Expr equation, Measure wanted) {
        if (!loose.contains(symbol)) {
            place = kind + symbol;
            Measure found = measure(equation, measures);
            if (!mismatches.agree(found, wanted)) {
                mismatches.ofEquation(place, found, wanted);
            }
        }
    }

    /** Without recursion, since a sum of thousands of terms is as deep. */
    private Measure measure(Expr root, Map<Expr, Measure> known) {
        Deque<Expr> open = new ArrayDeque<>(List.of(root));
        while (!open.isEmpty()) {
            Expr node = open.peek();
            if (known.containsKey(node)) {
                open.pop();
            } else if (loose.contains(node) && (!declared.containsKey(node) || declared.get(node).isSettable())) {
                known.put(node, Measure.ANY);
            } else if (node.arguments().stream().allMatch(known::containsKey)) {
                known.put(node, infer(node, node.arguments().stream().map(known::get).toList()));
            } else {
                for (int i = node.arguments().size() - 1; i >= 0; i--) {
                    open.push(node.arguments().get(i));
                }
            }
        }
        return known.get(root);
    }

    private Measure infer(Expr node, List<Measure> of) {
        return switch (node.op()) {
            case CONSTANT -> node == Expr.ZERO || Math.abs(node.value()) == 1 ? Measure.SIGN : Measure.ANY;
            case SYMBOL -> symbol(node);
            case NAMED, ABS, CELL -> of.get(0);
            case COLUMN -> node.column().holdsValues() ? Measure.of(node.column().table()) : Measure.ANY;
            case ROW -> Measure.ANY;
            case FLOOR -> floor(node, of.get(0));
            case MODULO -> common(node, 0, of.get(0), of.get(1));
            case NEGATE -> of.get(0).difference();
            case ROOT -> root(node, of);
            case ADD -> sum(node, of.get(0).difference(), of.get(1).difference());
            case SUBTRACT -> common(node, 0, of.get(0), of.get(1)).difference();
            case MIN, MAX -> common(node, 0, of.get(0), of.get(1));
            case IF -> common(node, 1, of.get(1), of.get(2));
            case LESS, AT_MOST -> {
                common(node, 0, of.get(0), of.get(1));
                yield Measure.SIGN;
            }
            case AND, OR, NOT -> Measure.SIGN;
            case MULTIPLY -> product(node, of.get(0), of.get(1));
            case DIVIDE -> of.get(0).times(of.get(1), -1);
            case SQRT -> of.get(0).power(0.5);
            case POWER, POSITIVE_POWER -> power(node, of.get(0), of.get(1));
            case EXP, LOG, SIN, COS, TANH -> trustsFunctions ? function(node, of.get(0)) : Measure.ANY;
        };
    }

    /** Whole hours or whole litres are meant as written, but a count of periods must not hide a conversion. */
    private Measure floor(Expr node, Measure argument) {
        if (!argument.fitsAnything() && mismatches.isStrayRatio(argument)) {
            requirePure("the argument of floor", node.arguments().get(0), argument);
            return Measure.ANY;
        }
        return argument;
    }

    private Measure symbol(Expr node) {
        if (node == Component.TIME) {
            return new Measure(component.timeUnit(), Double.NaN, List.of());
        }
        if (node == Component.SAMPLE_TIME) {
            return new Measure(Unit.parse("s"), Double.NaN, List.of());
        }
        return declared.containsKey(node) ? Measure.of(declared.get(node)) : Measure.ANY;
    }

    /** The unknown is declared nowhere, so only the rest of the residual can be checked. */
    private Measure root(Expr node, List<Measure> of) {
        Map<Expr, Measure> bound = new HashMap<>(Map.of(node.equation().unknown(), Measure.ANY));
        for (int i = 2; i < of.size(); i++) {
            bound.put(node.equation().knowns().get(i - 2), of.get(i));
        }
        measure(node.equation().residual(), bound);
        return Measure.ANY;
    }

    /** The powers in Hill's K^n + S^n have no unit that could be told, but their bases must agree. */
    private Measure sum(Expr node, Measure a, Measure b) {
        List<Expr> first = node.arguments().get(0).arguments();
        List<Expr> second = node.arguments().get(1).arguments();
        if (a.fitsAnything() && b.fitsAnything()
                && node.arguments().stream().allMatch(each -> each.op() == Op.POWER || each.op() == Op.POSITIVE_POWER)
                && first.get(1) == second.get(1)) {
            Measure one = measures.getOrDefault(first.get(0), Measure.ANY);
            Measure other = measures.getOrDefault(second.get(0), Measure.ANY);
            if (!mismatches.agree(one, other)) {
                mismatches.ofTerms(place, first.get(0), one, second.get(0), other);
            }
        }
        return common(node, 0, a, b);
    }

    /** The unit that two arguments share, from {@code first} on. After a mismatch it fits anything: one warning. */
    private Measure common(Expr node, int first, Measure a, Measure b) {
        if (!mismatches.agree(a, b)) {
            mismatches.ofTerms(place, node.arguments().get(first), a, node.arguments().get(first + 1), b);
            return Measure.ANY;
        }
        return !a.fitsAnything() || a.unit() == Unit.NONE && b.fitsAnything() ? a : b;
    }

    private Measure product(Expr node, Measure a, Measure b) {
        if (a.isCelsius() && isGasConstant(b) || b.isCelsius() && isGasConstant(a)) {
            mismatches.ofGasLaw(place, node);
        }
        return a.times(b, 1);
    }

    private static boolean isGasConstant(Measure factor) {
        return factor.sources().size() == 1 && factor.unit().bases().equals(MOLAR_ENTROPY.bases())
                && Math.abs(factor.sources().get(0).nominal() * factor.unit().factor() / GAS_CONSTANT - 1) < 0.01;
    }

    private Measure power(Expr node, Measure base, Measure exponent) {
        Expr written = node.arguments().get(1);
        // By convention, the theta of theta^(T - 20) is a factor per degree.
        if (!(Double.isNaN(exponent.zero()) && isDegrees(exponent))) {
            requirePure("the exponent", written, exponent);
        }
        if (!base.fitsAnything() && mismatches.agree(base, Measure.PURE)) {
            return Measure.PURE;
        }
        if (written.op() == Op.CONSTANT) {
            return base.power(written.value());
        }
        // The result's unit is open, so this is the last place to see a ratio such as mg/L over g/L.
        if (mismatches.isStrayRatio(base)) {
            requirePure("the base", node.arguments().get(0), base);
        }
        return Measure.ANY;
    }

    private static boolean isDegrees(Measure measure) {
        return !measure.fitsAnything() && measure.unit().bases().equals(KELVIN.bases()) && measure.unit().factor() == 1;
    }

    private Measure function(Expr node, Measure argument) {
        // By convention, as in pH, the logarithm of a molarity is that of its ratio to 1 mol/L.
        boolean activity = node.op() == Op.LOG && argument.unit().matches(MOLAR);
        if (!activity) {
            requirePure("the argument of " + node.op().name().toLowerCase(Locale.ROOT),
                    node.arguments().get(0), argument);
        }
        return Measure.PURE;
    }

    private void requirePure(String role, Expr term, Measure found) {
        if (!mismatches.agree(found, Measure.PURE)) {
            mismatches.ofArgument(place, role, term, found);
        }
    }
}
