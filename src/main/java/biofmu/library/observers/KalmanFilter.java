package biofmu.library.observers;

import static biofmu.expr.Expr.when;

import biofmu.expr.Expr;
import biofmu.expr.Matrix;
import biofmu.internal.Numbers;
import biofmu.model.Component;
import biofmu.model.ComponentBuilder;
import biofmu.model.Declaration;
import biofmu.model.InputNeeds;
import biofmu.model.Unit;
import biofmu.model.Variable;
import biofmu.model.Variable.Role;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The continuous-discrete extended Kalman filter of any reactor. Between samples x' = f(x) and P' = J P + P J' + Q.
 * While the input {@code valid} is true, each sample corrects both in Joseph form and clips x to its range. The
 * outputs are the estimates and standard deviations of the last sample. A {@link KalmanKernel} does
 * the work on matrices. Events act on the prediction, and {@link Saltation} carries P through them and through
 * switches in the rates.
 *
 * <p>The variances are parameters: {@code Q_<state>}, {@code R_<sensor>} and {@code P0_<state>}. Their defaults follow
 * from the reactor's nominals and start values; change them with {@link Component#with}.
 */
public final class KalmanFilter {
    /** Version 1 made filters of up to so many states, with the covariance among their continuous states. */
    private static final int MOST_FORMER_STATES = 64;

    private final ObservedReactor plant;
    private final ComponentBuilder m;
    private final List<Variable> states;
    private final int n;
    private final Map<Variable, Sensor> sensors = new LinkedHashMap<>();
    private final KalmanDesign design;
    private final Biases biases;
    private final KalmanKernel kernel;

    private KalmanFilter(KalmanDesign design) {
        this.design = design;
        biases = new Biases(design);
        plant = new ObservedReactor(design.name, "Extended Kalman filter", biases.reactor(), design.measured,
                design.outputs, biases::value);
        m = plant.model();
        m.sampled(design.reactor.stepSize());
        states = plant.uncertain();
        n = states.size();
        kernel = new KalmanKernel(design.maxAge);
    }

    /** Estimates the states, and the calculated {@code outputs} (all of them if none is named). */
    public static Component of(String name, Component reactor, List<String> measured, String... outputs) {
        return design(name, reactor, measured).estimate(outputs).build();
    }

    /** Begins a filter that may have biases, log scales and late readings. */
    public static KalmanDesign design(String name, Component reactor, List<String> measured) {
        return new KalmanDesign(name, reactor, measured);
    }

    static Component of(KalmanDesign design) {
        return new KalmanFilter(design).build();
    }

    /** The mean and the covariance of the states. */
    private record Belief(List<Expr> mean, Matrix covariance) {
    }

    private Component build() {
        Expr valid = m.input("valid", "", "Whether the measurements are fresh; no correction while false")
                .bool().chosen(1);
        Map<Variable, Expr> estimates = new LinkedHashMap<>();
        states.forEach(state -> estimates.put(state, plant.heldEstimate(state)));
        plant.reactor().variables(Role.MEMORY).stream().filter(each -> !states.contains(each))
                .forEach(plant::heldEstimate);
        Belief start = start();
        Belief prior = predict(start);
        List<Expr> x = prior.mean();
        List<Expr> noise = plant.sensors().stream().map(this::declareNoise).toList();
        plant.outputs().forEach(output -> estimates.put(output,
                m.memory(output + "Hat", output.unit().toString(), "Estimate: " + output.description())
                        .like(output).is(plant.atStart(plant.value(output, start.mean())))));

        List<Variable> listed = estimates.keySet().stream()
                .filter(each -> each.role() != Role.MEMORY || each.isOutput()).toList();
        List<Variable> shown = Stream.concat(listed.stream(), plant.sensors().stream()).distinct().toList();
        Gradients gradients = Gradients.of(shown.stream().map(each -> plant.at(biases.withoutFloor(each), x)).toList(),
                x);
        Gradients atStart = gradients.at(pairs(x, start.mean()));
        Function<Variable, Expr> startVariance =
                variable -> plant.atStart(atStart.variance(shown.indexOf(variable), start.covariance()::get));
        Map<Variable, Expr> deviations = new LinkedHashMap<>();
        Function<Variable, Expr> deviation = variable -> (listed.contains(variable)
                ? m.memory(variable + "Std", variable.unit().toString(), "Standard deviation of " + variable + "Hat")
                : plant.memory("deviation_" + variable, variable.unit().toString(),
                        "Standard deviation of the estimate of " + variable))
                .nonNegative().nominal(variable.nominal()).is(startVariance.apply(variable).sqrt());
        listed.forEach(variable -> deviations.computeIfAbsent(variable, deviation));
        for (Variable sensor : plant.sensors()) {
            sensors.put(sensor, Sensor.declare(plant, sensor, design, noise.get(sensors.size()), valid));
            deviations.computeIfAbsent(sensor, deviation);
        }

        List<Expr> mean = sample(prior, sensor -> gradients.variance(shown.indexOf(sensor), prior.covariance()::get));
        estimates.forEach((variable, estimate) -> m.update(estimate, plant.value(variable, mean)));
        sensors.forEach((variable, sensor) -> IntStream.of(-1, 1).forEach(side -> m.update(
                declareBandEnd(sensor, side, plant.value(variable, start.mean()), startVariance.apply(variable)),
                sensor.bandEnd(side, plant.value(variable, mean), deviations.get(variable).squared()))));
        kernel.deviations(List.copyOf(deviations.values()), gradients.at(pairs(x, mean)));
        kernel.history(InputNeeds.realInputs(plant.reactor()).stream().map(Variable::symbol).toList(),
                m.declared().stream().filter(each -> each.role() == Role.INPUT || each.isTunable())
                        .map(Variable::symbol).toList());
        m.kernel(kernel);
        return m.build();
    }

