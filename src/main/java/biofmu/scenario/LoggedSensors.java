package biofmu.scenario;

import biofmu.InputException;
import biofmu.internal.Durations;
import biofmu.internal.Names;
import biofmu.model.Component;
import biofmu.scenario.SensorLog.Delivery;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Turns a log's columns into the readings of a filter's sensors, and says what becomes of them. */
final class LoggedSensors {
    private LoggedSensors() {
    }

    /**
     * Takes the columns of flags and ages out of {@code inputs}: they describe the readings of their own rows, which
     * may reach the filter at another time.
     */
    static List<SensorLog> take(Component component, List<String> sensors, double[] seconds,
            Map<String, double[]> inputs, List<String> notes) {
        List<SensorLog> logs = new ArrayList<>();
        for (String sensor : sensors) {
            double[] values = inputs.get(sensor);
            List<double[]> flags = Stream.of(inputs.get(Pairing.VALID),
                    inputs.remove(SensorLog.flag(component, sensor))).filter(Objects::nonNull)
                    .map(LoggedSensors::held).toList();
            double[] ages = Optional.of(SensorLog.age(component, sensor))
                    .filter(name -> SensorLog.hasAge(component, sensor)).map(inputs::remove)
                    .orElseGet(() -> new double[seconds.length]);
            double[] arrived = Arrays.stream(seconds).map(time -> time - seconds[0]).toArray();
            double[] drawn = IntStream.range(0, seconds.length)
                    .mapToDouble(row -> arrived[row] - (Double.isNaN(ages[row]) ? 0 : ages[row])).toArray();
            SensorLog log = new SensorLog(sensor, drawn, arrived, values).only(row -> !Double.isNaN(values[row])
                    && flags.stream().allMatch(flag -> flag[row] != 0));
            if (IntStream.range(0, log.drawn().length).anyMatch(i -> log.drawn()[i] > log.arrived()[i])) {
                throw new InputException("the log gives a reading of " + sensor + " an age below 0");
            }
            long marked = Arrays.stream(values).filter(value -> !Double.isNaN(value)).count() - log.values().length;
            if (marked > 0) {
                notes.add("left out " + readings(marked, sensor) + " that the log marks as not valid");
            }
            logs.add(log);
        }
        if (!sensors.isEmpty()) {
            inputs.remove(Pairing.VALID);
        }
        return logs;
    }

    /** Why this input cannot get its readings late. */
    static Optional<String> objectionToDelay(Component component, String sensor, double delay) {
        List<String> sensors = SensorLog.sensors(component);
        if (sensors.isEmpty()) {
            return Optional.of("only a Kalman filter's sensors can be delayed, and this is no observer");
        }
        if (!sensors.contains(sensor)) {
            return Optional.of(Names.unknown("sensor", sensor, sensors));
        }
        if (!(delay >= 0 && Double.isFinite(delay))) {
            return Optional.of("the delay of " + sensor + " must be 0 or more");
        }
        return delay == 0 || SensorLog.hasAge(component, sensor) ? Optional.empty()
                : Optional.of("a late reading of " + sensor + " would be taken for a present one, as there is no input "
                        + "age_" + sensor + "; take the reactor with --observer kalman, or a filter made with maxAge");
    }

    /** How the readings get to a run that ends at the given time. */
    static List<String> notes(SensorLog log, Component filter, double end) {
        double period = filter.variable(Component.SAMPLE_PERIOD).start();
        long last = SensorLog.sampleFrom(end, period);
        boolean aged = SensorLog.hasAge(filter, log.sensor());
        List<Delivery> deliveries = log.deliveries(period, aged);
        List<String> notes = new ArrayList<>();
        long shared = deliveries.stream().filter(each -> each.count() > 1).mapToLong(Delivery::count).sum();
        if (shared > 0) {
            notes.add(readings(shared, log.sensor()) + " share a sample with another, and the filter gets their mean, "
                    + "which lags behind a moving signal; a samplePeriod below "
                    + Durations.format(period) + " keeps more of them apart");
        }
        long between = Arrays.stream(log.drawn())
                .filter(time -> Math.abs(Math.IEEEremainder(time, period)) > SensorLog.SLACK * period).count();
        if (between > 0) {
            notes.add(readings(between, log.sensor()) + (between == 1 ? " lies" : " lie") + " between samples; each "
                    + "counts at the " + (aged ? "nearest" : "next") + " one");
        }
        long after = deliveries.stream().filter(each -> each.sample() > last).mapToLong(Delivery::count).sum();
        if (after > 0) {
            notes.add(readings(after, log.sensor()) + " would arrive after the end");
        }
        return notes;
    }

    /** What an observer without flags makes of a sensor's gaps. */
    static Optional<String> gaps(String sensor, double[] column) {
        long empty = Arrays.stream(column).filter(Double::isNaN).count();
        return empty == 0 ? Optional.empty() : Optional.of(sensor + " has no reading in " + empty + " of "
                + column.length + " rows, where this observer takes the last one for the present value");
    }

    /** A counter's flow at a row is known only at its next row. Gaps in the log aside, the delay should cover that. */
    static Optional<String> lookAhead(String sensor, double[] seconds, double[] flows, double delay) {
        double[] times = IntStream.range(0, flows.length).filter(row -> !Double.isNaN(flows[row]))
                .mapToDouble(row -> seconds[row]).toArray();
        double usual = IntStream.range(1, times.length).mapToDouble(i -> times[i] - times[i - 1]).sorted()
                .skip(Math.max(0, times.length - 2) / 2).findFirst().orElse(0);
        return delay >= usual * (1 - 1e-3) ? Optional.empty() : Optional.of("each flow of " + sensor
                + " is made from the counter's next row too, so the observer sees ahead and its scores may be too "
                + "good; give a Kalman filter's " + sensor + " a --delay of " + Durations.format(usual));
    }

    static String readings(long count, String sensor) {
        return count + (count == 1 ? " reading of " : " readings of ") + sensor;
    }

    private static double[] held(double[] column) {
        double[] held = column.clone();
        for (int row = 1; row < held.length; row++) {
            held[row] = Double.isNaN(held[row]) ? held[row - 1] : held[row];
        }
        return held;
    }
}
