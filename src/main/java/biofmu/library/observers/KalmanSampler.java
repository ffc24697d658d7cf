package biofmu.library.observers;

import static biofmu.library.observers.KalmanCorrection.slots;

import biofmu.internal.Durations;
import biofmu.model.Component;
import biofmu.model.Kernel;
import java.util.Arrays;

/** A Kalman filter's samples on the JVM. It gives each reading to its own sample, and goes back for a late one. */
final class KalmanSampler implements Kernel.Sampler {
    /** One sample of the history. */
    private final class Slot {
        /** All values as they were when the sample began. */
        final double[] before = new double[ages.length == 0 ? 0 : component.slots()];
        final double[] sums = new double[sensors.length];
        final int[] counts = new int[sensors.length];
        /** The drivers' means since then, and the seconds that they cover. */
        final double[] means = new double[drivers.length];
        double covered;
        double time;
    }

    private final Component component;
    private final Kernel.Run run;
    private final KalmanCorrection correction;
    private final KalmanCorrection.Formulas fresh;
    private final int[] sensors;
    private final int[] ages;
    private final int[] drivers;
    private final int[] settings;
    private final int[] results;
    private final int[] logScales;
    private final int periodSlot;
    private final Slot[] ring;
    /** For each sensor, the sample that its new reading belongs to, or -1, and that reading's innovation. */
    private final long[] owners;
    private final double[] ownInnovations;
    private Slot present;

    KalmanSampler(Component component, KalmanKernel kernel, Kernel.Run run) {
        this.component = component;
        this.run = run;
        correction = new KalmanCorrection(component, kernel);
        fresh = KalmanCorrection.Formulas.of(component, kernel, "fresh");
        sensors = slots(component, kernel, "sensors");
        ages = slots(component, kernel, "ages");
        drivers = slots(component, kernel, "drivers");
        settings = slots(component, kernel, "settings");
        results = kernel.results().stream().mapToInt(component::slot).toArray();
        logScales = kernel.tables().get("log_scales");
        periodSlot = component.indexOf(component.variable(Component.SAMPLE_PERIOD));
        ring = new Slot[Math.max(1, kernel.slots(component))];
        owners = new long[sensors.length];
        ownInnovations = new double[sensors.length];
    }

    @Override
    public void elapse(double seconds, double[] values) {
        if (present != null && seconds > 0) {
            present.covered += seconds;
            for (int i = 0; i < drivers.length; i++) {
                present.means[i] += (values[drivers[i]] - present.means[i]) * (seconds / present.covered);
            }
        }
    }

    @Override
    public void sample(long index, double[] values) {
        open(index, values);
        long first = index;
        double[] isFresh = fresh.at(values);
        for (int s = 0; s < sensors.length; s++) {
            owners[s] = isFresh[s] == 0 ? -1 : owner(s, index, values);
            if (owners[s] >= 0) {
                slot(owners[s]).sums[s] += logScales[s] == 0 ? values[sensors[s]] : Math.log(values[sensors[s]]);
                slot(owners[s]).counts[s]++;
                first = Math.min(first, owners[s]);
            }
        }
        if (first < index) {
            replay(first, index, values);
        }
        correct(index, values);
        for (int s = 0; s < sensors.length; s++) {
            if (owners[s] >= 0) {
                values[correction.innovations[s]] = ownInnovations[s];
            }
        }
    }

    private Slot slot(long index) {
        return ring[(int) (index % ring.length)];
    }

    private void open(long index, double[] values) {
        present = slot(index) == null ? new Slot() : slot(index);
        ring[(int) (index % ring.length)] = present;
        System.arraycopy(values, 0, present.before, 0, present.before.length);
        Arrays.fill(present.sums, 0);
        Arrays.fill(present.counts, 0);
        Arrays.setAll(present.means, i -> values[drivers[i]]);
        present.covered = 0;
        present.time = run.time();
    }

    /** The sample that the sensor's reading belongs to, or -1 if it is left out. */
    private long owner(int sensor, long index, double[] values) {
        double age = ages.length == 0 ? 0 : run.isMissing(ages[sensor]) ? Double.NaN : values[ages[sensor]];
        double back = Math.floor(age / values[periodSlot] + 0.5);
        String fault;
        if (logScales[sensor] != 0 && values[sensors[sensor]] <= 0) {
            fault = "is not positive, as a log scale needs";
        } else if (!(age >= 0)) {
            fault = "has an age that is negative or not finite";
        } else if (back > index) {
            fault = "was drawn before the start";
        } else if (back >= ring.length) {
            fault = "is " + Durations.format(age) + " old, which is older than the history of "
                    + Durations.format((ring.length - 1) * values[periodSlot]) + " (make the filter with a greater "
                    + "--max-age, or with the samplePeriod that is used)";
        } else {
            return index - (long) back;
        }
        run.warn("the reading of " + component.variables().get(sensors[sensor]) + " " + fault + ", so it is left out");
        return -1;
    }

    private void replay(long first, long index, double[] values) {
        System.arraycopy(slot(first).before, 0, values, 0, values.length);
        run.goBackTo(slot(first).time);
        for (long k = first; k < index; k++) {
            correct(k, values);
            run.endSample(k);
            for (int i = 0; i < drivers.length; i++) {
                values[drivers[i]] = slot(k).means[i];
            }
            run.settle();
            Slot next = slot(k + 1);
            run.integrateTo(next.time);
            for (int setting : settings) {
                values[setting] = next.before[setting];
            }
            run.settle();
            System.arraycopy(values, 0, next.before, 0, values.length);
        }
    }

    private void correct(long index, double[] values) {
        correction.apply(values, slot(index).sums, slot(index).counts);
        for (int result : results) {
            if (!Double.isFinite(values[result])) {
                run.fail(component.variables().get(result) + " is not finite");
            }
        }
        for (int s = 0; s < sensors.length; s++) {
            if (owners[s] == index) {
                ownInnovations[s] = values[correction.innovations[s]];
            }
        }
    }
}
