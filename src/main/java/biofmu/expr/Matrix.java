package biofmu.expr;

import biofmu.internal.Internal;
import java.util.List;
import java.util.function.BiFunction;
import java.util.stream.IntStream;

/** A small immutable matrix of expressions. */
@Internal
public final class Matrix {
    private final int rows;
    private final int columns;
    private final List<Expr> entries;

    private Matrix(int rows, int columns, List<Expr> entries) {
        this.rows = rows;
        this.columns = columns;
        this.entries = entries;
    }

    public static Matrix of(int rows, int columns, BiFunction<Integer, Integer, Expr> entry) {
        return new Matrix(rows, columns,
                IntStream.range(0, rows * columns).mapToObj(k -> entry.apply(k / columns, k % columns)).toList());
    }

    public Expr get(int row, int column) {
        return entries.get(row * columns + column);
    }

    /** All entries, row by row. */
    public List<Expr> entries() {
        return entries;
    }

    public Matrix transpose() {
        return of(columns, rows, (i, j) -> get(j, i));
    }

    public Matrix times(Matrix other) {
        if (columns != other.rows) {
            throw new IllegalArgumentException("cannot multiply " + columns + " columns by " + other.rows + " rows");
        }
        return of(rows, other.columns, (i, j) -> {
            Expr sum = Expr.ZERO;
            for (int k = 0; k < columns; k++) {
                if (get(i, k) != Expr.ZERO && other.get(k, j) != Expr.ZERO) {
                    sum = sum.plus(get(i, k).times(other.get(k, j)));
                }
            }
            return sum;
        });
    }
}
