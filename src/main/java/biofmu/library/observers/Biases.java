package biofmu.library.observers;

import biofmu.expr.Expr;
import biofmu.model.Component;
import biofmu.model.ComponentBuilder;
import biofmu.model.ReactorCopy;
import biofmu.model.Variable;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;

/** A reactor with further states for what its model has wrong about the sensors. No rate of the reactor reads them. */
final class Biases {
    /** On a log scale, a model's value counts as at least this share of its nominal. */
    private static final double LOG_FLOOR = 1e-6;

    /** Default deviations as shares of the nominal: at the start, and added per default sample. */
    record Spread(double start, double perSample) {
    }

    private final KalmanDesign design;
    private final Map<String, Expr> sums = new HashMap<>();
    private final Map<String, Spread> spreads = new HashMap<>();
    private final Component reactor;

    Biases(KalmanDesign design) {
        this.design = design;
        Component given = ObservedReactor.withoutSamples(design.reactor);
        reactor = design.slowBiases.isEmpty() && design.fastBiases.isEmpty() ? given : extend(given);
    }

    Component reactor() {
        return reactor;
    }

    /** Empty for a state of the reactor itself. */
    Optional<Spread> spread(Variable state) {
        return Optional.ofNullable(spreads.get(state.name()));
    }

    /** What the variable is expected to be on the plant: the model's value, corrected by its biases. */
    Expr value(Variable variable) {
        return design.logScales.contains(variable.name())
                ? reactor.value(variable).max(LOG_FLOOR * variable.nominal()).times(factor(variable))
                : withoutFloor(variable);
    }

    /** As {@link #value}, but with a slope where the model's value is too small for a logarithm. */
    Expr withoutFloor(Variable variable) {
        return design.logScales.contains(variable.name()) ? reactor.value(variable).times(factor(variable))
                : reactor.value(variable).plus(sums.getOrDefault(variable.name(), Expr.ZERO));
    }

    /** Whether the model's value is too small for a log scale. */
    Expr isAtFloor(Variable variable) {
        return design.logScales.contains(variable.name())
                ? reactor.value(variable).below(LOG_FLOOR * variable.nominal()).unlocated() : Expr.ZERO;
    }

    /** What the biases on a log scale multiply the model's value by. */
    Expr factor(Variable variable) {
        return sums.getOrDefault(variable.name(), Expr.ZERO).exp();
    }

    private Component extend(Component given) {
        ComponentBuilder m = ReactorCopy.of(given, null, Map.of(), Map.of());
        for (String sensor : design.slowBiases) {
            m.rate(declare(m, given.variable(sensor), "Bias", "Lasting", new Spread(0.3, 0.03)), Expr.ZERO);
        }
        for (String sensor : design.fastBiases) {
            Expr bias = declare(m, given.variable(sensor), "FastBias", "Passing", new Spread(0.1, 0.1));
            Expr time = m.parameter(own(sensor + "FastBiasTime"), given.timeUnit().toString(),
                    "Time in which " + bias + " dies away to 37 %").positive().note("two default samples")
                    .chosen(2 * given.stepSize() / given.timeUnit().factor());
            m.rate(bias, bias.over(time).negate());
        }
        return m.build();
    }

    private String own(String name) {
        return ObservedReactor.own(design.reactor, name);
    }

    private Expr declare(ComponentBuilder m, Variable sensor, String suffix, String kind, Spread spread) {
        boolean log = design.logScales.contains(sensor.name());
        Expr bias = m.state(own(sensor + suffix), log ? "1" : sensor.unit().toString(),
                kind + " excess of " + (log ? "ln " : "") + sensor + " over the model's")
                .nominal(log ? 1 : sensor.nominal()).chosen(0);
        sums.merge(sensor.name(), bias, Expr::plus);
        spreads.put(bias.name(), spread);
        return bias;
    }
}
