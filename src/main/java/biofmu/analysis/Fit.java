package biofmu.analysis;

import biofmu.InputException;
import biofmu.analysis.FitProblem.Run;
import biofmu.internal.Names;
import biofmu.internal.Numbers;
import biofmu.model.Component;
import biofmu.model.Variable;
import biofmu.model.Variable.Role;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleConsumer;

/**
 * Bounded least squares of a component's parameters and start values to measurements. The component's defaults are
 * the first guess.
 *
 * <pre>{@code
 * var data = new Measurements(seconds).input("D", dilution).output("Q", gas);
 * FitResult result = new Fit(reactor, data).estimate("mumax", 0.1, 1).estimate("X_start").run();
 * }</pre>
 */
public final class Fit {
    private static final int MOST_STARTS = 1000;

    private final Component component;
    private final Map<String, Experiment> experiments = new LinkedHashMap<>();
    private final Map<String, Wanted> wanted = new LinkedHashMap<>();
    private final Map<String, Double> deviations = new HashMap<>();
    private final Map<String, Double> lastTrainingTimes = new HashMap<>();
    private double lastTrainingTime = Double.POSITIVE_INFINITY;
    private int starts = 1;
    private long seed = 1;
    private DoubleConsumer progress = squares -> { };
    private DoubleConsumer profiling;
    private boolean likelihood;
    private List<String> scored = List.of();

    private record Experiment(Measurements data, Map<String, Double> values) {
    }

    private record Wanted(Variable variable, double min, double max, boolean each) {
    }

    /** A fit to one experiment, whose name is empty. */
    public Fit(Component component, Measurements data) {
        this(component);
        experiments.put("", new Experiment(data, Map.of()));
    }

    /** A fit to the {@link #experiment experiments} that are added to it. */
    public Fit(Component component) {
        this.component = component;
    }

    /** Adds a run of the plant, with the values that are its own. For {@link #estimateEach} they are first guesses. */
    public Fit experiment(String name, Measurements data, Map<String, Double> values) {
        if (experiments.containsKey(name)) {
            throw new InputException("two experiments are named " + name);
        }
        if (!values.isEmpty()) {
            component.with(values);
        }
        experiments.put(name, new Experiment(data, new LinkedHashMap<>(values)));
        return this;
    }

    /** Fits a parameter, or an input that was constant but not recorded, within its declared range. */
    public Fit estimate(String name) {
        return estimate(name, Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY);
    }

    public Fit estimate(String name, double min, double max) {
        return want(name, min, max, false);
    }

    /** Fits a value per experiment. One that is held back keeps its own value, or else the first guess. */
    public Fit estimateEach(String name) {
        return estimateEach(name, Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY);
    }

    public Fit estimateEach(String name, double min, double max) {
        return want(name, min, max, true);
    }

    /**
     * Fits a Kalman filter by the Gaussian score of its sensors' readings, the sum of ln V + e^2 / V, in place of least
     * squares on its outputs. This tunes the width of its bands as well as its estimates.
     */
    public Fit likelihood() {
        likelihood = true;
        return this;
    }

    /**
     * Fits all of a Kalman filter's Q, R and times of fast biases by {@link #likelihood}, except those that are 0,
     * already to be fitted, or named here.
     */
    public Fit estimateNoise(String... except) {
        List<Variable> noise = component.variables().stream().filter(Forecast::isNoise).toList();
        if (noise.isEmpty()) {
            throw new InputException(component + " has no noise values to estimate: it is not a Kalman filter");
        }
        noise.stream().filter(each -> each.start() > 0 && !wanted.containsKey(each.name())
                && !List.of(except).contains(each.name())).forEach(each -> estimate(each.name()));
        return likelihood();
    }

    /** Lets only these of an observer's sensors and outputs count in the likelihood and in the comparisons. */
    public Fit score(String... names) {
        scored = List.of(names);
        return this;
    }

    private Fit want(String name, double min, double max, boolean each) {
        Variable variable = component.variable(name);
        if (!variable.isSettable() && component.find(name + "_start").isPresent()) {
            throw new InputException(name + " is a state; fit " + name + "_start");
        }
        Unknown.requireFittable(variable);
        if (!each) {
            // Bad bounds are refused here, where they are given.
            Unknown.of(variable, null, variable.start(), min, max);
        }
        if (wanted.put(name, new Wanted(variable, min, max, each)) != null) {
            throw new InputException(name + " is to be fitted twice");
        }
        return this;
    }

    /** The error that counts as 1 in this output. Without it, that is the deviation of its training samples. */
    public Fit deviation(String output, double size) {
        if (!(size > 0 && Double.isFinite(size))) {
            throw new InputException("the deviation of " + output + " must be positive, not " + size);
        }
        deviations.put(output, size);
        return this;
    }

    /** Keeps the rows after this time of the measurements out of the fit, and scores them apart. */
    public Fit holdBackAfter(double seconds) {
        lastTrainingTime = seconds;
        return this;
    }

