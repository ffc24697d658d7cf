package biofmu.library.controllers;

import biofmu.InputException;
import biofmu.expr.Expr;
import biofmu.expr.Graph;
import biofmu.model.Component;
import biofmu.model.Event;
import biofmu.model.Range;
import biofmu.model.ReactorCopy;
import biofmu.model.Switch;
import biofmu.model.Switching;
import biofmu.model.Variable;
import biofmu.model.Variable.Role;
import biofmu.simulation.Simulation;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The part of a reactor that a predictive controller's cost depends on. It refuses what cannot be predicted. */
final class PredictedReactor {
    final Component reactor;
    final List<Variable> moved;
    /** The variable to track or to maximize, then those to keep within limits. */
    final List<Variable> judged;
    /** The states that change and bear on the cost. */
    final List<Variable> states;
    /** Whether no switch in time changes from {@link Switching#AHEAD} after the time to {@link Switching#UNTIL}. */
    final Expr quiet;
    /** The reactor at its start. */
    final Simulation start;
    /** Where the equations jump away from that start, in words. */
    final List<String> remoteJumps;
    private final Set<Expr> read;
    /** The constant states, such as drifts, within their ranges. The kernel clips the others. */
    private final Map<Expr, Expr> constants = new HashMap<>();

    PredictedReactor(PredictiveDesign design) {
        reactor = predictable(design.reactor);
        InputException.throwIfAny(reactor.name(), objections(design));
        moved = design.moved.stream().map(reactor::variable).toList();
        judged = Stream.concat(Stream.of(design.aim), design.kept.keySet().stream()).map(reactor::variable).toList();
        read = upstream(judged);
        // The input of a state with a bias is not the model's value, so the kernel keeps that even if it is constant.
        states = reactor.variables(Role.STATE).stream().filter(state -> reads(state)
                && (reactor.rate(state) != Expr.ZERO || design.biases.contains(state.name()))).toList();
        InputException.throwIfAny(reactor.name(), unforeseeable());
        InputException.throwIfAny(reactor.name(), idleChoices());
        reactor.variables(Role.STATE).stream().filter(state -> reads(state) && !states.contains(state))
                .forEach(state -> constants.put(state.symbol(), clipped(state)));

        start = new Simulation(reactor);
        Component part = overHorizon();
        var jumps = new Discontinuities(start, part.switching(),
                Stream.concat(states.stream().map(part::rate), judged.stream().map(part::value)).toList(),
                Stream.concat(states.stream(), moved.stream()).map(Variable::symbol).toList());
        InputException.throwIfAny(reactor.name(), jumps.near.stream().distinct().map(jump -> "the equations jump at "
                + jump + ", and a predictive controller needs them continuous; write that with min, max or tanh")
                .toList());
        remoteJumps = jumps.far.stream().distinct().toList();
        Map<Expr, Expr> present = new HashMap<>();
        for (Switch each : part.switching().switches()) {
            present.put(each.symbol(), Expr.when(each.value().abs().atLeast(0), each.value(), Expr.ZERO).noEvent());
        }
        quiet = part.switching().quiet().substitute(present).substitute(constants);
    }

    /** Whether the cost depends on this state or input. */
    boolean reads(Variable variable) {
        return read.contains(variable.symbol());
    }

    List<Expr> rates() {
        return states.stream().map(state -> reactor.rate(state).substitute(constants).noEvent()).toList();
    }

    Expr value(Variable variable) {
        return reactor.value(variable).substitute(constants).noEvent();
    }

    private static Expr clipped(Variable state) {
        Range range = state.range();
        Expr above = Double.isFinite(range.min()) ? state.symbol().max(Expr.constant(range.min())) : state.symbol();
        return (Double.isFinite(range.max()) ? above.min(Expr.constant(range.max())) : above).noEvent();
    }

    private static Component predictable(Component given) {
        if (given.kernel().isPresent()) {
            throw new InputException(given + " runs an algorithm that has no equations, so a predictive controller "
                    + "cannot predict it");
        }
        if (given.variables(Role.STATE).isEmpty()) {
            throw new InputException(given + ": a predictive controller needs a reactor with states");
        }
        return ReactorCopy.withoutSamples(given);
    }

