package biofmu.library.observers;

import biofmu.analysis.ObserverGain;
import biofmu.expr.Expr;
import biofmu.internal.Durations;
import biofmu.model.Component;
import biofmu.model.ComponentBuilder;
import biofmu.model.Unit;
import biofmu.model.Variable;
import java.util.List;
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
        for (int i = 0; i < estimates.size(); i++) {
            Variable state = plant.states().get(i);
            Expr rate = plant.rate(state, estimates);
            for (Variable sensor : plant.sensors()) {
                String name = gainName + "_" + state + (plant.sensors().size() > 1 ? "_" + sensor : "");
                Unit unit = state.unit().over(sensor.unit()).over(plant.timeUnit());
                Expr factor = plant.parameter(name, unit.toString(),
                        "Gain from the error in " + sensor + " to " + state)
                        .note("Riccati design at " + Durations.format(gain.designTime()) + " of the default run")
                        .derived(gain.gain(state.name(), sensor.name()));
                Expr error = sensor.symbol().minus(plant.value(sensor, estimates)).named("error_" + sensor);
                rate = rate.plus(factor.times(injection.apply(error)));
            }
            m.rate(estimates.get(i), rate);
        }
        return m.build();
    }
}
