package biofmu.simulation;

import biofmu.expr.Expr;
import biofmu.expr.SparseJacobian;
import biofmu.expr.Tape;
import biofmu.model.Component;
import java.util.Arrays;
import java.util.List;

/** The slopes of some expressions by the variables that move, to turn the variables' sensitivities into theirs. */
final class ChainRule {
    final Tape tape;
    /** Row by row, the variable that each slope belongs to. */
    private final int[] variables;
    private final int[] starts;
    private final double[] slopes;

    ChainRule(Component component, List<Expr> expressions, List<Expr> moving) {
        var jacobian = SparseJacobian.of(expressions, moving);
        int[][] columns = jacobian.columns();
        int[] indices = moving.stream().mapToInt(component::slot).toArray();
        tape = component.compile(jacobian.entries());
        variables = Arrays.stream(columns).flatMapToInt(Arrays::stream).map(column -> indices[column]).toArray();
        starts = new int[columns.length + 1];
        for (int row = 0; row < columns.length; row++) {
            starts[row + 1] = starts[row] + columns[row].length;
        }
        slopes = new double[variables.length];
    }

    void evaluate(double[] values) {
        tape.evaluate(values, slopes);
    }

    /** One expression's sensitivity, at the values last evaluated. */
    double apply(int row, double[] sensitivities) {
        double sum = 0;
        for (int i = starts[row]; i < starts[row + 1]; i++) {
            // What does not move adds nothing, even where the slope is infinite.
            double sensitivity = sensitivities[variables[i]];
            sum += sensitivity == 0 ? 0 : slopes[i] * sensitivity;
        }
        return sum;
    }

    /** How large the terms of one expression are, which tells how much of it is rounding. */
    double size(int row, double[] values) {
        double sum = 0;
        for (int i = starts[row]; i < starts[row + 1]; i++) {
            double term = Math.abs(slopes[i] * values[variables[i]]);
            sum += Double.isFinite(term) ? term : 0;
        }
        return sum;
    }
}
