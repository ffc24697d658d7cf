package biofmu.library.observers;

import biofmu.analysis.ObserverGain;
import biofmu.expr.Expr;
import biofmu.expr.Matrix;
import biofmu.internal.Durations;
import biofmu.model.Component;
import biofmu.model.ComponentBuilder;
import biofmu.model.Switch;
import biofmu.model.Trigger;
import biofmu.model.Unit;
import biofmu.model.Variable;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;

/** The form that the Luenberger and the sliding-mode observer share: x' = f(x) + gain g(y - h(x)). */
final class InjectionObserver {
    private InjectionObserver() {
    }

    /** The gains become parameters such as {@code L_S1}, or {@code L_S1_CH4} with several sensors. */
    static Component build(ObservedReactor plant, ObserverGain gain, String gainName, UnaryOperator<Expr> injection) {
        ComponentBuilder m = plant.model();
        List<Expr> estimates = plant.states().stream().map(state -> plant.startAs(state,
                m.state(state + "Hat", state.unit().toString(), "Estimate: " + state.description()))).toList();
        for (Variable output : plant.outputs()) {
            m.output(output + "Hat", output.unit().toString(), "Estimate: " + output.description()).like(output)
                    .is(plant.value(output, estimates));
        }
        plant.reactor().variables(Variable.Role.MEMORY).forEach(plant::heldEstimate);
        ObservedEvents events = events(plant, estimates);
        for (int i = 0; i < estimates.size(); i++) {
            Variable state = plant.states().get(i);
            Expr rate = plant.at(unlocated(plant, plant.reactor().rate(state)), estimates);
            for (Variable sensor : plant.sensors()) {
                String name = gainName + "_" + state + (plant.sensors().size() > 1 ? "_" + sensor : "");
                Unit unit = state.unit().over(sensor.unit()).over(plant.timeUnit());
                Expr factor = plant.parameter(name, unit.toString(),
                        "Gain from the error in " + sensor + " to " + state)
                        .note("Riccati design at " + Durations.format(gain.designTime()) + " of the default run")
                        .derived(gain.gain(state.name(), sensor.name()));
                Expr error = events.reading(sensor)
                        .minus(plant.at(unlocated(plant, plant.reactor().value(sensor)), estimates))
                        .named("error_" + sensor);
                rate = rate.plus(factor.times(injection.apply(error)));
            }
            m.rate(estimates.get(i), rate);
        }
        return m.build();
    }

    private static ObservedEvents events(ObservedReactor plant, List<Expr> estimates) {
        int n = estimates.size();
        var events = new ObservedEvents(plant, estimates,
                Matrix.of(n, n, (i, j) -> i.equals(j) ? variance(plant.states().get(i)) : Expr.ZERO),
                Variable::symbol, InjectionObserver::variance, sensor -> Expr.ONE);
        events.declare(event -> Map.of());
        Expr undecided = Expr.ONE;
        for (ObservedEvents.Missed missed : events.missed()) {
            // An event of the same instant may have made the jump by the time that this one acts.
            Trigger catchUp = plant.model().on(undecided.and(missed.shown())).named("the sensors show a jump");
            missed.catchUp().forEach((variable, value) ->
                    catchUp.set(variable, Expr.when(missed.shown(), value, variable)));
            undecided = undecided.and(missed.shown().not());
        }
        events.leadsLeft().forEach((lead, left) -> plant.model().on(Saltation.differ(lead, left))
                .named("the sensors follow a jump").set(lead, left));
        return events;
    }

    /** These observers have no covariance, so estimates and sensors are taken to be good to 1 % of their nominals. */
    private static Expr variance(Variable variable) {
        return Expr.constant(Math.pow(0.01 * variable.nominal(), 2));
    }

    /** The correction may hold an estimate against a bound of the rates, which would be refused as chatter. */
    private static Expr unlocated(ObservedReactor plant, Expr equation) {
        Map<Expr, Expr> replacements = new HashMap<>();
        plant.reactor().switching().switches().stream().filter(each -> !each.timed()).map(Switch::written)
                .forEach(node -> replacements.put(node, node.substitute(replacements).unlocated()));
        return equation.substitute(replacements);
    }
}
