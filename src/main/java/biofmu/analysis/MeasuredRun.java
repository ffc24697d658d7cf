package biofmu.analysis;

import biofmu.model.Component;
import biofmu.scenario.SensorLog;
import biofmu.scenario.SensorPlayer;
import biofmu.simulation.Simulation;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntConsumer;

/** Drives one run from its start through the rows of some measurements. */
final class MeasuredRun {
    private static final double SLACK = Measurements.SLACK;

    /** {@code estimate} is a sensor's output, which stands in for it where the values are NaN. */
    private record Drive(int target, double[] values, int estimate) {
    }

    private final Measurements data;
    private final Simulation run;
    private final double period;
    private final List<Drive> inputs = new ArrayList<>();
    /** The sensors without a flag of their own, whose last reading holds. */
    private final List<Drive> sensors = new ArrayList<>();
    private final SensorPlayer player;
    private final boolean[] fresh;

    MeasuredRun(Measurements data, Simulation run) {
        this.data = data;
        this.run = run;
        Component component = run.component();
        period = component.isSampled() ? run.get(Component.SAMPLE_PERIOD) : 0;
        List<String> sensorNames = Measurements.sensors(component);
        List<SensorLog> logs = new ArrayList<>();
        fresh = data.fresh == null ? null : data.fresh.clone();
        data.inputs.forEach((name, values) -> {
            if (data.isPlayed(component, name)) {
                logs.add(data.offered(name));
            } else if (sensorNames.contains(name)) {
                sensors.add(new Drive(run.index(name), data.heldReadings(name, fresh), run.index(name + "Hat")));
            } else {
                inputs.add(new Drive(run.index(name), values, -1));
            }
        });
        player = new SensorPlayer(run, logs);
    }

    /** Calls back at each row: once before it has given its readings, and then after a sample that falls on it. */
    void play(int rows, IntConsumer beforeReadings, IntConsumer atRow) {
        int flag = fresh == null ? -1 : run.index(data.flagName);
        // The time of the sample that will take the newest measurements, while they wait for it.
        double due = Double.POSITIVE_INFINITY;
        for (int row = 0; row < rows; row++) {
            double time = data.seconds[row] - data.seconds[0];
            if (due < time - SLACK * period) {
                passSample(due);
                due = Double.POSITIVE_INFINITY;
                run.set(flag, 0);
            }
            player.advanceTo(time);
            set(inputs, row);
            beforeReadings.accept(row);
            set(sensors, row);
            if (flag >= 0) {
                due = fresh[row] ? Math.ceil(time / period - SLACK) * period : due;
                run.set(flag, Double.isFinite(due) ? 1 : 0);
            }
            if (period > 0 && Math.abs(Math.IEEEremainder(time, period)) <= SLACK * period) {
                passSample(Math.rint(time / period) * period);
            }
            atRow.accept(row);
        }
    }

    private void set(List<Drive> drives, int row) {
        for (Drive drive : drives) {
            run.set(drive.target, Double.isNaN(drive.values[row]) ? run.get(drive.estimate) : drive.values[row]);
        }
    }

    private void passSample(double time) {
        for (double end : new double[] {time, time + SLACK * period}) {
            if (end > run.time() + SLACK * SLACK * period) {
                player.advanceTo(end);
            }
        }
    }
}
