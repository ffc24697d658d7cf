package biofmu.library.observers;

import static biofmu.expr.Expr.when;

import biofmu.expr.Calculus;
import biofmu.expr.Expr;
import biofmu.expr.Matrix;
import biofmu.internal.Numbers;
import biofmu.model.Component;
import biofmu.model.ComponentBuilder;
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
 * outputs are the estimates and standard deviations of the last sample. Events act on the prediction, and
 * {@link Saltation} carries P through them and through switches in the rates.
 *
 * <p>The variances are parameters: {@code Q_<state>}, {@code R_<sensor>} and {@code P0_<state>}. Their defaults follow
 * from the reactor's nominals and start values; change them with {@link Component#with}.
 */
public final class KalmanFilter {
    private final ObservedReactor plant;
    private final ComponentBuilder m;
    private final List<Variable> states;
    private final int n;
    private final Map<Variable, Expr> noise = new LinkedHashMap<>();
    private final Map<Variable, Sensor> sensors = new LinkedHashMap<>();
    private final KalmanDesign design;
    private final Biases biases;

    private KalmanFilter(KalmanDesign design) {
        this.design = design;
        biases = new Biases(design);
        plant = new ObservedReactor(design.name, "Extended Kalman filter", biases.reactor(), design.measured,
                design.outputs, biases::value);
        m = plant.model();
        m.sampled(design.reactor.stepSize());
        states = plant.uncertain();
        n = states.size();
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
        List<Expr> estimates = states.stream().map(plant::heldEstimate).toList();
        plant.reactor().variables(Role.MEMORY).stream().filter(each -> !states.contains(each))
                .forEach(plant::heldEstimate);
        Belief start = start();
        Belief prior = predict(start);
        for (Variable sensor : plant.sensors()) {
            noise.put(sensor, design.logScales.contains(sensor.name())
                    ? plant.parameter("R_" + sensor, "1", "Variance of the noise on ln " + sensor).positive()
                            .note("(5 %) squared").chosen(square(0.05))
                    : plant.parameter("R_" + sensor, squared(sensor).toString(),
                    "Variance of the noise on " + sensor).positive().note("(1 % of the nominal) squared")
                    .chosen(square(0.01 * sensor.nominal())));
        }
        Map<Variable, Expr> outputs = new LinkedHashMap<>();
        plant.outputs().forEach(output -> outputs.put(output,
                m.memory(output + "Hat", output.unit().toString(), "Estimate: " + output.description())
                        .like(output).is(plant.atStart(plant.value(output, start.mean())))));
        Map<Variable, Expr> deviations = new LinkedHashMap<>();
        Stream.concat(states.stream().filter(each -> each.role() == Role.STATE || each.isOutput()),
                plant.outputs().stream()).forEach(variable -> deviations.put(variable,
                m.memory(variable + "Std", variable.unit().toString(), "Standard deviation of " + variable + "Hat")
                        .nonNegative().nominal(variable.nominal()).is(plant.atStart(deviation(variable, start)))));

        noise.forEach((sensor, r) -> sensors.put(sensor, Sensor.declare(plant, sensor, design, r, valid)));
        Belief shown = sample(sensors.values().stream().map(Sensor::counts).reduce(Expr::or).orElseThrow(), prior);
        IntStream.range(0, n).forEach(i -> m.update(estimates.get(i), plant.value(states.get(i), shown.mean())));
        for (Sensor sensor : sensors.values()) {
            declareBandEnd(sensor, -1, start, shown);
            declareBandEnd(sensor, 1, start, shown);
        }
        outputs.forEach((output, estimate) -> m.update(estimate, plant.value(output, shown.mean())));
        deviations.forEach((variable, deviation) -> m.update(deviation, deviation(variable, shown)));
        return m.build();
    }

    private void declareBandEnd(Sensor sensor, int side, Belief start, Belief shown) {
        Variable variable = sensor.variable();
        Function<Belief, Expr> end = belief ->
                sensor.bandEnd(side, plant.value(variable, belief.mean()), variance(variable, belief).max(0));
        m.update(m.memory(plant.own(variable + (side < 0 ? "Low" : "High")), variable.unit().toString(),
                (side < 0 ? "Lower" : "Upper") + " end of the band for 95 % of the readings of " + variable)
                .nominal(variable.nominal()).is(plant.atStart(end.apply(start))), end.apply(shown));
    }

