package biofmu.analysis;

import java.util.List;
import org.hipparchus.complex.Complex;

/** What the eigenvalues of a linearization say. */
public enum Stability {
    STABLE,
    /** The rightmost eigenvalue is on the imaginary axis, so the linearization does not decide. */
    MARGINAL,
    UNSTABLE;

    static Stability of(List<Complex> eigenvalues) {
        double rounding = 1e-12 * eigenvalues.stream().mapToDouble(Complex::norm).max().orElse(0);
        double rightmost = eigenvalues.stream().mapToDouble(Complex::getReal).max().orElse(-1);
        return rightmost < -rounding ? STABLE : rightmost > rounding ? UNSTABLE : MARGINAL;
    }
}
