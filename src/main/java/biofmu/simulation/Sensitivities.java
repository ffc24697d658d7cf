package biofmu.simulation;

import biofmu.model.Component;
import java.util.Arrays;
import java.util.List;

/** The derivatives of all variables by some chosen ones, carried through start values, samples and outputs. */
final class Sensitivities {
    final int[] chosen;
    final Dependents moving;
    /** For each chosen variable, the derivatives of all variables. */
    final double[][] byChosen;
    private final Component component;
    private final Stage initial;
    private final Stage updates;
    private final Stage calculated;

    record Stage(int[] targets, ChainRule rule, double[] results) {
    }

    Sensitivities(Component component, int[] chosen, Dependents moving, List<Assignments> initialUpdatesAndCalculated) {
        this.component = component;
        this.chosen = chosen.clone();
        this.moving = moving;
        byChosen = new double[chosen.length][component.slots()];
        initial = stage(initialUpdatesAndCalculated.get(0));
        updates = stage(initialUpdatesAndCalculated.get(1));
        calculated = stage(initialUpdatesAndCalculated.get(2));
    }

    Stage stage(Assignments assignments) {
        return new Stage(assignments.indices, new ChainRule(component, assignments.equations, moving.symbols()),
                new double[assignments.indices.length]);
    }

    void reset() {
        List.of(initial, updates, calculated).forEach(stage -> stage.rule().tape.forgetRoots());
    }

    void start(double[] values) {
        for (int k = 0; k < chosen.length; k++) {
            Arrays.fill(byChosen[k], 0);
            byChosen[k][chosen[k]] = 1;
        }
        apply(initial, values);
    }

    /** Takes the values from before the sample. */
    void sample(double[] values) {
        apply(updates, values);
    }

    void calculate(double[] values) {
        apply(calculated, values);
    }

    void apply(Stage stage, double[] values) {
        double[] results = stage.results();
        stage.rule().evaluate(values);
        for (double[] derivatives : byChosen) {
            for (int i = 0; i < results.length; i++) {
                results[i] = stage.rule().apply(i, derivatives);
            }
            for (int i = 0; i < results.length; i++) {
                derivatives[stage.targets()[i]] = results[i];
            }
        }
    }
}