    private Expr declareNoise(Variable sensor) {
        return design.logScales.contains(sensor.name())
                ? plant.parameter("R_" + sensor, "1", "Variance of the noise on ln " + sensor).positive()
                        .note("(5 %) squared").chosen(square(0.05))
                : plant.parameter("R_" + sensor, squared(sensor).toString(), "Variance of the noise on " + sensor)
                        .positive().note("(1 % of the nominal) squared").chosen(square(0.01 * sensor.nominal()));
    }

    private Expr declareBandEnd(Sensor sensor, int side, Expr start, Expr variance) {
        Variable variable = sensor.variable();
        return m.memory(plant.own(variable + (side < 0 ? "Low" : "High")), variable.unit().toString(),
                (side < 0 ? "Lower" : "Upper") + " end of the band for 95 % of the readings of " + variable)
                .appended().nominal(variable.nominal()).is(sensor.bandEnd(side, plant.atStart(start), variance));
    }

    /** Declares the events and what a sample does to the prediction. Returns the mean that the outputs show. */
    private List<Expr> sample(Belief prior, Function<Variable, Expr> variance) {
        List<Expr> x = prior.mean();
        var jumps = new CovarianceJumps(plant, x, prior.covariance());
        var events = new ObservedEvents(plant, x, prior.covariance(), sensor -> sensors.get(sensor).reading(),
                sensor -> sensors.get(sensor).varianceOfReading(plant.value(sensor, x), variance.apply(sensor)),
                sensor -> sensors.get(sensor).counts());
        events.declare(jumps::at);
        List<Expr> expected = new ArrayList<>();
        List<Expr> residuals = new ArrayList<>();
        sensors.forEach((variable, sensor) -> {
            // Where the prediction has no logarithm, and so no slope, the scale is the tangent at the reading.
            Expr atFloor = plant.at(biases.isAtFloor(variable), x);
            Expr share = plant.at(biases.withoutFloor(variable), x).over(events.reading(variable));
            Expr scaled = sensor.scaled(plant.value(variable, x));
            expected.add(when(atFloor, share, scaled));
            residuals.add(when(atFloor, share.negate().plus(1), sensor.scaled(events.reading(variable)).minus(scaled)));
        });
        kernel.sensors(List.copyOf(sensors.values()), residuals, Gradients.of(expected, x));

        // The switches still hold their values for the prior, so what reads the corrected states needs other nodes.
        List<Expr> shown = new ArrayList<>(IntStream.range(0, n)
                .mapToObj(i -> x.get(i).named("corrected_" + states.get(i))).toList());
        Map<Expr, Expr> updates = jumps.atCorrection(pairs(x, shown));
        Map<Expr, Expr> decisions = new LinkedHashMap<>();
        if (!events.leadsLeft().isEmpty()) {
            // Readings that show a missed jump are spent on that: the kernel leaves the prior for these updates.
            Expr spent = declareSpent();
            decisions.put(spent, events.missed().stream().map(ObservedEvents.Missed::shown).reduce(Expr::or)
                    .orElse(Expr.ZERO));
            decisions.putAll(events.leadsLeft());
            updates.put(spent, Expr.ZERO);
            Expr undecided = spent;
            for (ObservedEvents.Missed missed : events.missed()) {
                Expr taken = undecided.and(missed.shown());
                missed.catchUp().forEach((variable, value) ->
                        updates.put(variable, when(taken, value, updates.getOrDefault(variable, variable))));
                IntStream.range(0, n).forEach(i -> shown.set(i, when(taken, missed.after().get(i), shown.get(i))));
                undecided = undecided.and(missed.shown().not());
            }
        }
        kernel.clipped(IntStream.range(0, n).mapToObj(i -> Guard.clip(raised(i, x, events, decisions),
                states.get(i).range())).toList());
        kernel.decisions(decisions);
        updates.forEach(m::update);
        return shown;
    }

