package biofmu.numerics;

import biofmu.internal.Internal;
import org.ejml.data.DMatrixRMaj;

/**
 * How one period answers to a small change of a plan. Its coordinates are those that the period before hands on,
 * followed by the changes of its own moves. The first period is handed zeros.
 *
 * @param carry turns its coordinates into those that it hands on
 * @param slopes turns them into the changes of its values
 * @param curvature what the cost's second derivatives by them owe to the equations not being linear
 */
@Internal
public record Stage(DMatrixRMaj carry, DMatrixRMaj slopes, DMatrixRMaj curvature) {
    int size() {
        return slopes.numCols;
    }
}
