package biofmu.analysis;

import biofmu.InputException;
import biofmu.internal.Names;
import biofmu.internal.Numbers;
import biofmu.model.Provenance;
import biofmu.model.Variable;
import biofmu.scenario.Metric;
import biofmu.scenario.ParameterSet;
import biofmu.scenario.Port;
import biofmu.scenario.Result;
import biofmu.scenario.Scenario;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.IntStream;

/**
 * A finished pattern search for the gains that minimise a metric of a scenario. It polls +mesh, then -mesh, for each
 * gain in turn, clipped to the bounds; takes the first improvement and polls again; and halves the mesh when nothing
 * improves. The optimum is local.
 */
public final class Tuning {
    private static final double TOLERANCE = 1e-8;
    private static final Set<Metric.Kind> COSTS = EnumSet.of(Metric.Kind.ITSE, Metric.Kind.IAE, Metric.Kind.NMSE);
    private static final double FIRST_MESH = 0.5;
    private static final double LAST_MESH = 0.001;
    private static final int MAX_TRIALS = 1000;

    /** The mesh is in decades; or, if the bounds take in 0, in halves of their distance. */
    public record Gain(String name, double lower, double upper) {
        private double moved(double value, double mesh) {
            double next = lower > 0 || upper < 0 ? value * Math.pow(10, Math.signum(upper) * mesh)
                    : value + mesh * (upper - lower) / 2;
            return Math.max(lower, Math.min(upper, Double.parseDouble(Numbers.rounded(next, 12))));
        }
    }

    /** One run, with the gains in their given order. A run that failed costs infinity. */
    public record Trial(List<Double> values, double cost, double mesh) {
    }

    private final Scenario scenario;
    private final Scenario loop;
    private final Metric metric;
    private final List<Gain> gains;
    private final Consumer<Trial> listener;
    private final List<Trial> trials = new ArrayList<>();
    private final Map<List<String>, Trial> seen = new HashMap<>();
    private Trial best;
    /** Gains that make the loop far harder to solve than the start are given up. */
    private long budget = Long.MAX_VALUE;
    private double mesh = FIRST_MESH;

    private Tuning(Scenario scenario, String metricName, List<Gain> given, Consumer<Trial> listener) {
        this.scenario = scenario;
        this.listener = listener;
        gains = given.stream().map(gain -> new Gain(scenario.port(gain.name).toString(), gain.lower, gain.upper))
                .toList();
        checkGains();
        metric = choose(metricName);
        loop = scenario.reducedTo(metric);
    }

    /**
     * Searches from the scenario's own values, and tells the listener the best trial after each run.
     *
     * @param metric the name of an ITSE, IAE or NMSE of the scenario; null for the only one that the gains act on
     */
    public static Tuning search(Scenario scenario, String metric, List<Gain> gains, Consumer<Trial> listener) {
        var tuning = new Tuning(scenario, metric, gains, listener);
        tuning.search();
        return tuning;
    }

    public Metric metric() {
        return metric;
    }

    public List<Gain> gains() {
        return gains;
    }

    /** Every run in its order; the first is the start. */
    public List<Trial> trials() {
        return List.copyOf(trials);
    }

    public Trial best() {
        return best;
    }

    /** False if the search ended at its limit on runs. */
    public boolean converged() {
        return mesh < LAST_MESH;
    }

    /** The whole scenario with the best gains, marked as calibrated. */
    public Scenario tuned() {
        return scenario.with(named(best.values), Provenance.CALIBRATED, "tuned on " + metric.name() + " of "
                + scenario.name());
    }

    /** The tuned instances with all the values that they were given, since the gains hold only with those. */
    public ParameterSet parameters() {
        Scenario tuned = tuned();
        return ParameterSet.of(gains.stream().map(gain -> scenario.port(gain.name).instance()).distinct()
                .map(tuned::instance).toList());
    }

    /** Runs a trial again and records it: the part of the scenario that bears on the metric. */
    public Result run(Trial trial) {
        return loop(trial.values).run(TOLERANCE, share -> { });
    }

    private Scenario loop(List<Double> values) {
        return loop.with(named(values));
    }

    private void search() {
        List<Double> start = gains.stream().map(gain -> variable(gain).start()).toList();
        best = remember(start, cost(start));
        if (Double.isInfinite(best.cost)) {
            throw new InputException(metric.name() + " has no value at the start, so there is nothing to improve");
        }
        while (!converged() && trials.size() < MAX_TRIALS) {
            if (!poll()) {
                mesh /= 2;
            }
        }
    }

