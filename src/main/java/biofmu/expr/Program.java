package biofmu.expr;

import java.lang.ref.SoftReference;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;

/**
 * What tapes of equal expressions share: a register for each value, and the steps in blocks. The symbols have the
 * first registers. Among symbols and among blocks, the steady ones come first.
 */
final class Program {
    private static final int MOST_KEPT = 256;
    /** By hash, least recently used first. A fit makes tapes by the hundred, and they should not start cold. */
    private static final Map<Integer, SoftReference<Program>> RECENT = new LinkedHashMap<>(16, 0.75f, true);

    final List<Expr> symbols = new ArrayList<>();
    final int steadySymbols;
    /** A fresh workspace, which holds the constants and the columns of tables. */
    final double[] registers;
    final Block[] blocks;
    final int steadyBlocks;
    final List<Root> roots = new ArrayList<>();
    final int[] results;
    private final List<Expr> outputs;

    /** An implicit equation, with the registers of its root and of {@link Residual#arguments}. */
    record Root(Residual residual, int target, int[] arguments) {
    }

    private Program(List<Expr> outputs, Predicate<Expr> varies) {
        this.outputs = List.copyOf(outputs);
        var layout = new Layout(outputs, varies);
        symbols.addAll(layout.steady.symbols);
        steadySymbols = symbols.size();
        symbols.addAll(layout.moving.symbols);
        registers = layout.allocate(symbols);
        results = layout.registers(outputs);
        List<List<Expr>> runs = split(layout.steady.steps);
        steadyBlocks = runs.size();
        runs.addAll(split(layout.moving.steps));
        blocks = new Block[runs.size()];
        // Backwards, so that each block knows which of its values are read after it.
        BitSet readLater = new BitSet();
        mark(readLater, results);
        for (int i = blocks.length - 1; i >= 0; i--) {
            blocks[i] = block(runs.get(i), layout, readLater);
        }
    }

    static synchronized Program of(List<Expr> outputs, Predicate<Expr> varies) {
        int key = outputs.hashCode();
        for (Program known = recent(key); known != null; known = recent(++key)) {
            if (known.fits(outputs, varies)) {
                return known;
            }
        }
        Program program = new Program(outputs, varies);
        RECENT.put(key, new SoftReference<>(program));
        if (RECENT.size() > MOST_KEPT) {
            RECENT.remove(RECENT.keySet().iterator().next());
        }
        return program;
    }

    private static Program recent(int key) {
        SoftReference<Program> reference = RECENT.get(key);
        return reference == null ? null : reference.get();
    }

    private boolean fits(List<Expr> wanted, Predicate<Expr> varies) {
        boolean fits = outputs.equals(wanted);
        for (int i = 0; fits && i < symbols.size(); i++) {
            fits = varies.test(symbols.get(i)) == i >= steadySymbols;
        }
        return fits;
    }

    /** A run ends when it fills a block, or with a root. */
    private static List<List<Expr>> split(List<Expr> steps) {
        List<List<Expr>> runs = new ArrayList<>();
        int start = 0;
        for (int end = 1; end <= steps.size(); end++) {
            if (end == steps.size() || end - start == Bytecode.MOST_STEPS || steps.get(end - 1).op() == Op.ROOT) {
                runs.add(steps.subList(start, end));
                start = end;
            }
        }
        return runs;
    }

    private Block block(List<Expr> run, Layout layout, BitSet readLater) {
        Expr last = run.get(run.size() - 1);
        boolean solves = last.op() == Op.ROOT;
        if (solves) {
            int[] arguments = layout.registers(layout.arguments(last));
            roots.add(new Root(layout.residuals.get(last), layout.register.get(last), arguments));
            mark(readLater, arguments);
        }
        Op[] operations = new Op[run.size() - (solves ? 1 : 0)];
        int[] code = new int[Block.WIDTH * operations.length];
        boolean[] kept = new boolean[operations.length];
        for (int i = 0; i < operations.length; i++) {
            Expr step = run.get(i);
            int[] arguments = layout.registers(step.arguments());
            operations[i] = step.op();
            code[Block.WIDTH * i] = layout.register.get(step);
            System.arraycopy(arguments, 0, code, Block.WIDTH * i + 1, arguments.length);
            kept[i] = readLater.get(code[Block.WIDTH * i]);
            mark(readLater, arguments);
        }
        return new Block(operations, code, kept, solves ? roots.size() - 1 : -1);
    }

    private static void mark(BitSet set, int[] members) {
        for (int member : members) {
            set.set(member);
        }
    }

    private record Part(List<Expr> symbols, List<Expr> steps) {
    }

    /** The nodes, sorted by whether they vary, and their registers. */
    private static final class Layout {
        final Part steady = new Part(new ArrayList<>(), new ArrayList<>());
        final Part moving = new Part(new ArrayList<>(), new ArrayList<>());
        final Map<Expr, Residual> residuals = new HashMap<>();
        final Map<Expr, Integer> register = new HashMap<>();
        private final List<Expr> nodes;

        Layout(List<Expr> outputs, Predicate<Expr> varies) {
            nodes = Graph.nodes(outputs, this::arguments);
            Set<Expr> varying = new HashSet<>();
            for (Expr node : nodes) {
                boolean moves = node.op() == Op.SYMBOL && varies.test(node);
                for (Expr argument : arguments(node)) {
                    moves = moves || varying.contains(argument);
                }
                if (moves) {
                    varying.add(node);
                }
                Part part = moves ? moving : steady;
                if (node.op() == Op.SYMBOL) {
                    part.symbols.add(node);
                } else if (node.op() != Op.CONSTANT && node.op() != Op.NAMED && node.op() != Op.COLUMN) {
                    part.steps.add(node);
                }
            }
        }

        List<Expr> arguments(Expr node) {
            return node.op() == Op.ROOT ? residuals.computeIfAbsent(node, Residual::of).arguments() : node.arguments();
        }

        double[] allocate(List<Expr> symbols) {
            double[] values = new double[nodes.size()];
            int free = 0;
            for (Expr symbol : symbols) {
                register.put(symbol, free++);
            }
            for (Expr node : nodes) {
                if (node.op() == Op.NAMED) {
                    register.put(node, register.get(node.arguments().get(0)));
                } else if (node.op() != Op.SYMBOL) {
                    values[free] = node.op() == Op.CONSTANT ? node.value() : 0;
                    register.put(node, free++);
                }
                if (node.op() == Op.COLUMN) {
                    int place = values.length;
                    values = Arrays.copyOf(values, place + 1 + node.column().numbers().size());
                    values[register.get(node)] = place;
                    node.column().store(values, place);
                }
            }
            return values;
        }

        int[] registers(List<Expr> values) {
            int[] found = new int[values.size()];
            for (int i = 0; i < found.length; i++) {
                found[i] = register.get(values.get(i));
            }
            return found;
        }
    }
}
