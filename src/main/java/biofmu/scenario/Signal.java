package biofmu.scenario;

import biofmu.InputException;
import biofmu.internal.Internal;
import java.util.Arrays;
import java.util.stream.IntStream;

/** A value over time, given by samples. Times are in seconds. */
public final class Signal {
    /** How the samples become a value. The first sample also stands before its time, and the last after it. */
    public enum Mode {
        HOLD, LINEAR,
        /** 1 if a sample has arrived since the receiver last looked, else 0. */
        FRESH
    }

    private final Mode mode;
    private final double[] times;
    private final double[] values;

    private Signal(Mode mode, double[] times, double[] values) {
        this.mode = mode;
        this.times = times;
        this.values = values;
    }

    /** Times must not decrease; of equal ones the last counts. A sample whose value is NaN is left out. */
    public static Signal of(Mode mode, double[] times, double[] values) {
        if (times.length != values.length || IntStream.range(0, times.length)
                .anyMatch(i -> !Double.isFinite(times[i]) || i > 0 && times[i] < times[i - 1])) {
            throw new InputException("a signal needs one value per time, and finite times that do not go back");
        }
        int[] kept = IntStream.range(0, times.length).filter(i -> !Double.isNaN(values[i])).toArray();
        if (kept.length == 0) {
            throw new InputException("there is no value");
        }
        return new Signal(mode, Arrays.stream(kept).mapToDouble(i -> times[i]).toArray(),
                Arrays.stream(kept).mapToDouble(i -> values[i]).toArray());
    }

    public Mode mode() {
        return mode;
    }

    public double[] times() {
        return times.clone();
    }

    public double[] values() {
        return values.clone();
    }

    /** The value for a receiver that looks once per {@code interval}. */
    @Internal
    public double at(double time, double interval) {
        int last = lastSample(time);
        if (mode == Mode.FRESH) {
            return last > lastSample(time - interval) ? 1 : 0;
        }
        if (mode == Mode.HOLD || last < 0 || last == times.length - 1) {
            return values[Math.max(last, 0)];
        }
        double share = Math.max(0, time - times[last]) / (times[last + 1] - times[last]);
        return values[last] + share * (values[last + 1] - values[last]);
    }

    /** The last sample at or before the time, give or take rounding; -1 if there is none. */
    private int lastSample(double time) {
        double limit = time + 1e-12 * Math.abs(time) + 1e-9;
        int low = 0;
        int high = times.length;
        while (low < high) {
            int middle = (low + high) >>> 1;
            if (times[middle] <= limit) {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        return low - 1;
    }
}
