package biofmu.scenario;

import biofmu.InputException;
import biofmu.internal.Internal;
import biofmu.model.Component;
import biofmu.model.Variable;
import biofmu.model.Variable.Role;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.PriorityQueue;
import java.util.function.IntPredicate;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/** One sensor's readings, each with the times, in seconds of the run, at which it was drawn and became known. */
@Internal
public record SensorLog(String sensor, double[] drawn, double[] arrived, double[] values) {
    /** A time within this share of a period from a sample falls on it. */
    static final double SLACK = 1e-5;

    /** What a filter gets at its sample of this number: the mean of {@code count} readings, and their mean age. */
    public record Delivery(long sample, double value, double age, int count) {
    }

    /** A column whose first row is the run's start. NaN is no reading. */
    public static SensorLog of(String sensor, double[] seconds, double[] values, double delay) {
        double[] drawn = Arrays.stream(seconds).map(time -> time - seconds[0]).toArray();
        return new SensorLog(sensor, drawn, drawn, values).only(row -> !Double.isNaN(values[row])).delayed(delay);
    }

    /** The inputs that the component also estimates, as an observer does its measurements. */
    public static List<String> sensors(Component component) {
        return component.variables(Role.INPUT).stream().map(Variable::name)
                .filter(name -> component.find(name + "Hat").filter(Variable::isOutput).isPresent()).toList();
    }

    public static String flag(Component filter, String sensor) {
        return own(filter, "valid_" + sensor);
    }

    public static String age(Component filter, String sensor) {
        return own(filter, "age_" + sensor);
    }

    /** An observer's own variable gives way to its reactor's of that name. */
    public static String own(Component observer, String name) {
        return observer.find(name + "_observer").isPresent() ? name + "_observer" : name;
    }

    /** Whether the component can be told when this sensor has a reading. */
    public static boolean hasFlag(Component component, String sensor) {
        return component.isSampled() && hasInput(component, flag(component, sensor), Variable.Type.BOOLEAN);
    }

    /** Whether it can also be told how old that reading is. */
    public static boolean hasAge(Component component, String sensor) {
        return hasFlag(component, sensor) && hasInput(component, age(component, sensor), Variable.Type.REAL)
                && "s".equals(component.variable(age(component, sensor)).unit().toString());
    }

    /** Refuses delays, in seconds by sensor, that the component cannot take. */
    public static void checkDelays(Component component, Map<String, Double> delays) {
        InputException.throwIfAny(component.name(), delays.entrySet().stream().flatMap(each ->
                LoggedSensors.objectionToDelay(component, each.getKey(), each.getValue()).stream()).toList());
    }

    static boolean hasInput(Component component, String name, Variable.Type type) {
        return component.find(name).filter(each -> each.role() == Role.INPUT && each.type() == type).isPresent();
    }

    /** The number of the first sample at or after a time. */
    static long sampleFrom(double time, double period) {
        return Math.max(0, (long) Math.ceil(time / period - SLACK));
    }

    /** The readings of the chosen indices. */
    public SensorLog only(IntPredicate keep) {
        int[] kept = IntStream.range(0, values.length).filter(keep).toArray();
        return new SensorLog(sensor, pick(drawn, kept), pick(arrived, kept), pick(values, kept));
    }

    SensorLog delayed(double delay) {
        return new SensorLog(sensor, drawn, Arrays.stream(arrived).map(time -> time + delay).toArray(), values);
    }

    /**
     * Each reading goes to the first sample at or after its arrival. A filter takes one value per sensor and sample,
     * so readings that meet there go as their mean; if they were drawn a period or more apart, the younger wait.
     */
    public List<Delivery> deliveries(double period, boolean hasAge) {
        int[] order = orderOf(arrived);
        var waiting = new PriorityQueue<Integer>(Comparator.comparingDouble(i -> drawn[i]));
        List<Delivery> deliveries = new ArrayList<>();
        long sample = 0;
        int next = 0;
        while (next < order.length || !waiting.isEmpty()) {
            sample = waiting.isEmpty() ? sampleFrom(arrived[order[next]], period) : sample + 1;
            while (next < order.length && sampleFrom(arrived[order[next]], period) <= sample) {
                waiting.add(order[next++]);
            }
            double limit = hasAge ? drawn[waiting.element()] + period * (1 - SLACK) : Double.POSITIVE_INFINITY;
            double sum = 0;
            double ages = 0;
            int count = 0;
            for (; !waiting.isEmpty() && drawn[waiting.element()] < limit; count++) {
                int reading = waiting.remove();
                sum += values[reading];
                ages += Math.max(0, sample * period - drawn[reading]);
            }
            deliveries.add(new Delivery(sample, sum / count, ages / count, count));
        }
        return deliveries;
    }

    /** What the sensor's input, its flag and its age must follow, by their names. There must be a reading. */
    Map<String, Signal> signals(Component filter) {
        double period = filter.variable(Component.SAMPLE_PERIOD).start();
        List<Delivery> deliveries = deliveries(period, hasAge(filter, sensor));
        double[] times = column(deliveries, each -> each.sample * period);
        Map<String, Signal> signals = new LinkedHashMap<>();
        signals.put(sensor, Signal.of(Signal.Mode.HOLD, times, column(deliveries, Delivery::value)));
        signals.put(flag(filter, sensor), Signal.of(Signal.Mode.FRESH, times, column(deliveries, each -> 1)));
        if (hasAge(filter, sensor)) {
            signals.put(age(filter, sensor), Signal.of(Signal.Mode.HOLD, times, column(deliveries, Delivery::age)));
        }
        return signals;
    }

    /** The readings at the times at which they were drawn. There must be one. */
    Signal asDrawn() {
        int[] order = orderOf(drawn);
        return Signal.of(Signal.Mode.HOLD, pick(drawn, order), pick(values, order));
    }

    private static int[] orderOf(double[] times) {
        return IntStream.range(0, times.length).boxed().sorted(Comparator.comparingDouble(i -> times[i]))
                .mapToInt(Integer::intValue).toArray();
    }

    private static double[] column(List<Delivery> deliveries, ToDoubleFunction<Delivery> part) {
        return deliveries.stream().mapToDouble(part).toArray();
    }

    private static double[] pick(double[] all, int[] indices) {
        return Arrays.stream(indices).mapToDouble(i -> all[i]).toArray();
    }
}
