package biofmu.numerics;

import biofmu.internal.Internal;
import java.util.function.DoublePredicate;

/**
 * Error-controlled integration with Dormand-Prince 8(5,3), and with Radau IIA while the equations are stiff. The
 * method, the step size and the Jacobian last from one call to the next, and a step allocates nothing.
 */
@Internal
public final class SwitchingSolver {
    /** Steps times the fastest rate. Above the first, stability holds the explicit method back; it ends at 6. */
    private static final double STIFF = 2.5;
    private static final double MILD = 1.5;
    private static final int STIFF_STEPS = 15;
    private static final int CALM_STEPS = 6;
    private static final double SHORTEST_SHARE = 1e-25;
    /** So many rejections among steps below this share of the span mean that the solver is stuck before a jump. */
    private static final int STUCK_REJECTIONS = 100;
    private static final double STUCK_SHARE = 1e-8;
    /** Enough to cross a jump, and far too few to cross a pole. */
    private static final int MOST_NUDGES = 4;

    /** How a call ended. After CROSSED, y is just past a boundary. */
    public enum Outcome { DONE, CROSSED, STALLED, EXHAUSTED }

    private final OdeSystem system;
    private final double tolerance;
    private final double longestStep;
    /** The explicit steps per span beyond which the implicit method pays. For a covariance its work is cubic. */
    private final double worthwhileSteps;
    private final DormandPrince853 explicit;
    private final double[] slope;
    private final double[] end;
    private final double[] endSlope;
    /** Null if there are no boundaries. */
    private final Crossings crossings;
    private final double[] start;
    private final DoublePredicate shorter;
    private double done;
    private RadauIia implicit;
    private Stepper method;
    private double nextStep;
    /** What suited just after the last jump of the rates, which is the best guess for the next jump. */
    private double stepAfterJump;
    private int votes;
    private int calm;
    /** The votes that end a stiff phase. They double each time, so that a borderline case settles. */
    private int patience;

    public SwitchingSolver(OdeSystem system, double tolerance, double longestStep) {
        this(system, null, tolerance, longestStep);
    }

    public SwitchingSolver(OdeSystem system, Boundaries boundaries, double tolerance, double longestStep) {
        this.system = system;
        this.tolerance = tolerance;
        this.longestStep = longestStep;
        worthwhileSteps = Math.max(2.5, system.covarianceScales().length);
        explicit = new DormandPrince853(system, tolerance);
        slope = new double[system.size()];
        end = new double[system.size()];
        endSlope = new double[system.size()];
        crossings = boundaries == null || boundaries.count() == 0 ? null
                : new Crossings(boundaries, system.size(), tolerance);
        start = new double[system.size()];
        shorter = step -> attempt(start, step) <= 1;
        reset();
    }

    /** Forgets all earlier steps. */
    public void reset() {
        use(explicit);
        nextStep = 0;
        stepAfterJump = Double.POSITIVE_INFINITY;
        patience = 1;
    }

    public boolean isStiff() {
        return method != explicit;
    }

    /** How far the last call came. */
    public double done() {
        return done;
    }

