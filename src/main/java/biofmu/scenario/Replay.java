package biofmu.scenario;

import biofmu.InputException;
import biofmu.internal.Durations;
import biofmu.internal.Internal;
import biofmu.internal.Nmse;
import biofmu.model.Component;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * A measured log played through one component. Time 0 is the log's first row. An input holds its last value,
 * but a Kalman filter gets each reading once.
 */
public final class Replay {
    private final Component component;
    private final Pairing log;
    private final double[] seconds;
    private final Map<String, Signal> measured = new LinkedHashMap<>();
    private final Map<Port, Signal> readings = new LinkedHashMap<>();
    private final List<String> notes = new ArrayList<>();
    private Scenario scenario;

    public Replay(Pairing pairing) {
        component = pairing.component;
        log = pairing;
        if (log.sources.isEmpty()) {
            throw log.noColumn("an input or output of " + component);
        }
        seconds = Arrays.stream(log.seconds).map(time -> time - log.seconds[0]).toArray();
        if (seconds[seconds.length - 1] == 0) {
            throw new InputException("the log needs rows at two or more times");
        }
        notes.add(log.describe());
        notes.addAll(log.notes());
        scenario = Scenario.of(component).withTimes(seconds[seconds.length - 1], step());
        log.inputs.forEach((name, values) -> {
            if (!log.hasLog(name)) {
                scenario = scenario.withDrive(name, Signal.of(Signal.Mode.HOLD, seconds, values),
                        "the column " + log.sources.get(name));
            }
        });
        for (SensorLog sensor : log.sensorLogs()) {
            if (sensor.values().length == 0) {
                scenario = scenario.with(Map.of(SensorLog.flag(component, sensor.sensor()), 0.0));
            } else {
                readings.put(new Port(component.name(), sensor.sensor()), sensor.asDrawn());
                sensor.signals(component).forEach((name, signal) -> scenario = scenario.withDrive(name, signal,
                        "the column " + log.sources.get(sensor.sensor())));
            }
        }
        double[] any = scenario.drives().stream().filter(drive -> drive.signal().mode() == Signal.Mode.FRESH)
                .flatMapToDouble(drive -> Arrays.stream(drive.signal().times())).sorted().toArray();
        if (any.length > 0 && log.leavesValidFree()) {
            scenario = scenario.withDrive(Pairing.VALID, Signal.of(Signal.Mode.FRESH, any, new double[any.length]),
                    "new readings of " + String.join(" or ", log.sensors()));
        }
        log.outputs.forEach((name, values) -> measured.put(name, Signal.of(Signal.Mode.HOLD, seconds, values)));
        if (log.needsFlag()) {
            boolean[] fresh = log.freshRows();
            double[] marks = IntStream.range(0, fresh.length).mapToDouble(row -> fresh[row] ? 1 : Double.NaN).toArray();
            scenario = scenario.withDrive(Pairing.VALID, Signal.of(Signal.Mode.FRESH, seconds, marks),
                    "new readings of " + String.join(" and ", log.sensors()));
        }
    }

    /** The component with its inputs driven by the log, ready to run. */
    public Scenario scenario() {
        return scenario;
    }

    /** What was paired, skipped or assumed. */
    public List<String> notes() {
        return List.copyOf(notes);
    }

    /** What looks wrong in the log. */
    public List<String> warnings() {
        return log.warnings();
    }

    /** The log's samples of each output that it has. */
    @Internal
    public Map<String, Signal> measured() {
        return measured;
    }

    /** The readings of each sensor that has a flag, at the times at which they were drawn. */
    @Internal
    public Map<Port, Signal> readings() {
        return readings;
    }

    /** The NMSE of an output at its measured times within the run, from the recorded rows and the events. */
    public double nmse(Result result, String output) {
        if (!measured.containsKey(output)) {
            throw log.noColumn("the output " + output);
        }
        boolean held = result.isLate(result.scenario().port(output));
        double[] times = result.times();
        Course course = result.course(output);
        Signal modelled = Signal.of(held ? Signal.Mode.HOLD : Signal.Mode.LINEAR, course.times(), course.values());
        double[] values = log.outputs.get(output);
        var nmse = new Nmse();
        IntStream.range(0, seconds.length)
                .filter(row -> !Double.isNaN(values[row]) && seconds[row] <= times[times.length - 1] * (1 + 1e-9))
                .forEach(row -> nmse.add(values[row], modelled.at(seconds[row], 0)));
        return nmse.value();
    }

    /** A sampled block's period; else the component's own step, or the log's usual one if that is shorter. */
    private double step() {
        double[] gaps = IntStream.range(1, seconds.length).mapToDouble(i -> seconds[i] - seconds[i - 1])
                .filter(gap -> gap > 0).sorted().toArray();
        double usual = gaps[gaps.length / 2];
        if (!component.isSampled()) {
            return Math.min(component.stepSize(), usual);
        }
        double period = component.variable(Component.SAMPLE_PERIOD).start();
        boolean held = !log.inputs.keySet().stream().allMatch(log::hasLog);
        if (held && usual < 0.9 * period || usual > 1.1 * period && component.find(Pairing.VALID).isEmpty()) {
            notes.add("the log has a row about every " + Durations.format(usual) + ", and " + component + " reads the "
                    + "latest" + (log.sensorLogs().isEmpty() ? "" : " of its other inputs") + " every "
                    + Durations.format(period) + "; set samplePeriod to change that");
        }
        return period;
    }
}
