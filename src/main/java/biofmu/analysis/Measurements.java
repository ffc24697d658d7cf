package biofmu.analysis;

import biofmu.InputException;
import biofmu.model.Component;
import biofmu.model.Variable;
import biofmu.model.Variable.Role;
import biofmu.scenario.Pairing;
import biofmu.scenario.SensorLog;
import biofmu.simulation.Simulation;
import java.util.Arrays;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntConsumer;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/**
 * A record of a plant: the inputs it was given and the outputs measured, under a component's names, one value per row.
 * NaN stands for no value. A run starts at the first row.
 */
public final class Measurements {
    /** A row within this share of a period from a sample falls on it. */
    static final double SLACK = 1e-5;

    final double[] seconds;
    final Map<String, double[]> inputs = new LinkedHashMap<>();
    final Map<String, double[]> outputs = new LinkedHashMap<>();
    String flagName;
    boolean[] fresh;
    final Map<String, Double> delays = new LinkedHashMap<>();
    final Map<String, Thinning> thinnings = new LinkedHashMap<>();
    /** The inputs as they were given, with their gaps. */
    private final Map<String, double[]> raw = new LinkedHashMap<>();
    private final Map<String, SensorLog> logs = new LinkedHashMap<>();
    /** Whether a sensor's first reading is kept from holding before its own row. */
    private boolean causal;
    private final Map<String, int[]> sides = new LinkedHashMap<>();

    /** The times of the rows may be irregular and may repeat. */
    public Measurements(double[] seconds) {
        this.seconds = seconds.clone();
        if (seconds.length == 0 || !Arrays.stream(seconds).allMatch(Double::isFinite)
                || IntStream.range(1, seconds.length).anyMatch(row -> seconds[row] < seconds[row - 1])) {
            throw new InputException("measurements need times that are finite and never go back");
        }
    }

    /** The columns of a log, as they are paired with a component. An output or a sensor must have one. */
    public static Measurements of(Pairing pairing) {
        if (pairing.sensors().isEmpty()) {
            pairing.requireOutputs();
        }
        var data = new Measurements(pairing.seconds());
        pairing.inputs().forEach(data::input);
        pairing.sensorLogs().forEach(log -> data.logs.put(log.sensor(), log));
        pairing.outputs().forEach((name, values) -> {
            var readings = pairing.limits().get(name);
            data.output(name, readings == null ? values : readings.values());
            if (readings != null) {
                data.below(name, readings.rows(-1)).above(name, readings.rows(1));
            }
        });
        return pairing.needsFlag() ? data.fresh(Pairing.VALID, pairing.freshRows()) : data;
    }

    /** Each value holds until the next. The first also holds before its own row. */
    public Measurements input(String name, double[] values) {
        raw.put(name, checked(name, values));
        inputs.put(name, held(values, Arrays.stream(values).filter(Double::isFinite).findFirst().orElseThrow()));
        logs.remove(name);
        return this;
    }

    /** An observer's sensor, with each reading at the time it was drawn. A Kalman filter gets each of them once. */
    public Measurements sensor(String name, double[] values) {
        input(name, values).logs.put(name, SensorLog.of(name, seconds, values, 0));
        return this;
    }

    /**
     * Lets the readings of a sensor arrive this much after their rows. For a quantity that the observer only
     * estimates, such as S2 for the output S2Hat, this concerns just the baselines.
     */
    public Measurements delay(String name, double delaySeconds) {
        if (!(delaySeconds >= 0 && Double.isFinite(delaySeconds))) {
            throw new InputException("the delay of " + name + " must be finite and not negative");
        }
        delays.put(name, delaySeconds);
        return this;
    }

    /** Gives the observer and the baselines only some of the readings. All are still scored. */
    public Measurements thin(String name, Thinning thinning) {
        thinnings.put(name, thinning);
        return this;
    }

    /**
     * Drives a sampled component's Boolean input, such as a Kalman filter's {@code valid}: it is true for the first
     * sample at or after each marked row, so that no measurement counts twice.
     */
    public Measurements fresh(String name, boolean[] rows) {
        checked(name, new double[rows.length]);
        flagName = name;
        fresh = rows.clone();
        return this;
    }

    public Measurements output(String name, double[] values) {
        outputs.put(name, checked(name, values));
        sides.remove(name);
        return this;
    }

    /** In the marked rows, the output is known only to lie below its value, as under a detection limit. */
    public Measurements below(String output, boolean[] rows) {
        return limit(output, rows, -1);
    }

    /** In the marked rows, the output is known only to lie above its value. */
    public Measurements above(String output, boolean[] rows) {
        return limit(output, rows, 1);
    }

    private Measurements limit(String output, boolean[] rows, int side) {
        if (!outputs.containsKey(output)) {
            throw new InputException("give the output " + output + " before marking its limits");
        }
        checked(output, new double[rows.length]);
        int[] marks = sides.computeIfAbsent(output, any -> new int[rows.length]);
        Arrays.setAll(marks, row -> rows[row] ? side : marks[row]);
        return this;
    }

