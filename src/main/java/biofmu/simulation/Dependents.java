package biofmu.simulation;

import biofmu.expr.Expr;
import biofmu.expr.Graph;
import biofmu.expr.Op;
import biofmu.model.Component;
import biofmu.model.Event;
import biofmu.model.Switch;
import biofmu.model.Switching;
import biofmu.model.Variable;
import biofmu.model.Variable.Role;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.stream.Stream;

/** Some parameters or inputs, and the states and memories that move with them in the course of a run. */
final class Dependents {
    private static final Set<Op> SWITCHES = Set.of(Op.LESS, Op.AT_MOST, Op.MODULO, Op.FLOOR);

    private final Component component;
    private final List<Variable> chosen;
    /** The expressions and symbols that each expression passes its changes on to. */
    private final Map<Expr, List<Expr>> users = new HashMap<>();
    private final Set<Expr> moving;

    Dependents(Component component, int[] indices) {
        this.component = component;
        chosen = Arrays.stream(indices).mapToObj(component.variables()::get).toList();
        List<Expr> equations = new ArrayList<>();
        Switching switching = component.switching();
        BiConsumer<Expr, Expr> feeds = (equation, symbol) -> {
            equations.add(equation);
            link(equation, symbol);
        };
        for (Variable variable : component.variables()) {
            if (variable.role() == Role.STATE || variable.role() == Role.MEMORY) {
                feeds.accept(component.initial(variable), variable.symbol());
                Stream.concat(Stream.ofNullable(component.rate(variable)), component.update(variable).stream())
                        .forEach(equation -> feeds.accept(switching.held(equation), variable.symbol()));
            }
        }
        for (Switch each : switching.switches()) {
            feeds.accept(each.argument(), each.symbol());
        }
        for (Event event : component.events()) {
            event.values().forEach((variable, value) -> {
                feeds.accept(switching.held(value), variable);
                feeds.accept(switching.held(event.condition()), variable);
            });
        }
        Graph.nodes(equations).forEach(node -> node.arguments().forEach(argument -> link(argument, node)));
        moving = reachedFrom(chosen);
    }

    private void link(Expr from, Expr to) {
        users.computeIfAbsent(from, any -> new ArrayList<>()).add(to);
    }

    private Set<Expr> reachedFrom(List<Variable> variables) {
        Deque<Expr> waiting = new ArrayDeque<>(variables.stream().map(Variable::symbol).toList());
        Set<Expr> reached = new HashSet<>(waiting);
        while (!waiting.isEmpty()) {
            users.getOrDefault(waiting.pop(), List.of()).stream().filter(reached::add).forEach(waiting::push);
        }
        return reached;
    }

    /** With them comes the time, which moves while an event acts whose instant does. */
    List<Expr> symbols() {
        return Stream.concat(component.variables().stream().map(Variable::symbol).filter(moving::contains),
                Stream.of(Component.TIME)).toList();
    }

    boolean movesEvents() {
        return component.events().stream().map(Event::condition).map(component.switching()::held)
                .anyMatch(moving::contains);
    }

    /** Why the chain rule would not give the run's derivatives. */
    Optional<String> objection() {
        for (Variable variable : chosen) {
            if (!variable.isSettable() || variable.type() != Variable.Type.REAL) {
                return Optional.of(variable + " is neither a Real parameter nor a Real input");
            }
            if (component.isSampled() && variable.name().equals(Component.SAMPLE_PERIOD)) {
                return Optional.of(variable + " moves the samples in time, so there are no sensitivities to it");
            }
        }
        if (component.kernel().isPresent()) {
            return Optional.of("its results come from an algorithm and not from equations, so they have no "
                    + "sensitivities");
        }
        List<Variable> states = component.variables(Role.STATE);
        Set<Expr> timed = new HashSet<>(states.stream().map(Variable::symbol).toList());
        timed.add(Component.TIME);
        // What is left of the comparisons once the switches are held is not located.
        Function<Variable, Expr> rate = state -> component.switching().held(component.rate(state));
        for (Expr node : Graph.nodes(states.stream().map(rate).toList(), Dependents::withoutGuard)) {
            if (node.arguments().stream().anyMatch(timed::contains)) {
                timed.add(node);
                if (moving.contains(node) && switches(node)) {
                    Variable state = states.stream()
                            .filter(each -> Graph.nodes(List.of(rate.apply(each))).contains(node))
                            .findFirst().orElseThrow();
                    return Optional.of("the rate of " + state + " switches at a time that depends on " + chosen
                            + " and is not located, which sensitivities would miss");
                }
            }
        }
        return Optional.empty();
    }

    /** A held branch has a stand-in for where it is not finite, which only counts beyond its switch. */
    private static List<Expr> withoutGuard(Expr node) {
        List<Expr> parts = node.arguments();
        return node.op() == Op.IF && parts.get(0) == parts.get(1).abs().atMost(Double.MAX_VALUE).unlocated()
                ? List.of(parts.get(1)) : parts;
    }

    private static boolean switches(Expr node) {
        return SWITCHES.contains(node.op()) || node.op() == Op.ROOT
                && Graph.nodes(List.of(node.equation().residual())).stream().anyMatch(Dependents::switches);
    }
}
