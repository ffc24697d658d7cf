package biofmu.simulation;

import biofmu.expr.Tape;
import biofmu.model.Component;
import biofmu.model.InputNeeds;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** The inputs that are no number at present, by their indices among the variables. */
final class MissingInputs {
    private final Component component;
    private final BitSet missing = new BitSet();
    private final Map<Integer, Tape> needs = new HashMap<>();

    MissingInputs(Component component) {
        this.component = component;
    }

    void mark(int index, boolean isMissing) {
        missing.set(index, isMissing);
    }

    boolean contains(int index) {
        return missing.get(index);
    }

    void clear() {
        missing.clear();
        needs.values().forEach(Tape::forgetRoots);
    }

    /** The cause of the failure, if the job needs one of them. */
    Optional<String> check(InputNeeds.Job job, double[] values) {
        for (int i = missing.nextSetBit(0); i >= 0; i = missing.nextSetBit(i + 1)) {
            if (((int) needs.computeIfAbsent(i, this::compile).evaluate(values)[0] & job.bit) != 0) {
                return Optional.of(component.variables().get(i) + " must be a finite number where it is used");
            }
        }
        return Optional.empty();
    }

    private Tape compile(int index) {
        return component.compile(List.of(InputNeeds.of(component, component.variables().get(index))));
    }
}
