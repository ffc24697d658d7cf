package biofmu.library.observers;

import biofmu.expr.Expr;
import biofmu.expr.Graph;
import biofmu.expr.SparseJacobian;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;

/**
 * The derivatives of some functions by the estimates, without those that are always 0.
 *
 * @param starts where each function's begin among {@code columns} and {@code slopes}, and where the last end
 */
record Gradients(int[] starts, int[] columns, List<Expr> slopes) {
    static Gradients of(List<Expr> functions, List<Expr> estimates) {
        var sparse = SparseJacobian.of(functions, estimates);
        int[][] rows = sparse.columns();
        int[] starts = new int[rows.length + 1];
        for (int i = 0; i < rows.length; i++) {
            starts[i + 1] = starts[i] + rows[i].length;
        }
        return new Gradients(starts, Arrays.stream(rows).flatMapToInt(Arrays::stream).toArray(), sparse.entries());
    }

    Gradients at(Map<Expr, Expr> point) {
        return new Gradients(starts, columns, Graph.substitute(slopes, point));
    }

    /** The variance g P g' of one function, in symbols. */
    Expr variance(int function, BiFunction<Integer, Integer, Expr> covariance) {
        Expr sum = Expr.ZERO;
        for (int a = starts[function]; a < starts[function + 1]; a++) {
            Expr inner = Expr.ZERO;
            for (int b = starts[function]; b < starts[function + 1]; b++) {
                inner = inner.plus(slopes.get(b).times(covariance.apply(columns[a], columns[b])));
            }
            sum = sum.plus(inner.times(slopes.get(a)));
        }
        return sum;
    }
}