    /** The same for one experiment. */
    public Fit holdBackAfter(String experiment, double seconds) {
        if (!experiments.containsKey(experiment)) {
            throw new InputException(Names.unknown("experiment", experiment, experiments.keySet()));
        }
        lastTrainingTimes.put(experiment, seconds);
        return this;
    }

    /** Keeps a whole experiment out of the fit, and scores it apart. */
    public Fit holdBack(String experiment) {
        return holdBackAfter(experiment, Double.NEGATIVE_INFINITY);
    }

    /** Searches in parallel from the first guess and from others, which the seed fixes, and keeps the best end. */
    public Fit starts(int count, long randomSeed) {
        if (count < 1 || count > MOST_STARTS) {
            throw new InputException("the number of starts must be from 1 to " + MOST_STARTS + ", not " + count);
        }
        starts = count;
        seed = randomSeed;
        return this;
    }

    /** Adds profile-likelihood intervals to the result. */
    public Fit profile() {
        return profile(share -> { });
    }

    /** The same, with a listener for the share of the profiles that is done. */
    public Fit profile(DoubleConsumer listener) {
        profiling = listener;
        return this;
    }

    /** The listener gets the least sum of weighted squares so far once per iteration, or the Gaussian score per run. */
    public Fit onProgress(DoubleConsumer listener) {
        progress = listener;
        return this;
    }

    /** With nothing to estimate, this scores the component as it is. */
    public FitResult run() {
        List<Run> runs = new ArrayList<>();
        experiments.forEach((name, experiment) -> {
            check(name, experiment);
            double last = lastTrainingTimes.getOrDefault(name, lastTrainingTime);
            runs.add(new Run(name, experiment.data, experiment.values,
                    (int) Arrays.stream(experiment.data.seconds).filter(time -> time <= last).count()));
        });
        if (runs.size() != 1 && runs.stream().allMatch(run -> run.trainingRows() == 0)) {
            throw new InputException("a fit needs an experiment that is not held back");
        }
        deviations.keySet().forEach(name -> require("measured output", name, runs.stream()
                .flatMap(run -> run.data().outputs.keySet().stream()).distinct().map(component::variable).toList()));
        List<String> warnings = new ArrayList<>();
        List<Unknown> unknowns = unknowns(runs, warnings);
        var problem = new FitProblem(component, runs,
                likelihood ? unknowns.stream().map(Unknown::logarithmic).toList() : unknowns, deviations);
        var observer = new ObserverFit(problem, scored, seed, warnings);
        if (likelihood && (starts > 1 || profiling != null)) {
            throw new InputException("several starts and profiles are for least squares, not for the likelihood");
        }
        if (likelihood || problem.channels.isEmpty() && observer.hasSensors()) {
            return observer.fit(likelihood, progress);
        }
        problem.requireSamples();
        var search = new FitSearch(problem, wanted.isEmpty() ? 1 : starts, seed, progress);
        return observer.compare(new FitAssessment(search, warnings).result(profiling),
                search.ends.get(0).search().point(), Double.NaN);
    }

    private List<Unknown> unknowns(List<Run> runs, List<String> warnings) {
        List<Unknown> unknowns = new ArrayList<>();
        wanted.forEach((name, want) -> {
            for (Run run : want.each ? runs : runs.subList(0, 1)) {
                double start = run.values().getOrDefault(name, want.variable.start());
                if (!want.each || runs.size() == 1) {
                    unknowns.add(Unknown.of(want.variable, null, start, want.min, want.max));
                } else if (run.trainingRows() > 0) {
                    unknowns.add(Unknown.of(want.variable, run.name(), start, want.min, want.max));
                } else if (!run.values().containsKey(name)) {
                    warnings.add(run.name() + " is held back, so its " + name + " is not fitted but stays at the first "
                            + "guess, " + Numbers.rounded(start, 6) + "; set " + run.name() + ":" + name
                            + " if it is known");
                }
            }
        });
        return unknowns;
    }

    private void check(String title, Experiment experiment) {
        Measurements data = experiment.data;
        data.inputs.keySet().forEach(name -> require("input", name, component.variables(Role.INPUT)));
        data.outputs.keySet().forEach(name -> require("output", name, component.outputs()));
        for (String name : data.inputs.keySet()) {
            if (wanted.containsKey(name) || experiment.values.containsKey(name)) {
                throw new InputException(name + " cannot be both " + (wanted.containsKey(name) ? "fitted" : "set")
                        + " and taken from the measurements");
            }
        }
        for (String name : experiment.values.keySet()) {
            if (wanted.containsKey(name) && !wanted.get(name).each && experiments.size() > 1) {
                throw new InputException(name + " is fitted as one value for all experiments, so " + title
                        + " cannot have its own; estimate it for each");
            }
        }
        if (data.flagName != null && !component.isSampled()) {
            throw new InputException(component + " has no samples for which " + data.flagName + " could be fresh");
        }
    }

    private void require(String kind, String name, List<Variable> valid) {
        List<String> names = valid.stream().map(Variable::name).toList();
        if (!names.contains(name)) {
            throw new InputException(component + ": " + Names.unknown(kind, name, names));
        }
    }
}
