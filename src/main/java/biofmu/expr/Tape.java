package biofmu.expr;

import biofmu.internal.Internal;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.hipparchus.analysis.UnivariateFunction;
import org.hipparchus.analysis.solvers.BrentSolver;

/** Expressions flattened for repeated evaluation. A tape keeps a workspace, so each thread needs its own. */
@Internal
public final class Tape {
    private final double[] registers;
    private final int inputCount;
    private final Op[] operations;
    /** Per operation: the target register, then three argument registers. */
    private final int[] code;
    private final int[] results;
    private final Map<Integer, Root> roots = new HashMap<>();

    private record Root(Tape residual, int[] arguments) {
    }

    /** Compiles {@code outputs} as functions of the symbols {@code inputs}, which must cover all that they read. */
    public Tape(List<Expr> inputs, List<Expr> outputs) {
        List<Expr> nodes = Graph.nodes(outputs);
        Map<Expr, Integer> register = new HashMap<>();
        inputCount = inputs.size();
        registers = new double[inputCount + nodes.size()];
        for (int i = 0; i < inputCount; i++) {
            register.put(inputs.get(i), i);
        }
        List<Expr> steps = new ArrayList<>();
        int free = inputCount;
        for (Expr node : nodes) {
            if (node.op() == Op.NAMED) {
                register.put(node, register.get(node.arguments().get(0)));
            } else if (node.op() == Op.CONSTANT) {
                registers[free] = node.value();
                register.put(node, free++);
            } else if (node.op() != Op.SYMBOL) {
                steps.add(node);
                register.put(node, free++);
            } else if (!register.containsKey(node)) {
                throw new IllegalArgumentException("no input for the symbol " + node);
            }
        }
        operations = steps.stream().map(Expr::op).toArray(Op[]::new);
        code = new int[4 * steps.size()];
        for (int i = 0; i < steps.size(); i++) {
            Expr node = steps.get(i);
            int[] arguments = node.arguments().stream().mapToInt(register::get).toArray();
            code[4 * i] = register.get(node);
            System.arraycopy(arguments, 0, code, 4 * i + 1, Math.min(3, arguments.length));
            if (node.op() == Op.ROOT) {
                List<Expr> symbols = new ArrayList<>(node.equation().knowns());
                symbols.add(node.equation().unknown());
                roots.put(i, new Root(new Tape(symbols, List.of(node.equation().residual())), arguments));
            }
        }
        results = outputs.stream().mapToInt(register::get).toArray();
    }

    public double[] evaluate(double... inputs) {
        double[] outputs = new double[results.length];
        evaluate(inputs, outputs);
        return outputs;
    }

    public void evaluate(double[] inputs, double[] outputs) {
        double[] r = registers;
        System.arraycopy(inputs, 0, r, 0, inputCount);
        for (int i = 0, k = 0; i < operations.length; i++, k += 4) {
            Op op = operations[i];
            double a = r[code[k + 1]];
            double b = r[code[k + 2]];
            // Sums and products are most of any tape, and a test is faster than the switch.
            r[code[k]] = op == Op.MULTIPLY ? a * b : op == Op.ADD ? a + b
                    : op == Op.ROOT ? solve(roots.get(i), a, b) : op.apply(a, b, r[code[k + 3]]);
        }
        for (int i = 0; i < results.length; i++) {
            outputs[i] = r[results[i]];
        }
    }

    private double solve(Root root, double lower, double upper) {
        double[] point = new double[root.arguments().length - 1];
        for (int i = 0; i < point.length - 1; i++) {
            point[i] = registers[root.arguments()[i + 2]];
        }
        UnivariateFunction residual = unknown -> {
            point[point.length - 1] = unknown;
            return root.residual().evaluate(point)[0];
        };
        if (!(lower < upper && Math.signum(residual.value(lower)) * Math.signum(residual.value(upper)) <= 0)) {
            return Double.NaN;
        }
        return new BrentSolver(1e-15, 1e-16 * (upper - lower), 0).solve(10_000, residual, lower, upper);
    }
}