    private boolean poll() {
        for (int i = 0; i < gains.size(); i++) {
            for (double move : new double[] {mesh, -mesh}) {
                List<Double> values = new ArrayList<>(best.values);
                values.set(i, gains.get(i).moved(values.get(i), move));
                Trial trial = seen.containsKey(key(values)) ? seen.get(key(values)) : attempt(values);
                boolean better = trial.cost < best.cost;
                best = better ? trial : best;
                listener.accept(best);
                if (better) {
                    return true;
                }
            }
        }
        return false;
    }

    private Trial attempt(List<Double> values) {
        try {
            return remember(values, cost(values));
        } catch (InputException e) {
            return remember(values, Double.POSITIVE_INFINITY);
        }
    }

    private double cost(List<Double> values) {
        Result result = loop(values).withRecordInterval(loop.stop()).runWithin(TOLERANCE, budget);
        budget = trials.isEmpty() ? 100_000 + 50 * result.evaluations() : budget;
        double cost = result.metric(metric.name());
        return cost >= 0 ? cost : Double.POSITIVE_INFINITY;
    }

    private Trial remember(List<Double> values, double cost) {
        var trial = new Trial(List.copyOf(values), cost, mesh);
        trials.add(trial);
        seen.put(key(values), trial);
        return trial;
    }

    /** To ten digits, so that a step there and back finds the point it left. */
    private static List<String> key(List<Double> values) {
        return values.stream().map(value -> Numbers.rounded(value, 10)).toList();
    }

    private Map<String, Double> named(List<Double> values) {
        Map<String, Double> named = new LinkedHashMap<>();
        IntStream.range(0, gains.size()).forEach(i -> named.put(gains.get(i).name, values.get(i)));
        return named;
    }

    private Variable variable(Gain gain) {
        return scenario.variable(scenario.port(gain.name));
    }

    private void checkGains() {
        List<String> problems = new ArrayList<>();
        if (gains.isEmpty() || gains.stream().map(Gain::name).distinct().count() < gains.size()) {
            problems.add("name one or more gains, each once");
        }
        for (Gain gain : gains) {
            Variable variable = variable(gain);
            String bounds = Numbers.exact(gain.lower) + " to " + Numbers.exact(gain.upper);
            if (!variable.isSettable() || variable.type() != Variable.Type.REAL) {
                problems.add(gain.name + " cannot be tuned: it is not a Real parameter or input");
            } else if (!(gain.lower < gain.upper && Double.isFinite(gain.upper - gain.lower))) {
                problems.add("the bounds of " + gain.name + " must be finite and rise, unlike " + bounds);
            } else if (!variable.range().contains(gain.lower) || !variable.range().contains(gain.upper)) {
                problems.add(gain.name + " must be " + variable.range() + ", so it cannot go from " + bounds);
            } else if (variable.start() < gain.lower || variable.start() > gain.upper) {
                problems.add(gain.name + " starts at " + Numbers.exact(variable.start()) + ", outside its bounds "
                        + bounds + "; set a start within them");
            }
        }
        InputException.throwIfAny(scenario.name(), problems);
    }

    private Metric choose(String name) {
        List<Metric> costs = scenario.metrics().stream().filter(each -> COSTS.contains(each.kind())).toList();
        if (name != null && costs.stream().noneMatch(each -> each.name().equals(name))) {
            throw new InputException(scenario.name() + ": " + Names.unknown("ITSE, IAE or NMSE", name,
                    costs.stream().map(Metric::name).toList()));
        }
        List<Metric> fitting = costs.stream().filter(each -> name == null || each.name().equals(name))
                .filter(this::feelsAllGains).toList();
        if (fitting.size() != 1) {
            throw new InputException(scenario.name() + ": " + (fitting.isEmpty() ? (name == null
                    ? "no ITSE, IAE or NMSE under [metrics] is" : name + " is not") + " wired to all of these gains"
                    : "choose the metric: " + String.join(", ", fitting.stream().map(Metric::name).toList())));
        }
        return fitting.get(0);
    }

    private boolean feelsAllGains(Metric candidate) {
        return gains.stream().map(gain -> scenario.port(gain.name)).map(Port::instance).allMatch(name ->
                scenario.reducedTo(candidate).instances().stream().anyMatch(each -> each.name().equals(name)));
    }
}