    /** -1 for a reading below a limit, 1 for one above, and 0 for a plain value. */
    int side(String output, int row) {
        return sides.containsKey(output) ? sides.get(output)[row] : 0;
    }

    /** The output's values in the rows of one {@link #side}, and NaN in the others. */
    double[] readings(String output, int side) {
        double[] values = outputs.get(output);
        int[] marks = sides.get(output);
        double[] chosen = new double[seconds.length];
        Arrays.setAll(chosen, row -> values != null && (marks == null ? 0 : marks[row]) == side ? values[row]
                : Double.NaN);
        return chosen;
    }

    private double[] checked(String name, double[] values) {
        if (values.length != seconds.length) {
            throw new InputException(name + " has " + values.length + " values for " + seconds.length + " times");
        }
        if (Arrays.stream(values).allMatch(Double::isNaN) || Arrays.stream(values).anyMatch(Double::isInfinite)) {
            throw new InputException(name + " needs at least one value, and none that is infinite");
        }
        return values.clone();
    }

    /** The inputs that the component also estimates, as an observer does its measurements. */
    static List<String> sensors(Component component) {
        return component.variables(Role.INPUT).stream().map(Variable::name)
                .filter(name -> component.find(name + "Hat").filter(Variable::isOutput).isPresent()).toList();
    }

    /** Whether each of the sensor's readings is handed over once, by its own flag. */
    boolean isPlayed(Component component, String sensor) {
        return logs.containsKey(sensor) && SensorLog.hasFlag(component, sensor);
    }

    /** Every reading of a sensor or an output. */
    SensorLog all(String name) {
        return logs.containsKey(name) ? logs.get(name)
                : SensorLog.of(name, seconds, raw.containsKey(name) ? raw.get(name) : readings(name, 0), 0);
    }

    /** Those that are left after thinning, with their delay. */
    SensorLog offered(String name) {
        SensorLog log = all(name);
        String key = outputs.containsKey(name) ? name.replaceFirst("Hat$", "") : name;
        double delay = delays.getOrDefault(key, 0.0);
        var late = new SensorLog(name, log.drawn(), Arrays.stream(log.arrived()).map(time -> time + delay).toArray(),
                log.values());
        return thinnings.containsKey(key) ? late.only(thinnings.get(key).keeps(seconds[0], log.drawn())::get) : late;
    }

    /** A sensor without a flag of its own, by row. Rows that thinning leaves out are no longer {@code marked}. */
    double[] heldReadings(String sensor, boolean[] marked) {
        double[] values = raw.get(sensor).clone();
        if (thinnings.containsKey(sensor)) {
            BitSet kept = thinnings.get(sensor).keeps(seconds[0], all(sensor).drawn());
            int reading = 0;
            for (int row = 0; row < values.length; row++) {
                if (!Double.isNaN(values[row]) && !kept.get(reading++)) {
                    values[row] = Double.NaN;
                    if (marked != null) {
                        marked[row] = false;
                    }
                }
            }
        }
        return held(values, causal ? Double.NaN : inputs.get(sensor)[0]);
    }

    private static double[] held(double[] values, double before) {
        double[] held = values.clone();
        double last = before;
        for (int row = 0; row < held.length; row++) {
            last = Double.isNaN(held[row]) ? last : held[row];
            held[row] = last;
        }
        return held;
    }

    /** A copy for scoring, in which each row is one of these, or a new one if its source lies beyond them. */
    Measurements at(double[] times, int[] sources) {
        UnaryOperator<double[]> spread = values -> Arrays.stream(sources)
                .mapToDouble(row -> row < values.length ? values[row] : Double.NaN).toArray();
        var copy = new Measurements(times);
        inputs.forEach((name, values) -> copy.inputs.put(name, held(spread.apply(values), values[0])));
        raw.forEach((name, values) -> copy.raw.put(name, spread.apply(values)));
        outputs.keySet().forEach(name -> copy.outputs.put(name, spread.apply(readings(name, 0))));
        copy.logs.putAll(logs);
        copy.delays.putAll(delays);
        copy.thinnings.putAll(thinnings);
        copy.causal = true;
        if (fresh != null) {
            copy.flagName = flagName;
            copy.fresh = new boolean[times.length];
            IntStream.range(0, times.length)
                    .forEach(row -> copy.fresh[row] = sources[row] < fresh.length && fresh[sources[row]]);
        }
        return copy;
    }

    /** Just the inputs that are neither sensors nor say when those count. */
    Measurements withoutReadings(List<String> sensors) {
        var copy = new Measurements(seconds);
        copy.causal = true;
        copy.inputs.putAll(inputs);
        copy.inputs.remove(Pairing.VALID);
        sensors.forEach(name -> copy.raw.put(name, copy.readings(name, 0)));
        return copy;
    }

    /**
     * Drives a run that stands at its start through the first rows, and calls back at each of them. The outputs of a
     * sampled component are those after a sample that falls on the row.
     */
    void replay(Simulation run, int rows, IntConsumer atRow) {
        new MeasuredRun(this, run).play(rows, row -> { }, atRow);
    }
}
