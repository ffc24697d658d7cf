package biofmu.analysis;

import biofmu.model.Component;
import biofmu.scenario.SensorLog;
import biofmu.simulation.Simulation;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;

/** Runs an observer through a log, and notes in each row what it expected before it had that row's reading. */
final class Predictor {
    /** The standard deviations that hold 95 % of a normal distribution. */
    static final double BAND = 1.959963984540054;
    private static final double TOLERANCE = 1e-6;

    /** By row; NaN where the run did not come, and for a variance that the observer does not have. */
    record Course(double[] means, double[] variances) {
    }

    final Simulation simulation;
    private final Map<String, Optional<Forecast>> forecasts = new LinkedHashMap<>();
    private final List<String> sensors;
    private long mostWork;

    /** Each name is a sensor's or an output's. */
    Predictor(Component observer, List<String> names) {
        simulation = new Simulation(observer, TOLERANCE);
        sensors = Measurements.sensors(observer);
        names.forEach(name -> forecasts.put(name,
                sensors.contains(name) ? Forecast.of(observer, name) : Optional.empty()));
    }

    Optional<Forecast> forecast(String name) {
        return forecasts.get(name);
    }

    long mostWork() {
        return mostWork;
    }

    Map<String, Course> blank(int rows) {
        double[] none = new double[rows];
        Arrays.fill(none, Double.NaN);
        Map<String, Course> courses = new LinkedHashMap<>();
        forecasts.keySet().forEach(name -> courses.put(name, new Course(none.clone(), none.clone())));
        return courses;
    }

    /** Fills in the first rows of the courses. */
    void run(Measurements data, Map<String, Double> values, int rows, Map<String, Course> courses) {
        simulation.reset();
        values.forEach(simulation::set);
        // A sample may take a prompt reading at its own row. Otherwise all else that the sample brings may be used.
        List<String> prompt = courses.keySet().stream()
                .filter(name -> sensors.contains(name) && isPrompt(data.offered(name))).toList();
        List<String> others = courses.keySet().stream().filter(name -> !prompt.contains(name)).toList();
        new MeasuredRun(data, simulation).play(rows, row -> {
            if (row == 0 || data.seconds[row] - data.seconds[row - 1] > nearby()) {
                note(prompt, row, courses);
                return;
            }
            for (String name : prompt) {
                courses.get(name).means[row] = courses.get(name).means[row - 1];
                courses.get(name).variances[row] = courses.get(name).variances[row - 1];
            }
        }, row -> note(others, row, courses));
        mostWork = Math.max(mostWork, simulation.evaluations());
    }

    /** Rows this close may fall on one sample, which takes the readings of all of them at the first. */
    private double nearby() {
        return simulation.component().isSampled()
                ? 2 * Measurements.SLACK * simulation.get(Component.SAMPLE_PERIOD) : 0;
    }

    private boolean isPrompt(SensorLog log) {
        double nearby = nearby();
        return IntStream.range(0, log.values().length).anyMatch(i -> log.arrived()[i] - log.drawn()[i] <= nearby);
    }

    private void note(List<String> names, int row, Map<String, Course> courses) {
        double[] values = null;
        for (String name : names) {
            Course course = courses.get(name);
            if (forecast(name).isEmpty()) {
                course.means[row] = simulation.get(sensors.contains(name) ? name + "Hat" : name);
                continue;
            }
            values = values == null ? simulation.values() : values;
            double[] expected = forecast(name).orElseThrow().at(values);
            course.means[row] = expected[0];
            course.variances[row] = expected[1];
        }
    }
}
