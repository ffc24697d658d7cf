package biofmu.export.modelica;

import biofmu.expr.Expr;
import biofmu.expr.Graph;
import biofmu.expr.Op;
import biofmu.model.Component;
import biofmu.model.Requirement;
import biofmu.model.Switch;
import biofmu.model.TermUnits;
import biofmu.model.Variable;
import biofmu.model.Variable.Role;
import biofmu.model.Variable.Type;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** One component as a Modelica block. */
final class BlockText {
    /**
     * Timed conditions lead a sample by this share of the time, plus {@link #LEAST_LEAD} units. OpenModelica holds a
     * comparison until its sides differ by 1e-4 of the tolerance, which is 1e-6 by default.
     */
    private static final String LEAD = "1e-9";
    private static final String LEAST_LEAD = "1e-8";
    private static final Map<String, String> TIME_UNITS = Map.of("min", "minute", "h", "hour", "d", "day");

    private final Component component;
    private final Symbols symbols = new Symbols();
    private final Roots roots = new Roots(symbols);
    private final Tables tables;
    private final Guards guards;
    private final Nature nature;
    private final Scope scope;
    private final Printer printer;
    private final Actions actions;
    private final Declarations declarations;
    private final List<Variable> stored;
    private final Map<Expr, String> stops = new LinkedHashMap<>();
    private final Map<Variable, Expr> namedRates = new HashMap<>();
    private final List<String> firstValues = new ArrayList<>();
    private final List<String> differences = new ArrayList<>();
    /** Seconds per unit of time, or null if that is 1. */
    private final String unitLength;
    private final String startTime;
    private final boolean readsTime;
    private final boolean leads;
    private final StringBuilder out = new StringBuilder();

    BlockText(Component component) {
        if (component.kernel().isPresent()) {
            throw new Inexpressible("it runs an algorithm with loops and buffers, which equations cannot say");
        }
        this.component = component;
        stored = component.variables().stream()
                .filter(each -> each.role() == Role.STATE || each.role() == Role.MEMORY).toList();
        symbols.reserve(component.name());
        component.variables().forEach(this::define);
        readsTime = Graph.symbols(allEquations()).contains(Component.TIME);
        leads = component.isSampled() && readsTime
                && component.switching().switches().stream().anyMatch(Switch::timed);
        symbols.define(Component.TIME, readsTime ? symbols.fresh("t") : "", Type.REAL, Symbols.Variability.CONTINUOUS);
        symbols.define(Component.SAMPLE_TIME, "", Type.REAL, Symbols.Variability.DISCRETE);
        unitLength = component.timeUnit().factor() == 1 || !readsTime && component.variables(Role.STATE).isEmpty()
                ? null : symbols.fresh(TIME_UNITS.getOrDefault(component.timeUnit().toString(), "timeUnit"));
        startTime = readsTime || component.isSampled() ? symbols.fresh("startTime") : null;

        Set<Expr> outputs = new HashSet<>();
        component.variables(Role.CALCULATED).stream().filter(this::namesItsValue)
                .forEach(output -> outputs.add(component.value(output)));
        Set<Expr> clocks = new HashSet<>(Set.of(Component.TIME));
        component.variables(Role.STATE).stream().filter(state -> Graph.symbols(List.of(component.rate(state)))
                .stream().allMatch(read -> symbols.of(read).variability() == Symbols.Variability.FIXED))
                .forEach(state -> clocks.add(state.symbol()));
        nature = new Nature(symbols, outputs, component.variables(Role.PARAMETER).stream()
                .filter(each -> !each.range().contains(0)).map(Variable::symbol).collect(Collectors.toSet()), clocks);
        guards = new Guards(nature);
        tables = new Tables(symbols, component.timeUnit());
        scope = new Scope(symbols, nature, roots, tables, true);
        printer = new Printer(scope);
        component.variables(Role.CALCULATED).stream().filter(this::namesItsValue)
                .forEach(output -> scope.alias(value(output), Syntax.name(output.name())));
        checkTypes();
        actions = new Actions(component, symbols, guards, startTime, updates());
        nameTerms();
        actions.write(scope);
        declarations = new Declarations(component, symbols, printer,
                stored.stream().filter(this::hasFixedStart).collect(Collectors.toMap(each -> each, this::initial)));
    }

    private void define(Variable variable) {
        symbols.reserve(variable.name());
        symbols.define(variable.symbol(), Syntax.name(variable.name()), variable.type(),
                variable.role() == Role.PARAMETER ? Symbols.Variability.FIXED
                        : variable.role() == Role.MEMORY || variable.type() != Type.REAL ? Symbols.Variability.DISCRETE
                        : Symbols.Variability.CONTINUOUS);
    }

    private boolean namesItsValue(Variable output) {
        return component.value(output).op() == Op.NAMED && component.value(output).name().equals(output.name());
    }

    private Expr value(Variable output) {
        return guards.apply(component.value(output));
    }

    private Expr rate(Variable state) {
        return guards.apply(namedRates.getOrDefault(state, component.rate(state)));
    }

    private Expr initial(Variable variable) {
        return guards.apply(component.initial(variable));
    }

