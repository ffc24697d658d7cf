package biofmu.simulation;

import biofmu.expr.Expr;
import biofmu.expr.Tape;
import biofmu.model.Component;
import biofmu.model.Variable;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;

/** Equations that give several variables new values at once. */
final class Assignments {
    final int[] indices;
    final List<Expr> equations;
    private final List<Variable> targets;
    private final Tape tape;
    private final double[] results;

    Assignments(Component component, List<Variable> targets, Function<Variable, Expr> equation) {
        this.targets = targets;
        indices = targets.stream().mapToInt(component.variables()::indexOf).toArray();
        equations = targets.stream().map(equation).toList();
        tape = component.compile(equations);
        results = new double[indices.length];
    }

    void reset() {
        tape.forgetRoots();
    }

    /** Assigns all, or assigns none and returns the cause of the failure. */
    Optional<String> apply(double[] values) {
        tape.evaluate(values, results);
        for (int i = 0; i < results.length; i++) {
            if (!Double.isFinite(results[i])) {
                return Optional.of(targets.get(i) + " is not finite");
            }
        }
        for (int i = 0; i < results.length; i++) {
            values[indices[i]] = results[i];
        }
        return Optional.empty();
    }
}
