package biofmu.model;

import biofmu.expr.Expr;
import biofmu.internal.Internal;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/**
 * An algorithm with loops and buffers, which a component runs at each sample. It works on the values in place, and
 * the component's updates then read what it left. It is written once in Java and once in C, where its header in
 * {@code fmu/kernels} defines {@code Status kernel_sample(Instance *)}.
 */
@Internal
public interface Kernel {
    /** One run's memory, on the JVM. */
    interface Sampler {
        /** Takes the sample with this number. The values lie as {@link Component#slot} says. */
        void sample(long index, double[] values);
    }

    /** Lists of the variables that it reads or writes. For a list {@code gains}, C gets N_GAINS and AT_GAINS[]. */
    Map<String, List<Expr>> variables();

    /** What it evaluates. For {@code slopes}, C gets N_SLOPES and {@code kernel_slopes(v, values)}. */
    default Map<String, List<Expr>> formulas() {
        return Map.of();
    }

    /** Whole numbers that it needs. For {@code rows}, C gets N_KERNEL_ROWS and KERNEL_ROWS[]. */
    default Map<String, int[]> tables() {
        return Map.of();
    }

    /** An input must be a number at a sample where it bears on one of these. */
    List<Expr> signals();

    /** The states and memories that it writes. */
    List<Expr> results();

    /** The number of doubles that last from one sample to the next. They start at 0, and saved states hold them. */
    int memorySize(Component component);

    /** The number of doubles that it needs within a call. */
    default int workspaceSize(Component component) {
        return 0;
    }

    /** The header's file name. */
    String header();

    /** What it computes, as a line of the listing of equations. */
    String describe();

    /** Begins a run from these values. */
    Sampler start(Component component, double[] values, Consumer<String> warnings);
}