    private List<String> objections(PredictiveDesign design) {
        List<String> found = new ArrayList<>();
        if (design.aim == null) {
            found.add("a predictive controller needs a variable to track or to maximize");
        }
        if (design.moved.isEmpty() || Set.copyOf(design.moved).size() < design.moved.size()) {
            found.add("a predictive controller needs the inputs that it moves, each named once");
        }
        design.moved.stream().map(reactor::variable)
                .filter(each -> each.role() != Role.INPUT || each.type() != Variable.Type.REAL)
                .forEach(each -> found.add("the controller cannot move " + each + ", which is not a Real input"));
        Stream.of(Stream.ofNullable(design.aim), design.kept.keySet().stream(), design.biases.stream(),
                design.logScales.stream()).flatMap(names -> names).distinct().map(reactor::variable)
                .filter(each -> each.isSettable() || each.role() == Role.MEMORY)
                .forEach(each -> found.add(each + " is neither a state nor a calculated output"
                        + (design.moved.contains(each.name()) ? "; the limits of an input that is moved are the "
                                + "parameters " + each + "min and " + each + "max" : "")));
        return found;
    }

    private List<String> unforeseeable() {
        List<String> found = new ArrayList<>();
        for (Event event : reactor.events()) {
            String what = event.title().equals("sample of " + reactor) ? "the reactor's samples, which set "
                    : "the event " + event.title() + ", which sets ";
            event.values().keySet().stream().filter(read::contains).findFirst().ifPresent(symbol -> found.add(
                    "a predictive controller cannot foresee " + what + symbol + "; give it a model without that"));
        }
        return found;
    }

    /** The inputs that would be moved for nothing, and the aims and limits that no move serves. */
    private List<String> idleChoices() {
        List<String> found = new ArrayList<>();
        for (Variable each : judged.stream().distinct().toList()) {
            Set<Expr> causes = upstream(List.of(each));
            if (moved.stream().map(Variable::symbol).noneMatch(causes::contains)) {
                found.add((moved.size() == 1 ? moved.get(0) + " has no" : "none of " + names(moved) + " has an")
                        + " effect on " + each);
            }
        }
        if (found.isEmpty()) {
            moved.stream().filter(input -> !reads(input))
                    .forEach(input -> found.add(input + " has no effect on " + names(judged)));
        }
        if (found.isEmpty() && states.isEmpty()) {
            found.add("there is nothing to predict, since no state that changes bears on " + names(judged));
        }
        return found;
    }

    private static String names(List<Variable> variables) {
        return variables.stream().map(Variable::name).distinct().collect(Collectors.joining(", "));
    }

    /**
     * The reactor as it is over a horizon, for its switches. The inputs that are not moved are parameters, so a switch
     * at a time that an input gives is known in advance. What the cost does not read stands still.
     */
    private Component overHorizon() {
        var m = Component.builder(reactor.name(), reactor.description()).timeUnit(reactor.timeUnit().toString())
                .experiment(reactor.stopTime(), reactor.stepSize()).generatedFrom(reactor);
        for (Variable each : reactor.variables().stream().filter(any -> any.role() != Role.MEMORY).toList()) {
            Expr symbol = each.role() != Role.INPUT || moved.contains(each) ? m.adopt(each)
                    : m.parameter(each.name(), each.unit().toString(), each.description()).like(each).valueOf(each);
            if (each.role() == Role.CALCULATED) {
                m.define(symbol, judged.contains(each) ? reactor.value(each).unnamed() : Expr.ZERO);
            } else if (each.role() == Role.STATE) {
                m.define(symbol, reactor.initial(each));
                m.rate(symbol, reads(each) ? reactor.rate(each) : Expr.ZERO);
            }
        }
        return m.build();
    }

    /** What these variables read, now or through the rates of states. */
    private Set<Expr> upstream(List<Variable> variables) {
        Map<Expr, List<Expr>> rates = new HashMap<>();
        reactor.variables(Role.STATE).forEach(state -> rates.put(state.symbol(), List.of(reactor.rate(state))));
        return new HashSet<>(Graph.nodes(variables.stream().map(reactor::value).toList(),
                node -> rates.getOrDefault(node, node.arguments())));
    }
}
