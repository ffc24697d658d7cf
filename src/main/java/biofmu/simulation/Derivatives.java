package biofmu.simulation;

import biofmu.expr.Expr;
import biofmu.expr.SparseJacobian;
import biofmu.expr.Tape;
import biofmu.model.Component;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** The first and second derivatives of some expressions by some of a component's symbols. */
final class Derivatives {
    /** How far from a point, in the symbols' sizes, a slope is taken if it is not finite there. */
    private static final double NUDGE = 1e-8;

    /** Row by row, the symbol that each slope belongs to. */
    final int[][] columns;
    final double[] slopes;
    private final int[] slots;
    private final double[] sizes;
    private final Tape first;
    private final Tape second;
    private final int[][] secondColumns;
    private final double[] seconds;
    /** A point, followed by a price for each expression. */
    private final double[] priced;

    Derivatives(Component component, List<Expr> expressions, List<Expr> symbols, double[] sizes) {
        this.sizes = sizes;
        slots = symbols.stream().mapToInt(component::slot).toArray();
        var jacobian = SparseJacobian.of(expressions, symbols);
        columns = jacobian.columns();
        first = component.compile(jacobian.entries());
        slopes = new double[jacobian.entries().size()];

        Map<Expr, Integer> prices = new HashMap<>();
        List<Expr> gradient = new ArrayList<>(Collections.nCopies(symbols.size(), Expr.ZERO));
        for (Map<Integer, Expr> row : jacobian.rows()) {
            // No variable's name holds a space.
            Expr price = Expr.symbol("price " + prices.size());
            prices.put(price, component.slots() + prices.size());
            row.forEach((column, slope) -> gradient.set(column, gradient.get(column).plus(price.times(slope))));
        }
        var whole = SparseJacobian.of(gradient, symbols);
        var lower = new SparseJacobian(IntStream.range(0, symbols.size())
                .mapToObj(i -> whole.rows().get(i).headMap(i + 1)).toList());
        secondColumns = lower.columns();
        second = new Tape(symbol -> prices.getOrDefault(symbol, component.slot(symbol)), lower.entries(),
                symbol -> prices.containsKey(symbol) || symbols.contains(symbol));
        seconds = new double[lower.entries().size()];
        priced = new double[component.slots() + prices.size()];
    }

    /** Works out the slopes, and tells whether they are finite. A square root's at 0 is taken just beside it. */
    boolean evaluate(double[] point) {
        first.evaluate(point, slopes);
        for (int side = 1; side >= -1 && !allFinite(slopes); side -= 2) {
            double[] beside = point.clone();
            for (int i = 0; i < slots.length; i++) {
                beside[slots[i]] += side * NUDGE * sizes[i];
            }
            double[] near = first.evaluate(beside);
            Arrays.setAll(slopes, i -> Double.isFinite(slopes[i]) ? slopes[i] : near[i]);
        }
        return allFinite(slopes);
    }

    static boolean allFinite(double[] numbers) {
        double sum = 0;
        for (double number : numbers) {
            sum += number;
        }
        return Double.isFinite(sum);
    }

    /** How an expression changes along a direction of the symbols, where the slopes were last worked out. */
    void apply(double[] direction, double[] changes, int offset) {
        for (int row = 0, next = 0; row < columns.length; row++) {
            double sum = 0;
            for (int column : columns[row]) {
                sum += slopes[next++] * direction[column];
            }
            changes[offset + row] = sum;
        }
    }

    /** Adds the slopes of the priced sum of the expressions by the first symbols, as many as the gradient holds. */
    void addGradient(double[] prices, double[] gradient) {
        for (int row = 0, next = 0; row < columns.length; row++) {
            for (int column : columns[row]) {
                if (column < gradient.length) {
                    gradient[column] += prices[row] * slopes[next];
                }
                next++;
            }
        }
    }

    /** Adds that sum's second derivatives along each pair of directions. They only guide, so any not finite are 0. */
    void addCurvature(double[] point, double[] prices, double[][] directions, double[] matrix) {
        System.arraycopy(point, 0, priced, 0, point.length);
        System.arraycopy(prices, 0, priced, point.length, columns.length);
        second.evaluate(priced, seconds);
        int size = directions.length;
        double[] half = new double[slots.length];
        for (int a = 0; a < size; a++) {
            for (int row = 0, next = 0; row < half.length; row++) {
                half[row] = 0;
                for (int column : secondColumns[row]) {
                    half[row] += (column == row ? 0.5 : 1) * seconds[next++] * directions[a][column];
                }
                half[row] = Double.isFinite(half[row]) ? half[row] : 0;
            }
            for (int b = 0; b < size; b++) {
                double sum = 0;
                for (int row = 0; row < half.length; row++) {
                    sum += half[row] * directions[b][row];
                }
                matrix[a * size + b] += sum;
                matrix[b * size + a] += sum;
            }
        }
    }
}