    private List<Expr> allEquations() {
        List<Expr> all = new ArrayList<>();
        component.variables(Role.CALCULATED).forEach(output -> all.add(component.value(output)));
        component.variables(Role.STATE).forEach(state -> all.add(component.rate(state)));
        stored.forEach(variable -> component.update(variable).ifPresent(all::add));
        component.events().forEach(event -> all.addAll(event.equations()));
        return all;
    }

    /** The FMU keeps any number in a memory of any type, and Modelica cannot. */
    private void checkTypes() {
        for (Variable memory : component.variables(Role.MEMORY)) {
            Stream.concat(Stream.of(component.initial(memory)), component.update(memory).stream()).forEach(value -> {
                if (memory.type() == Type.BOOLEAN && !nature.of(value).binary()
                        || memory.type() == Type.INTEGER && !nature.of(value).whole()) {
                    throw new Inexpressible("the " + Syntax.type(memory.type()) + " " + memory + " may be given "
                            + "a value that is not " + (memory.type() == Type.BOOLEAN ? "true or false" : "whole"));
                }
            });
        }
    }

    /** Where the time leads, an update reads that of its sample, but for the switches that it shares with the rest. */
    private Map<Expr, Expr> updates() {
        Map<Expr, Expr> kept = new HashMap<>();
        component.switching().switches().forEach(each -> kept.put(each.written(), each.written()));
        Map<Expr, Expr> exact = leads
                ? Map.of(Component.TIME, Component.SAMPLE_TIME.over(component.timeUnit().factor())) : Map.of();
        Map<Expr, Expr> updates = new LinkedHashMap<>();
        stored.forEach(variable -> component.update(variable).ifPresent(next -> updates.put(variable.symbol(),
                guards.apply(Graph.substitute(List.of(next), exact, kept).get(0)))));
        return updates;
    }

    private void nameTerms() {
        List<Expr> written = new ArrayList<>();
        component.variables(Role.CALCULATED).forEach(output -> written.add(component.value(output)));
        component.variables(Role.STATE).forEach(state -> written.add(component.rate(state)));
        component.events().forEach(event -> written.add(event.condition()));
        var turns = new Turns(component, nature);
        var found = new Stops(component, written, scope, guards, turns);
        differences.addAll(Differences.brief(found.unsafe()));
        differences.addAll(Differences.coinciding(component));
        List<Expr> perhaps = new ArrayList<>(found.all());
        perhaps.forEach(stop -> stops.put(stop, symbols.numbered("stop", 1)));
        Set<Expr> watched = new HashSet<>(Graph.nodes(perhaps));
        component.variables(Role.STATE).stream().filter(state -> watched.contains(guards.apply(turns.rate(state))))
                .forEach(state -> namedRates.put(state, turns.rate(state)));
        List<Expr> always = new ArrayList<>();
        component.variables(Role.CALCULATED).forEach(output -> always.add(value(output)));
        component.variables(Role.STATE).forEach(state -> always.add(rate(state)));
        always.addAll(actions.conditions());
        stored.stream().map(this::initial).forEach(start -> (nature.of(start).fixed() ? always : perhaps).add(start));
        component.requirements().forEach(rule -> perhaps.add(rule.condition()));
        Graph.nodes(allEquations()).stream().filter(node -> node.op() == Op.NAMED && nature.of(node).fixed())
                .forEach(perhaps::add);
        scope.name(always, perhaps);
    }

    /** Where the block may not give the FMU's numbers. */
    List<String> differences() {
        return differences;
    }

    String text() {
        List<String> starts = initialEquations();
        String equations = equations();
        Map<String, List<String>> internals = internals();
        String name = Syntax.name(component.name());
        out.setLength(0);
        line("block " + name + Syntax.description(component.description()), 0);
        differences.forEach(each -> out.append(Syntax.comment("May differ from the FMU: " + each + ".")));
        declarations.sections().forEach(this::section);
        int mark = out.length();
        internals.forEach(this::section);
        for (String function : roots.functions()) {
            section("", function.lines().toList());
        }
        if (out.length() > mark) {
            out.insert(mark, "\nprotected");
        }
        if (!starts.isEmpty()) {
            out.append("\ninitial equation\n");
            starts.forEach(each -> line(each, 2));
        }
        return out + "\nequation" + equations + "\n" + Annotations.ofBlock(component) + "end " + name + ";\n";
    }

    private boolean hasFixedStart(Variable variable) {
        return nature.of(initial(variable)).fixed();
    }

