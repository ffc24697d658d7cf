package biofmu.numerics;

import biofmu.internal.Internal;

/** Functions of the states, the arguments, that must stay between bounds for an {@link OdeSystem} to hold. */
@Internal
public interface Boundaries {
    int count();

    /** Works out the arguments at y, and tells whether one has passed a bound. */
    boolean read(double[] y, double[] arguments);

    /** Where {@link #read} last looked: how fast the arguments change at these rates, and the sizes of their terms. */
    void slopes(double[] rates, double[] slopes, double[] sizes);

    /** How far this value of an argument lies within its bounds; negative beyond them. */
    double margin(int index, double argument);

    /** Whether any argument is not linear in the states, and so may do more within a step than they do. */
    boolean isCurved();

    /**
     * False only if no curved argument can leave its bounds while the states are between these two.
     *
     * @param known arguments that are beyond their bounds here are left out
     */
    boolean mayLeave(double[] least, double[] most, double[] known);

    /** Times that differ by less than this count as one. */
    double slack();
}
