package biofmu.analysis;

import biofmu.InputException;
import biofmu.analysis.FitProblem.Run;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/** A filter's errors on the training readings and their predicted variances, by the unknowns. One for each thread. */
final class GaussianScore {
    /** The readings stand in the order of the experiments, and within each in that of time. */
    record Errors(double[] errors, double[] variances) {
        /** The sum of ln V + e^2 / V: twice the negative log-likelihood, but for a constant. */
        double sum() {
            return IntStream.range(0, errors.length)
                    .mapToDouble(i -> Math.log(variances[i]) + errors[i] * errors[i] / variances[i]).sum();
        }
    }

    private record Reading(int row, String sensor, double value) {
    }

    private static final int WORK_FACTOR = 20;
    private static final long LEAST_WORK = 200_000;

    private final FitProblem problem;
    private final List<String> sensors;
    private final Predictor predictor;
    private final List<List<Reading>> readings = new ArrayList<>();
    private final List<ObserverLog> logs = new ArrayList<>();
    private long workLimit = Long.MAX_VALUE;

    GaussianScore(FitProblem problem, List<String> sensors) {
        this.problem = problem;
        this.sensors = sensors;
        predictor = new Predictor(problem.component, sensors);
        for (Run run : problem.runs) {
            var log = new ObserverLog(run, sensors);
            logs.add(log);
            List<Reading> own = new ArrayList<>();
            for (String sensor : sensors) {
                double[] values = log.byRow(log.data.all(sensor));
                boolean logScale = predictor.forecast(sensor).orElseThrow().logScale;
                IntStream.range(0, log.trainingRows).filter(row -> logScale ? values[row] > 0
                        : !Double.isNaN(values[row])).forEach(row -> own.add(new Reading(row, sensor, values[row])));
            }
            own.sort(Comparator.comparingInt(Reading::row));
            readings.add(own);
        }
    }

    GaussianScore copy() {
        var copy = new GaussianScore(problem, sensors);
        copy.workLimit = workLimit;
        return copy;
    }

    int count() {
        return readings.stream().mapToInt(List::size).sum();
    }

    /** At the first guess, which must run, and whose work sets the limit for all other trials. */
    Errors first(double[] point) {
        try {
            Errors errors = compute(point);
            workLimit = Math.max(LEAST_WORK, WORK_FACTOR * predictor.mostWork());
            return errors;
        } catch (InputException e) {
            throw new InputException("the first guess cannot be run: " + e.getMessage(), e);
        }
    }

    /** Null where the filter cannot be run. */
    Errors at(double[] point) {
        try {
            return compute(point);
        } catch (InputException e) {
            return null;
        }
    }

    private Errors compute(double[] point) {
        var result = new Errors(new double[count()], new double[count()]);
        predictor.simulation.limitEvaluations(workLimit);
        int i = 0;
        for (int e = 0; e < readings.size(); e++) {
            ObserverLog log = logs.get(e);
            if (readings.get(e).isEmpty()) {
                continue;
            }
            var courses = predictor.blank(log.trainingRows);
            predictor.run(log.data, problem.values(log.run, point), log.trainingRows, courses);
            for (Reading reading : readings.get(e)) {
                Predictor.Course course = courses.get(reading.sensor);
                result.errors[i] = predictor.forecast(reading.sensor).orElseThrow()
                        .error(reading.value, course.means()[reading.row]);
                result.variances[i++] = course.variances()[reading.row];
            }
        }
        if (!Double.isFinite(result.sum())) {
            throw new InputException(problem.component + ": a prediction or its variance runs away");
        }
        return result;
    }
}
