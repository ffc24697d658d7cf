package biofmu.analysis;

import biofmu.InputException;
import biofmu.analysis.Comparison.Baseline;
import biofmu.analysis.Comparison.Prediction;
import biofmu.analysis.Predictor.Course;
import biofmu.model.Component;
import biofmu.model.Variable;
import biofmu.model.Variable.Role;
import biofmu.scenario.Pairing;
import biofmu.scenario.RunWarnings;
import biofmu.scenario.SensorLog;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;

/** Puts an observer's estimates beside the baselines, for each sensor and each estimate that has a column. */
final class Comparisons {
    private static final int WEIGHTS = 100;

    /** One quantity in one experiment. {@code alone} is null if the observer's corrections cannot be turned off. */
    private record Series(ObserverLog log, double[] measured, double[] given, Analyses analyses, Course course,
            Course alone) {
    }

    private final Component observer;
    private final List<String> sensors;
    private final Predictor predictor;
    private final Map<String, List<Series>> series = new LinkedHashMap<>();

    /** Each name is a sensor's or an output's. */
    Comparisons(FitProblem problem, double[] point, List<String> names, List<String> warnings) {
        observer = problem.component;
        sensors = Measurements.sensors(observer);
        predictor = new Predictor(observer, names);
        names.forEach(name -> series.put(name, new ArrayList<>()));
        var heard = new RunWarnings();
        for (FitProblem.Run run : problem.runs) {
            var log = new ObserverLog(run, sensors);
            Map<String, Double> values = problem.values(run, point);
            predictor.simulation.onWarning(heard::add);
            Map<String, Course> courses = courses(log.data, values, "the observer", warnings);
            predictor.simulation.onWarning(text -> { });
            Map<String, Course> alone = uncorrected(values)
                    .map(open -> courses(log.data.withoutReadings(sensors), open, "the model alone", warnings))
                    .orElse(Map.of());
            names.forEach(name -> add(name, log, courses.get(name), alone.get(name)));
        }
        warnings.addAll(heard.lines());
    }

    private Map<String, Course> courses(Measurements data, Map<String, Double> values, String what,
            List<String> warnings) {
        Map<String, Course> courses = predictor.blank(data.seconds.length);
        try {
            predictor.run(data, values, data.seconds.length, courses);
        } catch (InputException e) {
            warnings.add(what + " cannot be scored to the end: " + e.getMessage());
        }
        return courses;
    }

    /** The values with which the observer is just its model. */
    private Optional<Map<String, Double>> uncorrected(Map<String, Double> values) {
        List<Variable> switches = observer.variables().stream().filter(each -> each.role() == Role.INPUT
                ? Pairing.VALID.equals(each.name()) && each.type() == Variable.Type.BOOLEAN
                : each.role() == Role.PARAMETER && each.description().startsWith("Gain from the error in ")).toList();
        Map<String, Double> open = new LinkedHashMap<>(values);
        switches.forEach(each -> open.put(each.name(), 0.0));
        return switches.isEmpty() ? Optional.empty() : Optional.of(open);
    }

    private void add(String name, ObserverLog log, Course course, Course alone) {
        String quantity = quantity(name);
        // A sensor's estimate against another column, such as the true values, has the sensor's readings to go by.
        boolean twoColumns = !quantity.equals(name) && sensors.contains(quantity);
        SensorLog offered = log.data.offered(twoColumns ? quantity : name);
        series.get(name).add(new Series(log, log.byRow(log.data.all(name)), log.byRow(offered),
                new Analyses(log.data.seconds, offered, twoColumns), course, alone));
    }

    private String quantity(String name) {
        return sensors.contains(name) ? name : name.replaceFirst("Hat$", "");
    }

    List<Comparison> all(long seed) {
        return series.keySet().stream().map(name -> compare(name, seed)).toList();
    }

    private Comparison compare(String name, long seed) {
        List<Series> all = series.get(name);
        double mean = all.stream().flatMapToDouble(each -> Arrays.stream(each.measured, 0, each.log.trainingRows))
                .filter(Double::isFinite).average().orElse(Double.NaN);
        // Of weights that do alike, as all do without training readings, the largest is taken: the held analysis.
        double[] errors = IntStream.range(0, WEIGHTS)
                .mapToDouble(i -> all.stream().mapToDouble(each -> trainingError(each, weight(i))).sum()).toArray();
        double weight = weight(IntStream.range(0, WEIGHTS).boxed().min(Comparator.comparing(i -> errors[i]))
                .orElseThrow());
        List<Prediction> predictions = new ArrayList<>();
        all.forEach(each -> predict(name, each, weight, mean, predictions));
        return new Comparison(sensors.contains(quantity(name)) ? name : quantity(name),
                sensors.contains(name) ? name + "Hat" : name, List.copyOf(predictions), weight, seed);
    }

    /** From 1 down to 0.001, in even ratios. */
    private static double weight(int i) {
        return Math.pow(1e-3, i / (WEIGHTS - 1.0));
    }

    private static double trainingError(Series each, double weight) {
        double[] means = each.analyses.exponentialMean(weight);
        return IntStream.range(0, each.log.trainingRows).mapToDouble(row -> each.measured[row] - means[row])
                .filter(Double::isFinite).map(error -> error * error).sum();
    }

    private void predict(String name, Series each, double weight, double mean, List<Prediction> predictions) {
        double[] held = each.analyses.held();
        double[] smooth = each.analyses.exponentialMean(weight);
        for (int row = 0; row < held.length; row++) {
            double estimate = each.course.means()[row];
            Map<Baseline, Double> baselines = new EnumMap<>(Baseline.class);
            if (each.alone != null) {
                baselines.put(Baseline.MODEL_ALONE, each.alone.means()[row]);
            }
            // Until the first analysis arrives, a baseline has nothing to say, and neither side gains.
            baselines.put(Baseline.HELD_ANALYSIS, Double.isNaN(held[row]) ? estimate : held[row]);
            baselines.put(Baseline.EXPONENTIAL_MEAN, Double.isNaN(smooth[row]) ? estimate : smooth[row]);
            baselines.put(Baseline.TRAINING_MEAN, mean);
            baselines.values().removeIf(value -> value.isNaN());
            double half = Predictor.BAND * Math.sqrt(each.course.variances()[row]);
            Optional<Forecast> forecast = predictor.forecast(name);
            predictions.add(new Prediction(each.log.run.name(), each.log.data.seconds[row],
                    row >= each.log.trainingRows, !Double.isNaN(each.given[row]), each.measured[row], estimate,
                    forecast.map(own -> own.beside(estimate, -half)).orElse(Double.NaN),
                    forecast.map(own -> own.beside(estimate, half)).orElse(Double.NaN),
                    Collections.unmodifiableMap(baselines)));
        }
    }
}
