package biofmu.library.observers;

import biofmu.InputException;
import biofmu.expr.Calculus;
import biofmu.expr.Expr;
import biofmu.internal.Names;
import biofmu.internal.Numbers;
import biofmu.model.Component;
import biofmu.model.ComponentBuilder;
import biofmu.model.Declaration;
import biofmu.model.Event;
import biofmu.model.ReactorCopy;
import biofmu.model.Unit;
import biofmu.model.Variable;
import biofmu.model.Variable.Role;
import biofmu.simulation.Simulation;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;

/** What every model-based observer starts from: a reactor's inputs and parameters, and its sensors as inputs. */
final class ObservedReactor {
    private final Component reactor;
    private final ComponentBuilder model;
    private final List<Variable> states;
    private final List<Variable> uncertain;
    private final List<Variable> sensors;
    private final List<Variable> outputs;
    private final Simulation atStart;
    private final Function<Variable, Expr> expected;

    /** With no {@code outputs} named, all the reactor's calculated outputs are estimated. */
    ObservedReactor(String name, String method, Component given, List<String> measured, List<String> outputs) {
        this(name, method, withoutSamples(given), measured, outputs, null);
    }

    /** {@code expected} gives a variable's value where that is more than the reactor's own; it may be null. */
    ObservedReactor(String name, String method, Component reactor, List<String> measured, List<String> outputs,
            Function<Variable, Expr> expected) {
        this.reactor = reactor;
        this.expected = expected == null ? reactor::value : expected;
        states = reactor.variables(Role.STATE);
        uncertain = findUncertain();
        if (measured.isEmpty() || Set.copyOf(measured).size() < measured.size()) {
            throw new InputException(reactor + ": an observer needs at least one measurement, each named once");
        }
        sensors = measured.stream().map(this::output).toList();
        this.outputs = reactor.variables(Role.CALCULATED).stream().filter(outputs.isEmpty() ? Variable::isOutput
                : outputs.stream().map(this::output).toList()::contains).toList();
        atStart = new Simulation(reactor);
        model = Component.builder(name, method + " for " + reactor + ", from " + String.join(" and ", measured)
                + ". Its model: " + reactor.description()).timeUnit(reactor.timeUnit().toString())
                .experiment(reactor.stopTime(), reactor.stepSize()).generatedFrom(reactor);
        for (Variable sensor : sensors) {
            model.input(sensor.name(), sensor.unit().toString(), "Measured: " + sensor.description())
                    .nominal(sensor.nominal()).note("the reactor's start").derived(startOf(sensor));
        }
        reactor.variables(Role.INPUT).forEach(model::adopt);
        List<Expr> used = new ArrayList<>(states.stream().map(reactor::rate).toList());
        Stream.concat(sensors.stream(), this.outputs.stream()).map(reactor::value).forEach(used::add);
        reactor.events().forEach(event -> used.addAll(event.equations()));
        model.adoptParameters(reactor, used);
    }

    static Component withoutSamples(Component reactor) {
        if (reactor.kernel().isEmpty() && reactor.variables(Role.STATE).isEmpty()) {
            throw new InputException(reactor + ": an observer needs a reactor with states");
        }
        return ReactorCopy.withoutSamples(reactor);
    }

    private List<Variable> findUncertain() {
        List<Variable> found = new ArrayList<>(states);
        Map<Expr, Expr> errors = new HashMap<>(Map.of(Component.TIME, Expr.symbol("_error")));
        for (int known = 0; known < found.size();) {
            known = found.size();
            found.forEach(each -> errors.put(each.symbol(), Expr.symbol("_error_" + each)));
            for (Variable memory : reactor.variables(Role.MEMORY)) {
                List<Expr> values = reactor.events().stream()
                        .map(event -> event.values().getOrDefault(memory.symbol(), Expr.ZERO)).toList();
                if (memory.type() == Variable.Type.REAL && !found.contains(memory)
                        && Calculus.tangents(values, errors).stream().anyMatch(error -> error != Expr.ZERO)) {
                    found.add(memory);
                }
            }
        }
        return List.copyOf(found);
    }

