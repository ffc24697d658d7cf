package biofmu.numerics;

import biofmu.internal.Internal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * Carries the prices of states, the slopes of some later cost by them, back in time. It is the adjoint of the Lobatto
 * IIIC method of order 2, whose stages lie at a step's two ends and which damps fast modes at any step.
 */
@Internal
public final class Adjoint {
    private final ShiftedJacobian transposed;
    /** For each entry of the transposed Jacobian, its place in the Jacobian. */
    private final int[] sources;
    private final double[] unused;

    /** Takes each row's columns in the Jacobian. Those beyond the states are passed over. */
    public Adjoint(int[][] columns) {
        List<List<int[]>> rows = new ArrayList<>();
        Arrays.stream(columns).forEach(row -> rows.add(new ArrayList<>()));
        for (int i = 0, place = 0; i < columns.length; i++) {
            for (int column : columns[i]) {
                if (column < columns.length) {
                    rows.get(column).add(new int[] {i, place});
                }
                place++;
            }
        }
        transposed = new ShiftedJacobian(rows.stream().map(row -> row.stream().mapToInt(entry -> entry[0]).toArray())
                .toArray(int[][]::new));
        sources = rows.stream().flatMap(List::stream).mapToInt(entry -> entry[1]).toArray();
        unused = new double[columns.length];
    }

    /**
     * Takes the prices from a step's end to its start, given the Jacobians at both. Adds what a change of the rates at
     * the end costs to {@code atEnd}, and writes the same for the start.
     */
    public void stepBack(double[] prices, double step, double[][] jacobians, double[] atEnd, double[] atStart) {
        for (int i = 0; i < sources.length; i++) {
            transposed.entries[i] = (jacobians[0][sources[i]] + jacobians[1][sources[i]]) / 2;
        }
        // The method's two stages are the parts of ((1 + i)/step - J')^-1 prices.
        transposed.factor(1 / step, 1 / step, 1 / step);
        Arrays.fill(unused, 0);
        Arrays.fill(atStart, 0);
        transposed.solve(unused, prices, atStart);
        for (int i = 0; i < prices.length; i++) {
            atEnd[i] += prices[i];
            atStart[i] = -atStart[i];
            prices[i] = 2 * atStart[i] / step;
        }
    }
}
