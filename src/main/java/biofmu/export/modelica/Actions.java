package biofmu.export.modelica;

import biofmu.expr.Expr;
import biofmu.expr.Graph;
import biofmu.expr.Op;
import biofmu.model.Component;
import biofmu.model.Event;
import biofmu.model.Variable;
import biofmu.model.Variable.Role;
import biofmu.model.Variable.Type;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * Events and samples as when clauses. One pass of Modelica's event iteration is one of the FMU's rounds: conditions
 * read the memories from before the pass, and new values show in the next. Actions that set the same variable, or read
 * what an earlier one sets, share a clause, in which they are composed in their order.
 */
final class Actions {
    /** An event, or the sample, which has no condition. */
    private record Action(String name, String title, Expr condition, Map<Expr, Expr> values, Set<Expr> reads) {
        Action(String name, String title, Expr condition, Map<Expr, Expr> values) {
            this(name, title, condition, values, Graph.symbols(values.values()));
        }

        boolean isSample() {
            return condition == null;
        }

        boolean setsAny(Set<Expr> variables) {
            return !Collections.disjoint(values.keySet(), variables);
        }
    }

    private final Component component;
    private final Symbols symbols;
    private final String startTime;
    private final List<Action> actions = new ArrayList<>();
    private final List<List<Action>> clauses = new ArrayList<>();
    /** For each variable that an action sets, what stands for its value before the present pass. */
    private final Map<Expr, Expr> before = new HashMap<>();
    /** For a state that may be read after its jump at the same instant: the variables for that value and time. */
    private final Map<Expr, List<String>> jumps = new HashMap<>();
    private final List<String> declarations = new ArrayList<>();
    private final List<String> equations = new ArrayList<>();
    private String counter;

    Actions(Component component, Symbols symbols, Guards guards, String startTime, Map<Expr, Expr> updates) {
        this.component = component;
        this.symbols = symbols;
        this.startTime = startTime;
        Map<Expr, Expr> held = new HashMap<>();
        component.variables(Role.MEMORY).forEach(memory -> held.put(memory.symbol(), symbols.pre(memory.symbol())));
        for (Event event : component.events()) {
            String name = event.name().strip().replace(' ', '_');
            Event guarded = event.map(guards::apply);
            actions.add(new Action(name.matches("[A-Za-z]\\w{0,40}") ? symbols.fresh(name)
                    : symbols.numbered("event", 1), event.title(), renamed(guarded.condition(), held),
                    guarded.values()));
        }
        if (!updates.isEmpty()) {
            boolean waits = !actions.isEmpty();
            actions.add(new Action(waits ? symbols.fresh("sampling") : "", "", null, updates));
            if (waits || Graph.symbols(updates.values()).contains(Component.SAMPLE_TIME)) {
                counter = symbols.fresh("samples");
                declarations.add("Integer " + counter + "(start=0, fixed=true) \"Samples taken\";");
                before.put(Component.SAMPLE_TIME, symbols.literal("pre(" + counter + ")", Type.INTEGER,
                        Symbols.Variability.DISCRETE).times(Expr.symbol(Component.SAMPLE_PERIOD)));
            }
        }
        actions.forEach(this::join);
        actions.forEach(action -> action.values().keySet().forEach(set -> before.put(set, symbols.pre(set))));
        clauses.forEach(this::trackJumps);
    }

    /** The events' conditions, which the block works out all the time. */
    List<Expr> conditions() {
        return actions.stream().filter(action -> !action.isSample()).map(Action::condition).toList();
    }

    List<String> declarations() {
        return declarations;
    }

    List<String> equations() {
        return equations;
    }

    private void join(Action action) {
        List<Action> clause = new ArrayList<>(List.of(action));
        for (List<Action> other : List.copyOf(clauses)) {
            // The sample has a pass of its own, so it finds the events' values in place.
            if (other.stream().anyMatch(earlier -> earlier.setsAny(action.values().keySet())
                    || !action.isSample() && earlier.setsAny(action.reads()))) {
                clauses.remove(other);
                clause.addAll(other);
            }
        }
        clause.sort(Comparator.comparingInt(actions::indexOf));
        clauses.add(clause);
    }

    /** Tools differ in whether pre of a state shows a reinit of an earlier pass, so the block keeps that value. */
    private void trackJumps(List<Action> clause) {
        if (clause.stream().noneMatch(this::mayFollowAnother)) {
            return;
        }
        Set<Expr> read = new HashSet<>();
        for (Action action : clause) {
            read.addAll(action.reads());
            read.addAll(clause.size() > 1 ? action.values().keySet() : Set.of());
        }
        for (Variable state : component.variables(Role.STATE)) {
            if (read.contains(state.symbol()) && before.containsKey(state.symbol())
                    && !jumps.containsKey(state.symbol())) {
                String value = symbols.fresh(state + "_jump");
                String time = symbols.fresh(state + "_jumpTime");
                jumps.put(state.symbol(), List.of(value, time));
                declarations.add("discrete Real " + value + "(start=0, fixed=true) \"" + state
                        + " after its last jump, for what follows at the same instant\";");
                declarations.add("discrete Real " + time + "(unit=\"s\", start=-1e60, fixed=true);");
                before.put(state.symbol(), Expr.when(real("time").above(real("pre(" + time + ")")),
                        symbols.pre(state.symbol()), real("pre(" + value + ")")).named(state + "_before"));
            }
        }
    }

    private boolean mayFollowAnother(Action action) {
        if (action.isSample()) {
            return actions.size() > 1;
        }
        Set<Expr> read = Graph.symbols(List.of(component.events().get(actions.indexOf(action)).condition()));
        return actions.stream().anyMatch(other -> other != action && other.setsAny(read));
    }

