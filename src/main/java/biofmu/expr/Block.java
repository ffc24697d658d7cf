package biofmu.expr;

import java.util.concurrent.atomic.AtomicLong;

/** Steps that fit one method. They are interpreted until that has cost about as much as compiling them would. */
final class Block {
    /** Numbers per step: the target register, then three argument registers. */
    static final int WIDTH = 4;
    /** Runs after which a block is worth compiling. */
    private static final int HOT = 2_000;
    /** Steps that the process interprets in hot blocks before it loads the compiler, which a short command spares. */
    private static final long FIRST_COST = 5_000_000;
    private static final AtomicLong INTERPRETED = new AtomicLong();

    final Op[] operations;
    final int[] code;
    /** Per step: whether its value is read after this block. */
    final boolean[] kept;
    /** The implicit equation to solve after the steps, or -1. */
    final int root;
    /** Threads may miss each other's counts and code for a while, which only delays the change. */
    private int runs;
    private Steps compiled;

    interface Steps {
        void run(double[] registers);
    }

    Block(Op[] operations, int[] code, boolean[] kept, int root) {
        this.operations = operations;
        this.code = code;
        this.kept = kept;
        this.root = root;
    }

    void run(double[] registers) {
        Steps steps = compiled;
        if (steps != null) {
            steps.run(registers);
            return;
        }
        interpret(registers);
        if (++runs >= HOT) {
            runs = 0;
            if (INTERPRETED.addAndGet((long) HOT * operations.length) >= FIRST_COST) {
                compile();
            }
        }
    }

    synchronized void compile() {
        if (compiled == null) {
            compiled = Bytecode.compile(this);
        }
    }

    boolean isCompiled() {
        return compiled != null;
    }

    private void interpret(double[] r) {
        for (int i = 0, k = 0; i < operations.length; i++, k += WIDTH) {
            Op op = operations[i];
            double a = r[code[k + 1]];
            double b = r[code[k + 2]];
            // Sums and products are most of any tape, and a test is faster than the switch.
            r[code[k]] = op == Op.MULTIPLY ? a * b : op == Op.ADD ? a + b : op == Op.ROW ? Column.row(a, b, r)
                    : op == Op.CELL ? Column.cell(a, b, r) : op.apply(a, b, r[code[k + 3]]);
        }
    }
}
