package biofmu.scenario;

import biofmu.internal.Internal;
import biofmu.model.Component;
import biofmu.scenario.SensorLog.Delivery;
import biofmu.simulation.Simulation;
import java.util.List;

/** Steps a filter from its start, and hands it each reading at exactly one sample. */
@Internal
public final class SensorPlayer {
    private final Simulation run;
    private final double period;
    private final List<Line> lines;

    public SensorPlayer(Simulation run, List<SensorLog> logs) {
        this.run = run;
        period = logs.isEmpty() ? 0 : run.get(Component.SAMPLE_PERIOD);
        lines = logs.stream().map(Line::new).toList();
        lines.forEach(Line::prepare);
    }

    /** As {@link Simulation#advanceTo}, but an end that is not ahead does nothing. */
    public void advanceTo(double end) {
        while (run.time() < end) {
            double change = Double.POSITIVE_INFINITY;
            for (Line line : lines) {
                change = Math.min(change, line.prepare() * period);
            }
            // A step that is a mere rounding error long would take the sample at its beginning.
            run.advanceTo(change < end * (1 - 1e-12) ? change : end);
        }
    }

    private final class Line {
        private final List<Delivery> deliveries;
        private final int value;
        private final int flag;
        private final int age;
        private int next;

        Line(SensorLog log) {
            boolean aged = SensorLog.hasAge(run.component(), log.sensor());
            deliveries = log.deliveries(period, aged);
            value = run.index(log.sensor());
            flag = run.index(SensorLog.flag(run.component(), log.sensor()));
            age = aged ? run.index(SensorLog.age(run.component(), log.sensor())) : -1;
        }

        /** Sets the inputs for the coming sample, and returns the number of the first that needs others. */
        double prepare() {
            long coming = run.samples();
            while (next < deliveries.size() && deliveries.get(next).sample() < coming) {
                next++;
            }
            Delivery delivery = next < deliveries.size() ? deliveries.get(next) : null;
            boolean due = delivery != null && delivery.sample() == coming;
            run.set(flag, due ? 1 : 0);
            if (!due) {
                return delivery == null ? Double.POSITIVE_INFINITY : delivery.sample();
            }
            run.set(value, delivery.value());
            if (age >= 0) {
                run.set(age, delivery.age());
            }
            return coming + 1;
        }
    }
}
