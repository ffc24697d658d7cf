package biofmu.analysis;

import biofmu.InputException;
import biofmu.analysis.FitProblem.Channel;
import biofmu.analysis.FitProblem.Run;
import biofmu.internal.Names;
import biofmu.model.Component;
import biofmu.scenario.SensorLog;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleConsumer;
import java.util.stream.Stream;

/** What a fit adds for an observer: the choice of what is scored, the likelihood, and the comparisons. */
final class ObserverFit {
    private final FitProblem problem;
    private final Component component;
    private final long seed;
    private final List<String> warnings;
    /** Those that have readings in some experiment. */
    private final List<String> sensors;
    private final List<String> scored = new ArrayList<>();

    ObserverFit(FitProblem problem, List<String> chosen, long seed, List<String> warnings) {
        this.problem = problem;
        this.seed = seed;
        this.warnings = warnings;
        component = problem.component;
        sensors = Measurements.sensors(component).stream()
                .filter(name -> problem.runs.stream().anyMatch(run -> run.data().inputs.containsKey(name))).toList();
        List<String> outputs = problem.channels.stream().map(Channel::name).toList();
        List<String> measured = Stream.concat(sensors.stream(), outputs.stream()).toList();
        InputException.throwIfAny(component.name(), chosen.stream().filter(name -> !measured.contains(name))
                .map(name -> Names.unknown("measured sensor or output", name, measured)).toList());
        List<String> estimates = outputs.stream().filter(name -> hasSensors() && name.endsWith("Hat")).toList();
        problem.runs.forEach(run -> check(run.data(), estimates));
        scored.addAll(sensors);
        estimates.stream().filter(name -> !repeatsSensor(name)).forEach(scored::add);
        scored.removeIf(name -> !chosen.isEmpty() && !chosen.contains(name));
    }

    boolean hasSensors() {
        return !sensors.isEmpty();
    }

    private void check(Measurements data, List<String> estimates) {
        List<String> known = Stream.concat(sensors.stream(), estimates.stream().map(ObserverFit::quantity)).distinct()
                .toList();
        Stream.concat(data.thinnings.keySet().stream(), data.delays.keySet().stream())
                .filter(name -> !known.contains(name)).findFirst().ifPresent(name -> {
                    throw new InputException(component + ": " + (hasSensors()
                            ? Names.unknown("measured quantity", name, known)
                            : name + " cannot be thinned or delayed: that needs an observer"));
                });
        data.delays.forEach((name, delay) -> {
            if (delay > 0 && sensors.contains(name)
                    && !(data.isPlayed(component, name) && SensorLog.hasAge(component, name))) {
                throw new InputException(component + ": " + name + " cannot be delayed: that needs a Kalman filter "
                        + "with a maximum age, and the readings given as a sensor");
            }
        });
    }

    private static String quantity(String output) {
        return output.replaceFirst("Hat$", "");
    }

    /** Whether the output is compared with its own sensor's column. */
    private boolean repeatsSensor(String output) {
        String sensor = quantity(output);
        boolean repeats = sensors.contains(sensor) && problem.runs.stream().map(Run::data)
                .anyMatch(data -> data.outputs.containsKey(output)
                        && Arrays.equals(data.all(output).values(), data.all(sensor).values()));
        if (repeats) {
            warnings.add("the errors of " + output + " may be those of an estimate that has already seen the reading; "
                    + "judge the observer by the scores of " + sensor + " beside the baselines");
        }
        return repeats;
    }

    /** By the likelihood, or with nothing to estimate. */
    FitResult fit(boolean likelihood, DoubleConsumer progress) {
        if (!likelihood && !problem.unknowns.isEmpty()) {
            throw new InputException("least squares needs an output with a column, and the log has only "
                    + String.join(" and ", sensors) + ", which the observer reads; pair an output with --map, or tune "
                    + "a Kalman filter with --objective likelihood");
        }
        LikelihoodFit found = likelihood ? new LikelihoodFit(problem, predicted(), progress, warnings) : null;
        double[] point = found == null ? new double[0] : found.search.point;
        var curves = new FitCurves(new Residuals(problem), point, warnings);
        return compare(new FitResult(FitProblem.calibrated(component, problem.estimates(null, point)),
                found == null ? List.of() : List.copyOf(found.estimates),
                found == null ? new double[0][] : found.correlations, List.copyOf(curves.pooled), warnings,
                found == null ? 0 : found.search.iterations, found == null ? 0 : found.search.failures.get(),
                List.copyOf(curves.experiments), List.of(), List.of()), point,
                found == null ? Double.NaN : found.search.errors.sum() / found.search.errors.errors().length);
    }

    /** The scored sensors whose variance the observer predicts. */
    private List<String> predicted() {
        List<String> names = scored.stream()
                .filter(name -> sensors.contains(name) && Forecast.of(component, name).isPresent()).toList();
        if (names.isEmpty()) {
            throw new InputException("the likelihood needs a Kalman filter, and one of its sensors among what is "
                    + "scored; " + component + " has none");
        }
        return names;
    }

    FitResult compare(FitResult result, double[] point, double gaussianScore) {
        List<String> all = new ArrayList<>(result.warnings());
        List<Comparison> comparisons = scored.isEmpty() ? List.of()
                : new Comparisons(problem, point, scored, all).all(seed);
        return new FitResult(result.fitted(), result.estimates(), result.correlations(), result.curves(),
                all.stream().distinct().toList(), result.iterations(), result.failedRuns(), result.experiments(),
                result.optima(), result.profiles(), comparisons, gaussianScore);
    }
}