    /**
     * On a log scale, the tangent takes a state past 0 for a reading below 37 % of the prediction. So a measured state
     * stays above half of the lesser of the two. That bound is added to the decisions, which see the prediction.
     */
    private Expr raised(int i, List<Expr> x, ObservedEvents events, Map<Expr, Expr> decisions) {
        Variable state = states.get(i);
        Sensor sensor = sensors.get(state);
        if (sensor == null || !sensor.logScale()) {
            return x.get(i);
        }
        if (decisions.isEmpty()) {
            decisions.put(declareSpent(), Expr.ZERO);
        }
        Expr least = plant.memory("least_" + state, state.unit().toString(),
                "The least that the last reading could make of " + state).nominal(state.nominal()).is(Expr.ZERO);
        Expr read = events.reading(state).over(plant.at(biases.factor(state), x));
        decisions.put(least, x.get(i).min(read).times(0.5).min(x.get(i)));
        return when(sensor.counts(), x.get(i).max(least), x.get(i));
    }

    private Expr declareSpent() {
        return plant.memory("spent", "", "Whether this sample's readings show a missed jump").bool().is(Expr.ZERO);
    }

    private Belief start() {
        List<Expr> variances = states.stream().map(state -> {
            if (state.role() == Role.MEMORY) {
                return Expr.ZERO;
            }
            double size = plant.startOf(state);
            double share = biases.spread(state).map(Biases.Spread::start).orElse(size == 0 ? 0.01 : 0.15);
            return plant.parameter("P0_" + state, squared(state).toString(),
                    "Variance of " + state + "Hat at the start").nonNegative().fixed()
                    .note("(" + Numbers.rounded(100 * share, 3) + " % of the " + (size == 0 ? "nominal" : "start")
                            + ") squared").chosen(square(share * (size == 0 ? state.nominal() : size)));
        }).toList();
        return new Belief(states.stream().map(state -> Expr.symbol(state + "Hat_start")).toList(),
                symmetric((i, j) -> i.equals(j) ? variances.get(i) : Expr.ZERO));
    }

    /** Declares the hidden states and memories that carry the belief from one sample to the next. */
    private Belief predict(Belief start) {
        List<Expr> x = IntStream.range(0, n).mapToObj(i -> m.state(states.get(i) + "Prior",
                states.get(i).unit().toString(), "Prediction of " + states.get(i) + " since the last sample")
                .like(states.get(i)).hidden().is(start.mean().get(i))).toList();
        boolean former = n <= MOST_FORMER_STATES && design.isPlain() && plant.reactor().events().isEmpty();
        List<Expr> triangle = new ArrayList<>();
        Matrix p = symmetric((i, j) -> {
            // A deviation is typically 1 % of its state.
            Declaration entry = m.memory("P_" + states.get(i) + "_" + states.get(j),
                    states.get(i).unit().times(states.get(j).unit()).toString(),
                    "Covariance of " + states.get(i) + " and " + states.get(j))
                    .nominal(square(0.01 * Math.sqrt(states.get(i).nominal() * states.get(j).nominal()))).hidden();
            triangle.add((former ? entry.formerState() : entry).is(start.covariance().get(i, j)));
            return triangle.get(triangle.size() - 1);
        });
        List<Expr> noise = new ArrayList<>();
        for (int i = 0; i < n; i++) {
            Variable state = states.get(i);
            Expr rate = plant.rate(state, x);
            boolean drifts = rate == Expr.ZERO || biases.spread(state).isPresent();
            double share = biases.spread(state).map(Biases.Spread::perSample).orElse(drifts ? 1e-2 : 1e-3);
            noise.add(state.role() == Role.MEMORY ? Expr.ZERO : plant.parameter("Q_" + state,
                    squared(state).over(plant.timeUnit()).toString(),
                    "Process noise: variance added to " + state + " per unit of time").nonNegative()
                    .note("(" + Numbers.rounded(100 * share, 3) + " % of the nominal) squared"
                            + (drifts ? " per default sample" : ""))
                    .chosen(square(state.nominal() * (drifts ? share / Math.sqrt(plant.step()) : share))));
            m.rate(x.get(i), rate);
        }
        kernel.belief(x, triangle, noise);
        return new Belief(x, p);
    }

    private static Map<Expr, Expr> pairs(List<Expr> keys, List<Expr> values) {
        Map<Expr, Expr> pairs = new LinkedHashMap<>();
        IntStream.range(0, keys.size()).forEach(i -> pairs.put(keys.get(i), values.get(i)));
        return pairs;
    }

    /** Asks once for each entry of the upper triangle, row by row. */
    private Matrix symmetric(BiFunction<Integer, Integer, Expr> entry) {
        Matrix upper = Matrix.of(n, n, (i, j) -> i <= j ? entry.apply(i, j) : Expr.ZERO);
        return Matrix.of(n, n, (i, j) -> upper.get(Math.min(i, j), Math.max(i, j)));
    }

    private static Unit squared(Variable variable) {
        return variable.unit().times(variable.unit());
    }

    /** To twelve digits, so that the defaults read as the decimals they are. */
    private static double square(double value) {
        return Double.parseDouble(Numbers.rounded(value * value, 12));
    }
}
