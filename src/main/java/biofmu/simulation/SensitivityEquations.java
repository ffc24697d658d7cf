package biofmu.simulation;

import biofmu.model.Component;
import biofmu.model.Variable;
import java.util.List;

/**
 * The rates of the states, followed by those of their sensitivities. The error control covers both: at a steady state
 * the states alone would allow any step, while their sensitivities are still on their way.
 */
final class SensitivityEquations extends StateEquations {
    private final List<Variable> variables;
    private final int[] chosen;
    private final double[][] byChosen;
    private final ChainRule rule;
    /** The sensitivities of all variables at the last evaluation, and the sizes of the chosen variables. */
    private final double[][] held;
    private final double[] sizes;
    private final int[] memories;

    SensitivityEquations(Component component, double tolerance, Sensitivities sensitivities) {
        super(component, tolerance);
        variables = component.variables();
        chosen = sensitivities.chosen;
        byChosen = sensitivities.byChosen;
        rule = new ChainRule(component, equations, sensitivities.moving.symbols());
        held = new double[chosen.length][component.slots()];
        sizes = new double[chosen.length];
        memories = component.variables(Variable.Role.MEMORY).stream().mapToInt(variables::indexOf).toArray();
        for (int k = 0; k < chosen.length; k++) {
            held[k][chosen[k]] = 1;
        }
    }

    @Override
    void reset() {
        super.reset();
        rule.tape.forgetRoots();
    }

    @Override
    boolean load(double[] values, double[] y) {
        boolean changed = super.load(values, y);
        for (int k = 0; k < chosen.length; k++) {
            Variable variable = variables.get(chosen[k]);
            double size = Math.max(Math.abs(values[chosen[k]]), 1e-3 * Math.abs(variable.start()));
            sizes[k] = size > 0 ? size : variable.nominal();
            for (int index : memories) {
                changed |= held[k][index] != byChosen[k][index];
                held[k][index] = byChosen[k][index];
            }
            for (int i = 0; i < indices.length; i++) {
                changed |= y[place(k, i)] != byChosen[k][indices[i]];
                y[place(k, i)] = byChosen[k][indices[i]];
            }
        }
        return changed;
    }

    @Override
    void store(double[] y, double[] values) {
        super.store(y, values);
        scatter(y, byChosen);
    }

    private void scatter(double[] y, double[][] sensitivities) {
        for (int k = 0; k < chosen.length; k++) {
            for (int i = 0; i < indices.length; i++) {
                sensitivities[k][indices[i]] = y[place(k, i)];
            }
        }
    }

    private int place(int k, int state) {
        return (k + 1) * indices.length + state;
    }

    @Override
    String describe(int place) {
        return place < indices.length ? super.describe(place) : "the sensitivity of "
                + super.describe(place % indices.length) + " to " + variables.get(chosen[place / indices.length - 1]);
    }

    @Override
    public int size() {
        return (chosen.length + 1) * indices.length;
    }

    @Override
    public boolean rates(double[] y, double[] derivatives) {
        if (!super.rates(y, derivatives)) {
            return false;
        }
        rule.evaluate(point);
        scatter(y, held);
        for (int k = 0; k < chosen.length; k++) {
            for (int i = 0; i < indices.length; i++) {
                derivatives[place(k, i)] = rule.apply(i, held[k]);
                if (!Double.isFinite(derivatives[place(k, i)])) {
                    notFinite = place(k, i);
                    return false;
                }
            }
        }
        return true;
    }

    @Override
    public void weights(double[] from, double[] to, double[] weights) {
        super.weights(from, to, weights);
        for (int k = 0; k < chosen.length; k++) {
            for (int i = 0; i < indices.length; i++) {
                int place = place(k, i);
                // The floor is the sensitivity at which doubling the chosen variable would double the state.
                weights[place] = 1
                        / (1 / (weights[i] * sizes[k]) + Math.max(Math.abs(from[place]), Math.abs(to[place])));
            }
        }
    }
}
