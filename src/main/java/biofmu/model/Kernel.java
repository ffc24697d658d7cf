package biofmu.model;

import biofmu.expr.Expr;
import biofmu.expr.SparseJacobian;
import biofmu.internal.Internal;
import java.util.List;
import java.util.Map;
import java.util.Optional;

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

        /** So many seconds have passed with the inputs at these values. A replay does not count. */
        default void elapse(double seconds, double[] values) {
        }
    }

    /** What a sampler may ask of its run while it takes a sample. Times are in seconds. */
    interface Run {
        double time();

        /** Whether the input in this slot was set to no number, which the values do not show. */
        boolean isMissing(int slot);

        void warn(String text);

        /** Counts work of the kernel's own, in evaluations of a small model's rates. Beyond its limit, the run ends. */
        void spend(long evaluations);

        /** This sample's result is one that another solver would not repeat, so no reference may hold it. */
        void markUnrepeatable();

        /** Ends the run by an exception. */
        void fail(String cause);

        /** Begins a replay from values that the sampler has put back. It must come up to the present again. */
        void goBackTo(double time);

        /** Runs the component's updates for the sample with this number, and settles. */
        void endSample(long index);

        /** Lets the switches and the events answer to values that were changed. */
        void settle();

        void integrateTo(double time);
    }

    /**
     * The covariance of all the component's states, which follows P' = J P + P J' + Q between samples.
     *
     * @param entries the memories of its upper triangle, row by row
     * @param noise the diagonal of Q
     */
    record Covariance(List<Expr> entries, List<Expr> noise) {
    }

    /** Expressions to evaluate at points of the kernel's choosing, whose coordinates stand for these symbols. */
    record Functions(List<Expr> point, Map<String, List<Expr>> results) {
    }

    /** Lists of the variables that it reads or writes. For a list {@code gains}, C gets N_GAINS and AT_GAINS[]. */
    Map<String, List<Expr>> variables();

    /** What it evaluates. For {@code slopes}, C gets N_SLOPES and {@code kernel_slopes(v, values)}. */
    default Map<String, List<Expr>> formulas() {
        return Map.of();
    }

    /**
     * For {@code rates}, C gets N_RATES and {@code kernel_rates(v, steady, point, roots, values)}. Before those,
     * {@code kernel_steady(v, steady)} works out the N_KERNEL_STEADY parts that no point changes. The N_KERNEL_ROOTS
     * {@code roots} are where implicit equations begin their search, or NaN.
     */
    default Functions functions() {
        return new Functions(List.of(), Map.of());
    }

    /** Further sizes. For {@code periods}, C gets N_PERIODS. */
    default Map<String, Integer> sizes() {
        return Map.of();
    }

    /** Whole numbers that it needs. For {@code rows}, C gets N_KERNEL_ROWS and KERNEL_ROWS[]. */
    default Map<String, int[]> tables() {
        return Map.of();
    }

    /**
     * The Jacobian of equations that it integrates itself, in a component without states. The solver's sparse factors
     * in C then have the pattern of this one.
     */
    default Optional<SparseJacobian> jacobian() {
        return Optional.empty();
    }

    /** An input must be a number at a sample where it bears on one of these. */
    List<Expr> signals();

    /** The states and memories that it writes. */
    List<Expr> results();

    /** Those of them that tell of the engine's own work, and so stay out of references. */
    default List<Expr> engineReports() {
        return List.of();
    }

    default Optional<Covariance> covariance() {
        return Optional.empty();
    }

    /** Whether it has work between samples, along the path of the states. */
    default boolean follows() {
        return covariance().isPresent();
    }

    /** The number of doubles that last from one sample to the next. They start at 0, and saved states hold them. */
    int memorySize(Component component);

    /** The header's file name. */
    String header();

    /** What it computes, as a line of the listing of equations. */
    String describe();

    /** Begins a run from these values. */
    Sampler start(Component component, double[] values, Run run);
}