    private Map<String, List<String>> internals() {
        Map<String, List<String>> sections = new LinkedHashMap<>();
        List<String> clock = new ArrayList<>();
        if (unitLength != null) {
            clock.add("constant Real " + unitLength + "(unit=\"s/" + component.timeUnit() + "\") = "
                    + Syntax.number(component.timeUnit().factor()) + ";");
        }
        if (startTime != null) {
            clock.add("parameter Real " + startTime + "(unit=\"s\", fixed=false);");
        }
        if (readsTime) {
            clock.add("Real " + symbols.of(Component.TIME).text() + "(unit=\"" + component.timeUnit()
                    + "\") \"Time since the start\";");
        }
        List<String> fixed = new ArrayList<>();
        List<String> moving = new ArrayList<>();
        var units = new TermUnits(component);
        for (Expr term : scope.terms()) {
            Scope.Name name = scope.nameOf(term);
            String declared = Syntax.type(name.type()) + " " + name.text() + units.of(term).flatMap(Syntax::unit)
                    .filter(unit -> name.type() == Type.REAL).map(unit -> "(unit=\"" + unit + "\")").orElse("");
            if (nature.of(term).fixed()) {
                fixed.add("parameter " + declared + " = " + printer.definition(term, name.type()) + ";");
            } else {
                moving.add(declared + ";");
            }
        }
        stops.forEach((node, name) -> moving.add(Syntax.type(typeOf(node)) + " " + name + ";"));
        sections.put("Time", clock);
        sections.put("Tables over time", tables.declarations());
        sections.put("Terms of parameters", fixed);
        sections.put("Start values that the inputs decide", firstValues);
        sections.put("Internal variables", component.variables().stream()
                .filter(each -> !each.isSettable() && !each.isOutput())
                .map(each -> (each.role() == Role.MEMORY && each.type() == Type.REAL ? "discrete " : "")
                        + Syntax.type(each.type()) + " " + declarations.of(each) + ";").toList());
        sections.put("Terms", moving);
        sections.put("Events and samples", actions.declarations());
        return sections;
    }

    private Type typeOf(Expr stop) {
        return nature.of(stop).truth() ? Type.BOOLEAN : Type.REAL;
    }

    private List<String> initialEquations() {
        List<String> lines = new ArrayList<>(startTime == null ? List.of() : List.of(startTime + " = time;"));
        for (Variable variable : stored.stream().filter(each -> !hasFixedStart(each)).toList()) {
            String name = Syntax.name(variable.name());
            String value = printer.text(initial(variable), Type.REAL);
            if (variable.role() == Role.STATE) {
                lines.add(name + " = " + value + ";");
            } else {
                // Not every tool solves an initial equation for a discrete variable, but they do for a parameter.
                String first = symbols.fresh(variable + "_first");
                firstValues.add("parameter Real " + first + "(fixed=false);");
                Expr found = symbols.literal(first, Type.REAL, Symbols.Variability.FIXED);
                lines.addAll(List.of(first + " = " + value + ";",
                        "pre(" + name + ") = " + printer.text(found, variable.type()) + ";"));
            }
        }
        return lines;
    }

    private String equations() {
        String perUnit = unitLength == null ? "" : "/" + unitLength;
        if (readsTime) {
            String elapsed = "(time - " + startTime + ")" + perUnit;
            section(leads ? "The time, a little ahead, so that a condition on it comes before a sample (at tolerances "
                    + "up to 1e-6)" : "", List.of(symbols.of(Component.TIME).text() + " = " + elapsed
                    + (leads ? "*(1 + " + LEAD + ") + " + LEAST_LEAD : "") + ";"));
        }
        section("Terms", scope.terms().stream().filter(term -> !nature.of(term).fixed())
                .map(term -> scope.equation(term, " = ") + ";").toList());
        section("Calculated variables", component.variables(Role.CALCULATED).stream()
                .map(each -> Syntax.name(each.name()) + " = " + (namesItsValue(each)
                        ? printer.definition(value(each), Type.REAL) : printer.text(value(each), Type.REAL)) + ";")
                .toList());
        section("Rates, written per " + component.timeUnit(), component.variables(Role.STATE).stream()
                .map(state -> "der(" + Syntax.name(state.name()) + ") = "
                        + (perUnit.isEmpty() || rate(state) == Expr.ZERO ? printer.text(rate(state), Type.REAL)
                                : printer.factor(rate(state)) + perUnit) + ";").toList());
        section("Nothing reads these: they stop the solver at edges, corners and peaks, which it could step over",
                stops.entrySet().stream().map(stop -> stop.getValue() + " = "
                        + printer.text(stop.getKey(), typeOf(stop.getKey())) + ";").toList());
        actions.equations().forEach(each -> line(each, 2));
        section("Rules for the parameters", rules());
        return out.toString();
    }

    private List<String> rules() {
        Stream<Requirement> open = component.variables(Role.PARAMETER).stream().filter(each -> each.range().open())
                .map(each -> new Requirement(each.symbol().above(each.range().min()),
                        each + " must be " + each.range()));
        return Stream.concat(open, component.requirements().stream()).map(rule -> "assert("
                + printer.text(rule.condition(), Type.BOOLEAN) + ", " + Syntax.strings(rule.message()) + ");").toList();
    }

    private void section(String heading, List<String> lines) {
        if (!lines.isEmpty()) {
            out.append(heading.isEmpty() ? "\n" : "\n  // " + heading + "\n");
            lines.forEach(each -> line(each, 2));
        }
    }

    private void line(String statement, int indent) {
        String bare = statement.stripLeading();
        out.append(bare.isEmpty() ? "\n" : Syntax.wrapped(indent + statement.length() - bare.length(), bare));
    }
}
