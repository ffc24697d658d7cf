package biofmu.expr;

import biofmu.internal.Internal;
import java.util.List;

/**
 * The times, values or slopes of a table. A tape keeps them behind its registers, with their count first, and the
 * column's own register holds where that is.
 */
@Internal
public record Column(Schedule table, String heading, List<Double> numbers) {
    public String name() {
        return table.name() + "_" + heading;
    }

    public boolean holdsValues() {
        return "values".equals(heading);
    }

    /** The value of {@link Op#ROW} or {@link Op#CELL} for this column. */
    public double lookUp(Op op, double x) {
        double[] stored = new double[numbers.size() + 1];
        store(stored, 0);
        return op == Op.ROW ? row(0, x, stored) : cell(0, x, stored);
    }

    void store(double[] registers, int place) {
        registers[place] = numbers.size();
        for (int i = 0; i < numbers.size(); i++) {
            registers[place + 1 + i] = numbers.get(i);
        }
    }

    // Bytecode calls these by name.

    static double row(double place, double x, double[] registers) {
        int start = (int) place;
        int low = 0;
        int high = (int) registers[start];
        while (low < high) {
            int middle = (low + high + 1) / 2;
            if (registers[start + middle] <= x) {
                low = middle;
            } else {
                high = middle - 1;
            }
        }
        return Double.isNaN(x) ? x : low;
    }

    static double cell(double place, double row, double[] registers) {
        int start = (int) place;
        return Double.isNaN(row) ? row : registers[start + (int) Math.max(1, Math.min(registers[start], row))];
    }
}
