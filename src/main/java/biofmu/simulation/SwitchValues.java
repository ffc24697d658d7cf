package biofmu.simulation;

import biofmu.expr.Tape;
import biofmu.model.Component;
import biofmu.model.Switch;
import java.util.List;

/** What the switches should be, as a function of the variables and the time. */
final class SwitchValues {
    final int[] slots;
    private final Tape tape;
    private final double[] results;

    SwitchValues(Component component) {
        List<Switch> switches = component.switching().switches();
        slots = switches.stream().map(Switch::symbol).mapToInt(component::slot).toArray();
        tape = component.compile(switches.stream().map(Switch::value).toList());
        results = new double[slots.length];
    }

    void reset() {
        tape.forgetRoots();
    }

    /** The array lasts until the next call. */
    double[] at(double[] values) {
        tape.evaluate(values, results);
        for (int i = 0; i < results.length; i++) {
            results[i] = Double.isFinite(results[i]) ? results[i] : 0;
        }
        return results;
    }

    void assign(double[] values) {
        at(values);
        for (int i = 0; i < slots.length; i++) {
            values[slots[i]] = results[i];
        }
    }
}
