package biofmu.simulation;

import biofmu.expr.Tape;
import biofmu.model.Component;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/** Collects what happens at an instant, and tells a listener once it is settled. */
final class Announcer {
    private final Consumer<Occurrence> listener;
    private final Tape outputs;
    private final int[] indices;
    private final List<Occurrence> waiting = new ArrayList<>();
    private double[] before;
    private double[] after;

    Announcer(Component component, Assignments calculated, Consumer<Occurrence> listener) {
        this.listener = listener;
        outputs = component.compile(calculated.equations);
        indices = calculated.indices;
    }

    void begin() {
        waiting.clear();
    }

    /** Takes the values from before the change. */
    void add(double seconds, String title, boolean isEvent, double value, double[] values) {
        if (waiting.isEmpty()) {
            before = new double[values.length];
            after = new double[values.length];
            show(values, before);
        }
        waiting.add(new Occurrence(seconds, title, isEvent, value, before, after));
    }

    void end(double[] values) {
        if (!waiting.isEmpty()) {
            show(values, after);
            waiting.forEach(listener);
        }
    }

    private void show(double[] values, double[] shown) {
        System.arraycopy(values, 0, shown, 0, values.length);
        double[] results = outputs.evaluate(values);
        for (int i = 0; i < indices.length; i++) {
            shown[indices[i]] = results[i];
        }
    }
}