    /**
     * Moves y on by the span, or to the first boundary in it.
     *
     * @param jumped false only if y and the equations are as the last call left them, and that was DONE
     */
    public Outcome advance(double[] y, double span, boolean jumped) {
        if (jumped && !restart(y)) {
            return Outcome.STALLED;
        }
        boolean first = jumped;
        boolean rejected = false;
        int stuck = 0;
        for (done = 0; done < span;) {
            if (system.exhausted()) {
                return Outcome.EXHAUSTED;
            }
            // Equal steps to the end share one factorization, and leave no sliver.
            double left = span - done;
            double count = Math.max(1, Math.ceil(left / Math.min(nextStep, longestStep) - 1e-6));
            double step = left / count;
            double error = attempt(y, step);
            double stretch = method.stretch(error);
            double taken = error <= 1 && crossings != null ? follow(y, step) : step;
            if (taken < 0) {
                error = Double.POSITIVE_INFINITY;
                nextStep = -taken / 2;
            } else if (error <= 1) {
                double proposed = step * (rejected ? Math.min(1, stretch) : stretch);
                // A step that the span cut short says nothing against a longer one.
                nextStep = count == 1 && stretch >= 1 ? Math.max(nextStep, proposed) : proposed;
                nextStep = taken < step ? Math.min(nextStep, Math.max(2 * taken, step / 2)) : nextStep;
                stepAfterJump = first ? nextStep : stepAfterJump;
                first = false;
                done = count == 1 && taken == step ? span : Math.min(span, done + taken);
                System.arraycopy(end, 0, y, 0, y.length);
                system.stepped(y, taken);
                if (crossings != null && crossings.crossed) {
                    return Outcome.CROSSED;
                }
                System.arraycopy(endSlope, 0, slope, 0, y.length);
                choose(method.accept(end, endSlope, taken), span / taken);
            } else {
                nextStep = step * stretch;
            }
            rejected = error > 1;
            if (step > STUCK_SHARE * span) {
                stuck = 0;
            } else if (rejected && ++stuck % STUCK_REJECTIONS == 0 && stuck <= MOST_NUDGES * STUCK_REJECTIONS) {
                nudge(y, step);
                if (!restart(y)) {
                    return Outcome.STALLED;
                }
            }
            if (done < span && !(nextStep > SHORTEST_SHARE * span)) {
                return Outcome.STALLED;
            }
        }
        return crossings != null && crossings.reach(y, slope) ? Outcome.CROSSED : Outcome.DONE;
    }

    /** The error of a step as a share of what is allowed. If that is at most 1, its end and the rates there are set. */
    private double attempt(double[] y, double step) {
        double error = method.attempt(y, slope, step, end);
        return error <= 1 && !(system.admits(y, end) && system.rates(end, endSlope)
                && method.confirms(end, endSlope, step)) ? Double.POSITIVE_INFINITY : error;
    }

    private double follow(double[] y, double step) {
        System.arraycopy(y, 0, start, 0, y.length);
        return crossings.follow(y, slope, step, end, endSlope, shorter);
    }

    /**
     * A large jump of a rate may allow only steps that are too short to change the state that brings it about, such as
     * a clock. This moves on by its last bit each state that such a step hardly changes.
     */
    private void nudge(double[] y, double step) {
        for (int i = 0; i < y.length; i++) {
            if (slope[i] != 0 && Math.abs(slope[i]) * step < 16 * Math.ulp(y[i])) {
                y[i] = slope[i] > 0 ? Math.nextUp(y[i]) : Math.nextDown(y[i]);
            }
        }
    }

    private boolean restart(double[] y) {
        if (!system.rates(y, slope)) {
            return false;
        }
        if (nextStep == 0) {
            system.weights(y, y, end);
            double fastest = 0;
            for (int i = 0; i < y.length; i++) {
                fastest = Math.max(fastest, Math.abs(slope[i]) * end[i]);
            }
            nextStep = Math.max(1e-12, 0.1 / fastest);
        }
        if (isStiff()) {
            implicit.restart();
            nextStep = Math.min(nextStep, stepAfterJump);
        }
        return true;
    }

    private void choose(double stiffness, double stepsPerSpan) {
        if (Double.isNaN(stiffness)) {
            return;
        }
        if (isStiff()) {
            votes = stiffness < MILD ? votes + 1 : 0;
            if (votes > patience) {
                patience *= 2;
                use(explicit);
            }
        } else if (stiffness > STIFF && stepsPerSpan > worthwhileSteps) {
            calm = 0;
            if (++votes >= STIFF_STEPS) {
                implicit = implicit == null ? new RadauIia(system, tolerance) : implicit;
                implicit.reset();
                use(implicit);
            }
        } else if (++calm >= CALM_STEPS) {
            votes = 0;
        }
    }

    private void use(Stepper chosen) {
        method = chosen;
        votes = 0;
        calm = 0;
    }
}
