package biofmu.numerics;

import biofmu.internal.Internal;

/**
 * Equations y' = f(y). The vector y holds the states, and after them any number of blocks of the same length with
 * their sensitivities, which have the states' Jacobian, or else the upper triangle of their covariance.
 */
@Internal
public interface OdeSystem {
    /** The length of y. */
    int size();

    /** The typical sizes of the states whose covariance y holds, which come first. */
    default double[] covarianceScales() {
        return new double[0];
    }

    /** False if a rate is not finite. */
    boolean rates(double[] y, double[] rates);

    /** For each state, the columns of its row in the Jacobian. Asked for only once the equations prove stiff. */
    int[][] columns();

    /** Row by row, as {@link #columns} has them. */
    void jacobian(double[] y, double[] entries);

    /** One over the size that each entry's error is relative to, in a step between these two. */
    void weights(double[] from, double[] to, double[] weights);

    /** Has the last word on a step that is accurate by its estimate, and may round its end. */
    boolean admits(double[] from, double[] to);

    /** A step of this length has ended at y. */
    default void stepped(double[] y, double step) {
    }

    /** True once the solver has to stop working. */
    boolean exhausted();
}
