package biofmu.expr;

import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** The bounds must hold the operation's own value at points within the spans, wherever that is finite. */
class EnclosureTest {
    private static final List<Expr> SYMBOLS = Arrays.stream("a b c a0 b0 c0 a1 b1 c1".split(" ")).map(Expr::symbol)
            .toList();

    @ParameterizedTest
    @EnumSource(mode = EnumSource.Mode.EXCLUDE, names = {"CONSTANT", "SYMBOL", "COLUMN"})
    void boundsHold(Op op) {
        var random = new Random(1);
        Expr node = node(op);
        for (int moving = 1; moving < 8; moving++) {
            Enclosure.Bounds bounds = new Enclosure(Map.of(SYMBOLS.get(0), span(0, moving), SYMBOLS.get(1),
                    span(1, moving), SYMBOLS.get(2), span(2, moving))).of(node);
            var tape = new Tape(SYMBOLS, List.of(node, bounds.least(), bounds.most()));
            for (int trial = 0; trial < 5000; trial++) {
                double[] x = new double[9];
                for (int i = 0; i < 3; i++) {
                    x[3 + i] = draw(random, op == Op.MODULO && i == 1);
                    x[6 + i] = (moving >> i & 1) == 0 ? x[3 + i] : draw(random, op == Op.MODULO && i == 1);
                    x[i] = Math.max(Math.min(x[3 + i], x[6 + i]),
                            Math.min(Math.max(x[3 + i], x[6 + i]), draw(random, false)));
                }
                double[] y = tape.evaluate(x);
                assertTrue(!Double.isFinite(y[0]) || y[1] <= y[0] && y[0] <= y[2],
                        () -> Arrays.toString(x) + " gives " + Arrays.toString(y));
            }
        }
    }

    private static Enclosure.Bounds span(int i, int moving) {
        return Enclosure.between(SYMBOLS.get(3 + i), SYMBOLS.get((moving >> i & 1) == 0 ? 3 + i : 6 + i));
    }

    /** Whole numbers and 0 are where the operations are odd. */
    private static double draw(Random random, boolean positive) {
        double value = random.nextBoolean() ? random.nextInt(7) - 3 : 8 * random.nextDouble() - 4;
        return positive ? Math.abs(value) + 0.25 : value;
    }

    private static Expr node(Op op) {
        Expr a = SYMBOLS.get(0);
        Expr unknown = Expr.symbol("u");
        return switch (op) {
            case NAMED -> a.named("n");
            case ROOT -> Expr.root(unknown.minus(a), unknown, -5, 5);
            case ROW, CELL -> new Schedule("f", "", "", List.of(-2.0, 0.0, 0.0, 1.5), List.of(1.0, 4.0, -2.0, 0.0),
                    op == Op.CELL, 0).at(a);
            case NEGATE, EXP, LOG, SQRT, SIN, COS, TANH, ABS, FLOOR, NOT -> Simplifier.apply(op, a);
            default -> Simplifier.apply(op, SYMBOLS.subList(0, op == Op.IF ? 3 : 2).toArray(Expr[]::new));
        };
    }
}