    private Expr real(String text) {
        return symbols.literal(text, Type.REAL, Symbols.Variability.DISCRETE);
    }

    /** Writes the declarations and equations, once the block's own terms have their names. */
    void write(Scope block) {
        String sample = "sample(" + startTime + ", " + Component.SAMPLE_PERIOD + ")";
        if (!component.events().isEmpty()) {
            writeConditions(block, sample);
        }
        for (List<Action> clause : clauses) {
            equations.add("");
            if (clause.size() > 1) {
                equations.add("// Those that fall together act in this order, each on what the one before has left");
            } else if (clause.get(0).isSample()) {
                equations.add("// At each sample, from the values before it");
            }
            String names = clause.stream().map(Action::name).collect(Collectors.joining(", "));
            equations.add("when " + (clause.size() > 1 ? "{" + names + "}" : names.isEmpty() ? sample : names)
                    + " then");
            writeBody(clause, block.clause());
            equations.add("end when;");
        }
    }

    private void writeConditions(Scope block, String sample) {
        String started = symbols.fresh("started");
        declarations.add(flag(started, "Lets a condition that holds at the start turn true there"));
        equations.addAll(List.of("", "// Each event acts when its condition turns true", "when initial() then",
                "  " + started + " = true;", "end when;"));
        for (Action action : actions) {
            String prefix = action.name() + " = pre(" + started + ") and ";
            if (action.isSample()) {
                String due = symbols.fresh("samplesDue");
                declarations.add("Integer " + due + "(start=0, fixed=true);");
                declarations.add(flag(action.name(), "A sample is due, and the events have come to rest"));
                equations.addAll(List.of("", "// The events of an instant come before its sample",
                        "when " + sample + " then", "  " + due + " = pre(" + due + ") + 1;", "end when;",
                        prefix + due + " > pre(" + counter + ")" + actions.stream().filter(each -> each != action)
                                .map(each -> " and not edge(" + each.name() + ")").collect(Collectors.joining())
                                + ";"));
            } else if (block.isContinuous(action.condition())) {
                throw new Inexpressible("the condition of the event " + action.title() + " can change between events");
            } else {
                declarations.add(flag(action.name(), "Condition of the event " + action.title()));
                equations.add(prefix + new Printer(block).conjunct(action.condition()) + ";");
            }
        }
    }

    private static String held(Scope.Name term) {
        return term.type() == Type.BOOLEAN ? flag(term.text(), "") : (term.type() == Type.REAL ? "discrete " : "")
                + Syntax.type(term.type()) + " " + term.text() + "(start=0, fixed=true);";
    }

    private static String flag(String name, String meaning) {
        return "Boolean " + name + "(start=false, fixed=true)" + Syntax.description(meaning) + ";";
    }

    private void writeBody(List<Action> clause, Scope scope) {
        Map<Expr, Expr> results = new LinkedHashMap<>();
        Map<Expr, String> lastSetter = new HashMap<>();
        List<Expr> stages = new ArrayList<>();
        for (Action action : clause) {
            Map<Expr, Expr> current = new HashMap<>(before);
            for (Expr read : action.isSample() ? Set.<Expr>of() : action.reads()) {
                String setter = lastSetter.remove(read);
                if (setter != null) {
                    results.put(read, results.get(read).named(read + "_after_" + setter.replace("'", "")));
                    stages.add(results.get(read));
                }
                current.put(read, results.getOrDefault(read, before.getOrDefault(read, read)));
            }
            Expr acts = symbols.literal("edge(" + action.name() + ")", Type.BOOLEAN, Symbols.Variability.DISCRETE);
            action.values().forEach((target, value) -> {
                Expr next = renamed(value, current);
                results.put(target, clause.size() == 1 ? next
                        : Expr.when(acts, next, results.getOrDefault(target, before.get(target))));
                lastSetter.put(target, action.name());
            });
        }
        stages.addAll(results.values());
        scope.name(stages, List.of());
        for (Expr term : scope.terms()) {
            declarations.add(held(scope.nameOf(term)));
            equations.add("  " + scope.equation(term, " = ") + ";");
        }
        results.forEach((target, value) -> assign(target, new Printer(scope).text(value, symbols.of(target).type())));
        if (counter != null && clause.get(clause.size() - 1).isSample()) {
            equations.add("  " + counter + " = pre(" + counter + ") + " + (clause.size() == 1 ? "1;"
                    : "(if edge(" + clause.get(clause.size() - 1).name() + ") then 1 else 0);"));
        }
    }

    private void assign(Expr target, String value) {
        String name = symbols.of(target).text();
        List<String> jump = jumps.get(target);
        if (jump != null) {
            equations.addAll(List.of("  " + jump.get(0) + " = " + value + ";", "  " + jump.get(1) + " = time;"));
        }
        equations.add(component.variable(target.name()).role() == Role.MEMORY ? "  " + name + " = " + value + ";"
                : "  reinit(" + name + ", " + (jump == null ? value : jump.get(0)) + ");");
    }

    /** The expression with its symbols replaced. A term that the block has too gets a suffix if it changes. */
    private Expr renamed(Expr expression, Map<Expr, Expr> replacements) {
        Map<Expr, Expr> done = new HashMap<>();
        for (Expr node : Graph.nodes(List.of(expression))) {
            Expr next = replacements.getOrDefault(node,
                    node.withArguments(node.arguments().stream().map(done::get).toList()));
            boolean clashes = next != node && node.op() == Op.NAMED && next.op() == Op.NAMED
                    && symbols.isTaken(node.name());
            done.put(node, clashes ? next.arguments().get(0).named(node.name() + "_pre") : next);
        }
        return done.get(expression);
    }
}