    /** A name of the observer's own. One that the reactor uses, such as K_S, gets a suffix. */
    String own(String name) {
        return own(reactor, name);
    }

    static String own(Component reactor, String name) {
        return reactor.find(name).isPresent() ? name + "_observer" : name;
    }

    Declaration parameter(String name, String unit, String meaning) {
        return model.parameter(own(name), unit, meaning);
    }

    Declaration memory(String name, String unit, String meaning) {
        return model.memory(own(name), unit, meaning).hidden();
    }

    /** Declares the memory that holds the estimate of a state or a memory. */
    Expr heldEstimate(Variable variable) {
        Declaration estimate = model.memory(variable + "Hat", variable.unit().toString(),
                "Estimate: " + variable.description());
        return startAs(variable, variable.role() == Role.STATE || variable.isOutput() ? estimate : estimate.hidden());
    }

    /** The reactor, with an event in place of its samples. */
    Component reactor() {
        return reactor;
    }

    ComponentBuilder model() {
        return model;
    }

    Unit timeUnit() {
        return reactor.timeUnit();
    }

    /** The reactor's default step, in its unit of time. */
    double step() {
        return reactor.stepSize() / timeUnit().factor();
    }

    List<Variable> states() {
        return states;
    }

    /** The states, then the memories that take on their errors, as a harvest does and a phase does not. */
    List<Variable> uncertain() {
        return uncertain;
    }

    List<Variable> sensors() {
        return sensors;
    }

    List<Variable> outputs() {
        return outputs;
    }

    /** The value at the start of the reactor's default run, to ten digits. */
    double startOf(Variable variable) {
        return Double.parseDouble(Numbers.rounded(atStart.get(variable.name()), 10));
    }

    /** Ends the declaration of a state's estimate with the reactor's own start value. */
    Expr startAs(Variable state, Declaration estimate) {
        estimate.like(state);
        return reactor.find(state.name() + "_start").filter(Variable::isSettable).map(estimate::valueOf)
                .orElseGet(() -> estimate.derived(startOf(state)));
    }

    /** A state's rate {@link #at} the estimates; 0 for a memory. */
    Expr rate(Variable state, List<Expr> estimates) {
        return state.role() == Role.STATE ? at(reactor.rate(state), estimates) : Expr.ZERO;
    }

    Expr value(Variable variable, List<Expr> estimates) {
        return at(expected.apply(variable), estimates);
    }

    /** An expression in the estimates as a start value, which can read neither a memory nor the time. */
    Expr atStart(Expr expression) {
        Map<Expr, Expr> starts = new HashMap<>(Map.of(Component.TIME, Expr.ZERO));
        reactor.variables(Role.MEMORY)
                .forEach(each -> starts.put(Expr.symbol(each + "Hat"), Expr.symbol(each + "Hat_start")));
        return expression.substitute(starts);
    }

    /** The reactor's events as they act on the estimates. */
    List<Event> events(List<Expr> estimates) {
        return reactor.events().stream().map(event -> {
            Map<Expr, Expr> values = new LinkedHashMap<>();
            event.values().forEach((variable, value) -> values.put(at(variable, estimates), at(value, estimates)));
            return new Event(event.title(), at(event.condition(), estimates), values);
        }).toList();
    }

    /** With the estimates in place of the first {@link #uncertain} variables, and other memories by their own. */
    Expr at(Expr expression, List<Expr> estimates) {
        Map<Expr, Expr> replacements = new HashMap<>();
        reactor.variables(Role.MEMORY).forEach(each -> replacements.put(each.symbol(), Expr.symbol(each + "Hat")));
        for (int i = 0; i < estimates.size(); i++) {
            replacements.put(uncertain.get(i).symbol(), estimates.get(i));
        }
        return expression.substitute(replacements);
    }

    private Variable output(String name) {
        List<String> valid = reactor.outputs().stream().map(Variable::name).toList();
        if (!valid.contains(name)) {
            throw new InputException(reactor + ": " + Names.unknown("output", name, valid));
        }
        return reactor.variable(name);
    }
}
