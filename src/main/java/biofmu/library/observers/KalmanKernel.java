package biofmu.library.observers;

import biofmu.InputException;
import biofmu.expr.Expr;
import biofmu.internal.Durations;
import biofmu.model.Component;
import biofmu.model.Kernel;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * The part of a Kalman filter that loops over matrices: the covariance between samples, the corrections, the standard
 * deviations and the late readings. {@link KalmanSampler} is its twin on the JVM.
 */
final class KalmanKernel implements Kernel {
    /** The most doubles in a history, which is 256 MiB. */
    private static final int MOST_WORDS = 1 << 25;

    private final Map<String, List<Expr>> variables = new TreeMap<>();
    private final Map<String, List<Expr>> formulas = new TreeMap<>();
    private final Map<String, int[]> tables = new TreeMap<>();
    private final List<Expr> signals = new ArrayList<>();
    private final double maxAge;

    /** {@code maxAge} is in seconds, and 0 for a filter without a history. */
    KalmanKernel(double maxAge) {
        this.maxAge = maxAge;
    }

    /** The states, the upper triangle of their covariance, and the diagonal of Q. */
    void belief(List<Expr> priors, List<Expr> covariances, List<Expr> noise) {
        variables.put("priors", priors);
        variables.put("covariances", covariances);
        formulas.put("process_noise", noise);
    }

    /** Each corrected state within its bounds. */
    void clipped(List<Expr> clipped) {
        formulas.put("clipped", clipped);
    }

    /** Each reading less its prediction, and the prediction's gradient, both on the sensor's scale. */
    void sensors(List<Sensor> sensors, List<Expr> residuals, Gradients gradients) {
        Function<Function<Sensor, Expr>, List<Expr>> each = part -> sensors.stream().map(part).toList();
        variables.put("sensors", each.apply(sensor -> sensor.variable().symbol()));
        variables.put("ages", maxAge == 0 ? List.of() : each.apply(Sensor::age));
        variables.put("readings", each.apply(Sensor::reading));
        variables.put("counts", each.apply(Sensor::count));
        variables.put("innovations", each.apply(Sensor::innovation));
        formulas.put("fresh", each.apply(Sensor::fresh));
        formulas.put("sensor_noise", each.apply(Sensor::noise));
        formulas.put("residuals", residuals);
        put("sensor", gradients);
        tables.put("log_scales", sensors.stream().mapToInt(sensor -> sensor.logScale() ? 1 : 0).toArray());
        signals.addAll(each.apply(sensor -> Expr.when(sensor.fresh(), sensor.variable().symbol(), Expr.ZERO)));
    }

    /** Memories that are worked out before the correction. While the first is true, there is no correction. */
    void decisions(Map<Expr, Expr> values) {
        variables.put("decided", List.copyOf(values.keySet()));
        formulas.put("decisions", List.copyOf(values.values()));
    }

    /** Memories that take the standard deviations of functions with these gradients, after the correction. */
    void deviations(List<Expr> memories, Gradients gradients) {
        variables.put("deviations", memories);
        put("deviation", gradients);
    }

    /** For a replay: the inputs to average between samples, and all that can be set during a run. */
    void history(List<Expr> drivers, List<Expr> settings) {
        variables.put("drivers", maxAge == 0 ? List.of() : drivers);
        variables.put("settings", maxAge == 0 ? List.of() : settings);
    }

    private void put(String name, Gradients gradients) {
        formulas.put(name + "_slopes", gradients.slopes());
        tables.put(name + "_starts", gradients.starts());
        tables.put(name + "_columns", gradients.columns());
    }

    /**
     * The samples in the history, the present one included; 0 without a history. A reading of the greatest age may
     * have to wait for the next sample, which takes one more.
     */
    int slots(Component component) {
        double period = component.variable(Component.SAMPLE_PERIOD).start();
        double slots = maxAge == 0 ? 0 : Math.ceil(maxAge / period - 1e-9) + 2;
        if (slots * component.slots() > MOST_WORDS) {
            throw new InputException(component + ": a history of " + Durations.format(maxAge) + " with a sample every "
                    + Durations.format(period) + " would take more than 256 MiB; allow an age of at most "
                    + (MOST_WORDS / component.slots() - 2) + " samples, or set a longer samplePeriod");
        }
        return (int) slots;
    }

    @Override
    public Map<String, List<Expr>> variables() {
        return Collections.unmodifiableMap(variables);
    }

    @Override
    public Map<String, List<Expr>> formulas() {
        return Collections.unmodifiableMap(formulas);
    }

    @Override
    public Map<String, int[]> tables() {
        return Collections.unmodifiableMap(tables);
    }

    @Override
    public List<Expr> signals() {
        return Collections.unmodifiableList(signals);
    }

    @Override
    public List<Expr> results() {
        return Stream.of("priors", "covariances", "readings", "counts", "innovations", "decided", "deviations")
                .flatMap(name -> variables.get(name).stream()).toList();
    }

    @Override
    public Optional<Covariance> covariance() {
        return Optional.of(new Covariance(variables.get("covariances"), formulas.get("process_noise")));
    }

    @Override
    public int memorySize(Component component) {
        return KalmanMemory.memorySize(component, this);
    }

    @Override
    public String header() {
        return "biofmu_kalman.h";
    }

    @Override
    public String describe() {
        return "first, the readings correct the predictions and their covariance P, which follows P' = J P + P J' + Q "
                + "between samples; that gives the innovations and the standard deviations";
    }

    @Override
    public Sampler start(Component component, double[] values, Run run) {
        return new KalmanSampler(component, this, run);
    }
}
