package biofmu.model;

import biofmu.InputException;
import biofmu.expr.Expr;
import biofmu.expr.Op;
import biofmu.internal.Internal;
import biofmu.model.Variable.Role;
import java.util.LinkedHashMap;
import java.util.Map;

/** Copies of a reactor, for the observers, controllers and analyses that run it inside themselves. */
@Internal
public final class ReactorCopy {
    /** What a reactor's {@code samplePeriod} is called beside that of its observer. */
    public static final String PERIOD = "reactorSamplePeriod";
    /** How late a sample's event is, as a share of the time and of the step: enough to be an instant of its own. */
    private static final double DELAY = 1e-9;

    private ReactorCopy() {
    }

    /**
     * The same reactor with an event in place of its samples; itself if it has none. Like a sample, that event follows
     * the others of its instant, and on a communication point it reads the inputs of the step that begins there.
     */
    public static Component withoutSamples(Component reactor) {
        if (reactor.kernel().isPresent()) {
            throw new InputException(reactor + " runs an algorithm that has no equations, so it cannot "
                    + "be observed, linearized or analysed");
        }
        if (!reactor.isSampled()) {
            return reactor;
        }
        Variable old = reactor.variable(Component.SAMPLE_PERIOD);
        Map<Expr, Expr> renamed = Map.of(old.symbol(), Expr.symbol(PERIOD));
        ComponentBuilder m = of(reactor, old, renamed, renamed);
        Expr seconds = m.parameter(PERIOD, "s", "Time between the samples of " + reactor).like(old).fixed()
                .valueOf(old);
        double unit = reactor.timeUnit().factor();
        Expr period = seconds.over(unit);
        Expr due = m.time().over(period).plus(0.5).floor().unlocated().times(seconds);
        Map<Expr, Expr> atSample =
                Map.of(old.symbol(), seconds, Component.SAMPLE_TIME, due, Component.TIME, due.over(unit));
        Map<Expr, Expr> values = new LinkedHashMap<>();
        reactor.variables().forEach(variable -> reactor.update(variable)
                .ifPresent(next -> values.put(variable.symbol(), next.substitute(atSample))));
        if (!values.isEmpty()) {
            Expr late = m.time().times(1 - DELAY).minus(period.max(reactor.stepSize() / unit).times(DELAY));
            declare(m, new Event("sample of " + reactor, m.every(period).substitute(Map.of(m.time(), late)), values));
        }
        return m.build();
    }

    /**
     * The reactor {@link #withoutSamples}, with a last parameter for each state that shifts its start, in nominals. A
     * run's derivatives by them are those by the states, however the start values are written.
     */
    public static Component withShiftedStarts(Component given) {
        Component reactor = withoutSamples(given);
        ComponentBuilder m = withoutStarts(reactor, null, Map.of());
        for (Variable state : reactor.variables(Role.STATE)) {
            String name = "shift" + reactor.indexOf(state);
            while (reactor.find(name).isPresent()) {
                name += "_";
            }
            m.define(state.symbol(), reactor.initial(state)
                    .plus(m.parameter(name, "", "Shift of " + state).chosen(0).times(state.nominal())));
        }
        reactor.variables(Role.MEMORY).forEach(each -> m.define(each.symbol(), reactor.initial(each)));
        return m.build();
    }

    /**
     * All of the reactor but its samples and the variable {@code omitted}, with one set of replacements in equations
     * and one in start values and rules.
     */
    public static ComponentBuilder of(Component reactor, Variable omitted, Map<Expr, Expr> running,
            Map<Expr, Expr> starting) {
        ComponentBuilder m = withoutStarts(reactor, omitted, running);
        reactor.variables().stream().filter(each -> each.role() == Role.STATE || each.role() == Role.MEMORY)
                .forEach(each -> m.define(each.symbol(), reactor.initial(each).substitute(starting)));
        reactor.requirements().forEach(rule -> m.require(rule.condition().substitute(starting), rule.message()));
        return m;
    }

    private static ComponentBuilder withoutStarts(Component reactor, Variable omitted, Map<Expr, Expr> running) {
        var m = Component.builder(reactor.name(), reactor.description()).timeUnit(reactor.timeUnit().toString())
                .experiment(reactor.stopTime(), reactor.stepSize()).generatedFrom(reactor);
        reactor.variables().stream().filter(variable -> variable != omitted).forEach(m::adopt);
        for (Variable state : reactor.variables(Role.STATE)) {
            m.rate(state.symbol(), reactor.rate(state).substitute(running));
        }
        for (Variable output : reactor.variables(Role.CALCULATED)) {
            Expr value = reactor.value(output);
            m.define(output.symbol(), (value.op() == Op.NAMED ? value.arguments().get(0) : value).substitute(running));
        }
        reactor.events().forEach(event -> declare(m, event.map(each -> each.substitute(running))));
        return m;
    }

    public static void declare(ComponentBuilder m, Event event) {
        Trigger trigger = m.on(event.condition()).named(event.name());
        event.values().forEach(trigger::set);
    }
}