    /** Declares the events and what a sample does to the prediction. Returns the belief that the outputs show. */
    private Belief sample(Expr valid, Belief prior) {
        List<Expr> x = prior.mean();
        var jumps = new CovarianceJumps(plant, x, prior.covariance());
        var events = new ObservedEvents(plant, x, prior.covariance(),
                sensor -> sensors.get(sensor).varianceOfReading(plant.value(sensor, x), variance(sensor, prior)),
                sensor -> sensors.get(sensor).counts());
        events.declare(jumps::at);
        Belief corrected = prior;
        for (Variable sensor : plant.sensors()) {
            corrected = correct(corrected, sensor, events.reading(sensor), x);
        }
        // Readings that show a missed jump have been spent on that.
        Belief next = choose(events.missed().stream().map(missed -> missed.shown().not()).reduce(valid, Expr::and),
                corrected, prior);
        Map<Expr, Expr> updates = new LinkedHashMap<>();
        IntStream.range(0, n).forEach(i -> updates.put(x.get(i), next.mean().get(i)));
        updates.putAll(jumps.atCorrection(updates));
        events.leadsLeft().forEach((lead, left) -> updates.put(lead, left));
        List<Expr> shown = new ArrayList<>(next.mean());
        Expr undecided = valid;
        for (ObservedEvents.Missed missed : events.missed()) {
            Expr taken = undecided.and(missed.shown());
            missed.catchUp().forEach((variable, value) ->
                    updates.put(variable, when(taken, value, updates.getOrDefault(variable, variable))));
            IntStream.range(0, n).forEach(i -> shown.set(i, when(taken, missed.after().get(i), shown.get(i))));
            undecided = undecided.and(missed.shown().not());
        }
        updates.forEach(m::update);
        for (int i = 0; i < n; i++) {
            for (int j = i; j < n; j++) {
                m.update(prior.covariance().get(i, j), next.covariance().get(i, j));
            }
        }
        return new Belief(shown, next.covariance());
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

    /** Declares the hidden states that carry the belief from one sample to the next. */
    private Belief predict(Belief start) {
        List<Expr> x = IntStream.range(0, n).mapToObj(i -> m.state(states.get(i) + "Prior",
                states.get(i).unit().toString(), "Prediction of " + states.get(i) + " since the last sample")
                .like(states.get(i)).hidden().is(start.mean().get(i))).toList();
        // A deviation is typically 1 % of its state. Importers scale their absolute tolerance by these nominals.
        Matrix p = symmetric((i, j) -> m.state("P_" + states.get(i) + "_" + states.get(j),
                states.get(i).unit().times(states.get(j).unit()).toString(),
                "Covariance of " + states.get(i) + " and " + states.get(j))
                .nominal(square(0.01 * Math.sqrt(states.get(i).nominal() * states.get(j).nominal())))
                .hidden().is(start.covariance().get(i, j)));
        List<Expr> f = states.stream().map(state -> plant.rate(state, x)).toList();
        Matrix spread = Calculus.jacobian(f, x).times(p);
        for (int i = 0; i < n; i++) {
            Variable state = states.get(i);
            boolean drifts = f.get(i) == Expr.ZERO || biases.spread(state).isPresent();
            double share = biases.spread(state).map(Biases.Spread::perSample).orElse(drifts ? 1e-2 : 1e-3);
            Expr added = state.role() == Role.MEMORY ? Expr.ZERO : plant.parameter("Q_" + state,
                    squared(state).over(plant.timeUnit()).toString(),
                    "Process noise: variance added to " + state + " per unit of time").nonNegative()
                    .note("(" + Numbers.rounded(100 * share, 3) + " % of the nominal) squared"
                            + (drifts ? " per default sample" : ""))
                    .chosen(square(state.nominal() * (drifts ? share / Math.sqrt(plant.step()) : share)));
            m.rate(x.get(i), f.get(i));
            for (int j = i; j < n; j++) {
                m.rate(p.get(i, j), spread.get(i, j).plus(spread.get(j, i)).plus(i == j ? added : Expr.ZERO));
            }
        }
        return new Belief(x, p);
    }

    /** One sensor's correction. With all sensors linearised at the prior, one after another equals all at once. */
    private Belief correct(Belief belief, Variable sensor, Expr reading, List<Expr> prior) {
        Expr r = noise.get(sensor);
        Sensor own = sensors.get(sensor);
        Expr expected = own.scaled(plant.value(sensor, prior));
        Matrix h = Calculus.jacobian(List.of(expected), prior);
        Expr moved = h.times(Matrix.of(n, 1, (i, column) -> belief.mean().get(i).minus(prior.get(i)))).get(0, 0);
        Expr innovation = own.scaled(reading).minus(expected).minus(moved).named("innovation_" + sensor);
        // K = P H' / (H P H' + R)
        Matrix ph = belief.covariance().times(h.transpose());
        Expr variance = h.times(ph).get(0, 0).plus(r).named("variance_" + sensor);
        List<Expr> k = IntStream.range(0, n)
                .mapToObj(i -> ph.get(i, 0).over(variance).named("K_" + states.get(i) + "_" + sensor)).toList();
        // P = (I - K H) P (I - K H)' + K R K'
        Matrix keep = Matrix.of(n, n, (i, j) -> Expr.constant(i.equals(j) ? 1 : 0).minus(k.get(i).times(h.get(0, j))));
        Matrix kept = keep.times(belief.covariance()).times(keep.transpose());
        m.update(own.innovation(), when(own.counts(), innovation.over(variance.sqrt()), own.innovation()));
        Belief corrected = new Belief(
                IntStream.range(0, n).mapToObj(i -> belief.mean().get(i).plus(k.get(i).times(innovation))).toList(),
                symmetric((i, j) -> kept.get(i, j).plus(k.get(i).times(r).times(k.get(j)))
                        .named("corrected_" + states.get(i) + "_" + states.get(j) + "_" + sensor)));
        return new Belief(IntStream.range(0, n)
                .mapToObj(i -> when(own.counts(), corrected.mean().get(i), belief.mean().get(i))).toList(),
                symmetric((i, j) -> when(own.counts(), corrected.covariance().get(i, j),
                        belief.covariance().get(i, j))));
    }

    private Belief choose(Expr valid, Belief corrected, Belief prior) {
        List<Expr> mean = IntStream.range(0, n).mapToObj(i -> when(valid,
                Guard.clip(corrected.mean().get(i), states.get(i).range()), prior.mean().get(i))
                .named("next_" + states.get(i))).toList();
        return new Belief(mean,
                symmetric((i, j) -> when(valid, corrected.covariance().get(i, j), prior.covariance().get(i, j))));
    }

    private Expr deviation(Variable variable, Belief belief) {
        return variance(variable, belief).max(0).sqrt();
    }

    private Expr variance(Variable variable, Belief belief) {
        Matrix g = plant.gradient(variable, belief.mean());
        return g.times(belief.covariance()).times(g.transpose()).get(0, 0);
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
