package biofmu.library.controllers;

import biofmu.InputException;
import biofmu.expr.Expr;
import biofmu.expr.Graph;
import biofmu.model.Component;
import biofmu.model.Event;
import biofmu.model.ReactorCopy;
import biofmu.model.Switch;
import biofmu.model.Switching;
import biofmu.model.Variable;
import biofmu.model.Variable.Role;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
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
    private final Set<Expr> read;

    PredictedReactor(PredictiveDesign design) {
        reactor = ReactorCopy.withoutSamples(design.reactor);
        InputException.throwIfAny(reactor.name(), objections(design));
        moved = design.moved.stream().map(reactor::variable).toList();
        judged = Stream.concat(Stream.of(design.aim), design.kept.keySet().stream()).map(reactor::variable).toList();
        Map<Expr, Expr> present = new HashMap<>();
        for (Switch each : reactor.switching().switches()) {
            present.put(each.symbol(), Expr.when(each.value().abs().atLeast(0), each.value(), Expr.ZERO).noEvent());
        }
        quiet = reactor.switching().quiet().substitute(present);
        read = upstream(Stream.concat(judged.stream().map(reactor::value), Stream.of(quiet)).toList());
        states = reactor.variables(Role.STATE).stream()
                .filter(state -> read.contains(state.symbol()) && reactor.rate(state) != Expr.ZERO).toList();
        InputException.throwIfAny(reactor.name(), obstacles());
    }

    /** Whether the cost depends on this variable. */
    boolean reads(Variable variable) {
        return read.contains(variable.symbol());
    }

    List<Expr> rates() {
        return states.stream().map(state -> reactor.rate(state).noEvent()).toList();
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
        Stream.of(Stream.ofNullable(design.aim), design.kept.keySet().stream(), design.biases.stream())
                .flatMap(names -> names).distinct().map(reactor::variable).filter(Variable::isSettable)
                .forEach(each -> found.add(each + " is neither a state nor an output" + (design.moved
                        .contains(each.name()) ? "; its limits are " + each + "min and " + each + "max" : "")));
        design.logScales.stream().filter(each -> !design.biases.contains(each))
                .forEach(each -> found.add("a log scale matters to a predictive controller only with a bias, which "
                        + each + " does not have"));
        return found;
    }

    private List<String> obstacles() {
        List<String> found = new ArrayList<>();
        for (Event event : reactor.events()) {
            event.values().keySet().stream().filter(read::contains).findFirst().ifPresent(symbol -> found.add(
                    "a predictive controller cannot foresee the event " + event.title() + ", which sets " + symbol
                            + "; give it a model without that event"));
        }
        if (!found.isEmpty()) {
            return found;
        }
        List<Expr> values = judged.stream().map(each -> reactor.value(each).noEvent()).toList();
        Set<Expr> reaching = upstream(values);
        moved.stream().filter(input -> !reaching.contains(input.symbol()))
                .forEach(input -> found.add(input + " has no effect on any of " + judged));
        Set<Expr> aiming = upstream(values.subList(0, 1));
        if (found.isEmpty() && moved.stream().map(Variable::symbol).noneMatch(aiming::contains)) {
            found.add("none of " + moved + " has an effect on " + judged.get(0));
        }
        if (states.isEmpty()) {
            found.add("there is nothing to predict, since " + judged + " depends on no state that changes");
        }
        Set<Expr> steered = new HashSet<>(moved.stream().map(Variable::symbol).toList());
        for (int known = 0; known < steered.size();) {
            known = steered.size();
            states.stream().filter(state -> !steered.contains(state.symbol())
                    && Graph.symbols(List.of(reactor.rate(state))).stream().anyMatch(steered::contains))
                    .forEach(state -> steered.add(state.symbol()));
        }
        List<Expr> equations = Stream.concat(rates().stream(), values.stream()).toList();
        new Discontinuities(reactor, equations).movedBy(steered).forEach(jump -> found.add("the equations jump at "
                + jump + ", and a predictive controller needs them continuous; write that with min, max or tanh"));
        return found;
    }

    /** The symbols that these expressions read, now or through the rates of states. */
    private Set<Expr> upstream(List<Expr> expressions) {
        Map<Expr, List<Expr>> rates = new HashMap<>();
        reactor.variables(Role.STATE).forEach(state -> rates.put(state.symbol(), List.of(reactor.rate(state))));
        return new HashSet<>(Graph.nodes(expressions, node -> rates.getOrDefault(node, node.arguments())));
    }
}
