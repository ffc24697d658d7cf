package biofmu.numerics;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;
import org.ejml.simple.SimpleMatrix;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A wrong solution would only slow Newton's method down, so the solver's results do not test this. */
class ShiftedLyapunovTest {
    /** A dense matrix has complex pairs; a chain of equal tanks has one eigenvalue and one eigenvector. */
    @ParameterizedTest
    @CsvSource({"1, dense", "2, dense", "3, dense", "12, dense", "31, dense", "6, chain", "4, zero"})
    void theSolutionSatisfiesTheEquation(int n, String kind) {
        var random = new Random(n);
        var j = new SimpleMatrix(n, n);
        for (int row = 0; row < n; row++) {
            for (int column = 0; column < n; column++) {
                j.set(row, column, switch (kind) {
                    case "dense" -> random.nextGaussian();
                    case "chain" -> row == column ? -2 : row == column + 1 ? 2 : 0;
                    default -> 0;
                });
            }
        }
        int[][] columns = new int[n][];
        Arrays.fill(columns, IntStream.range(0, n).toArray());
        var solver = new ShiftedLyapunov(random.doubles(n, 0.1, 10).toArray());
        solver.decompose(columns, j.getDDRM().data);
        double[] u = random.doubles(n * (n + 1) / 2).toArray();
        double[] v = random.doubles(u.length).toArray();
        SimpleMatrix real = symmetric(n, u);
        SimpleMatrix imaginary = symmetric(n, v);
        solver.solve(15, -3, u, v, 0);
        SimpleMatrix x = symmetric(n, u);
        SimpleMatrix y = symmetric(n, v);
        assertEquals(0, shifted(j, x).plus(y.scale(3)).minus(real).elementMaxAbs(), 1e-9);
        assertEquals(0, shifted(j, y).minus(x.scale(3)).minus(imaginary).elementMaxAbs(), 1e-9);
    }

    private static SimpleMatrix shifted(SimpleMatrix j, SimpleMatrix x) {
        return x.scale(15).minus(j.mult(x)).minus(x.mult(j.transpose()));
    }

    private static SimpleMatrix symmetric(int n, double[] triangle) {
        var matrix = new SimpleMatrix(n, n);
        for (int i = 0, next = 0; i < n; i++) {
            for (int k = i; k < n; k++) {
                matrix.set(i, k, triangle[next]);
                matrix.set(k, i, triangle[next++]);
            }
        }
        return matrix;
    }
}
