package biofmu.numerics;

import biofmu.internal.Internal;
import biofmu.numerics.StagedModel.Response;
import java.util.Arrays;

/**
 * Finds the moves over a horizon that cost least, by Newton's method in a trust region. A step that a curved limit
 * spoils gets a second-order correction (Nocedal and Wright 2006, 18.5). A plan lists its periods' moves in a row.
 */
@Internal
public final class PlanSearch {
    /** In nominals. A Newton step this short is the last, and leaves a far smaller error. */
    private static final double LAST_STEP = 1e-6;
    /** The slope that may remain after it, as a share of the cost's slopes by the values. */
    private static final double LAST_SLOPE = 1e-4;
    /** A cost that falls by less than this per nominal is flat. */
    private static final double FLAT = 1e-9;
    private static final double ACCEPTED = 1e-4;
    private static final double GOOD = 0.7;
    /** In nominals: the shifts that are tried on inputs whose slopes are all 0. */
    private static final double[] PROBES = {1, -1, 0.25, -0.25, 0.0625, -0.0625};
    /** A smaller share of the cost may be the solver's error. */
    private static final double PROBE_GAIN = 1e-7;

    /** The values that plans lead to, period by period. */
    public interface Shooting {
        /** False if there is no prediction for this plan. */
        boolean predict(double[] plan, double[] values);

        /** Predicts, and gives the periods' answers to moves of one nominal, without curvature; or null. */
        Stage[] linearize(double[] plan, double[] values);

        /** Adds the curvature of the values, at these prices, to the stages last given. */
        void curve(double[] prices);

        /** Whether, in the stages last given, this input bears on nothing but the size of its own moves. */
        boolean isInert(int input);

        /** The relative error of a prediction. */
        double tolerance();
    }

    /** The size and the limits of an input that is moved. */
    public record Limits(double nominal, double min, double max) {
        public double clamp(double move) {
            return Math.max(min, Math.min(max, move));
        }
    }

    public enum Outcome { CONVERGED, OUT_OF_ITERATIONS, STALLED, UNPREDICTABLE }

    private final Shooting shooting;
    private final Limits[] limits;
    private final Penalty[] penalties;
    private double[] plan;
    private double cost;
    private int iterations;
    private double radius;
    private double lastLength;
    /** The slopes of the cost by the values, as the last step foresaw them. They are steadier than the actual ones. */
    private double[] prices;

    /** Takes the limits of one period's moves, and the penalties of all periods' values. */
    public PlanSearch(Shooting shooting, Limits[] limits, Penalty[] penalties) {
        this.shooting = shooting;
        this.limits = limits;
        this.penalties = penalties;
    }

    /** The best so far. */
    public double[] plan() {
        return plan;
    }

    public double cost() {
        return cost;
    }

    public int iterations() {
        return iterations;
    }

    /** The start must lie within the limits. */
    public Outcome run(double[] start, int mostIterations) {
        beginAt(start);
        for (iterations = 0; iterations < mostIterations;) {
            double[] values = new double[penalties.length];
            Stage[] stages = shooting.linearize(plan, values);
            if (stages == null && iterations > 0) {
                return Outcome.STALLED;
            }
            cost = stages != null || shooting.predict(plan, values) ? costOf(values) : Double.NaN;
            if (stages == null || !Double.isFinite(cost)) {
                return Double.isFinite(cost) ? Outcome.STALLED : Outcome.UNPREDICTABLE;
            }
            iterations++;
            Outcome outcome = iterate(stages, values);
            if (outcome != null && !(outcome == Outcome.CONVERGED && probeInertInputs())) {
                return outcome;
            }
        }
        return Outcome.OUT_OF_ITERATIONS;
    }

    private void beginAt(double[] start) {
        plan = start;
        radius = 1;
        lastLength = Double.POSITIVE_INFINITY;
        prices = null;
    }

    /** Slopes would never start a stirrer that acts by the cube of its speed. True if a shift gave a better plan. */
    private boolean probeInertInputs() {
        double[] sizes = new double[limits.length];
        Arrays.setAll(sizes, i -> limits[i].min() < limits[i].max() && shooting.isInert(i) ? limits[i].nominal() : 0);
        if (BoundedStep.largest(sizes) == 0) {
            return false;
        }
        double[] values = new double[penalties.length];
        for (double shift : PROBES) {
            double[] trial = new double[plan.length];
            Arrays.setAll(trial, i -> limits[i % sizes.length].clamp(plan[i] + shift * sizes[i % sizes.length]));
            if (shooting.predict(trial, values) && costOf(values) < cost - PROBE_GAIN * Math.abs(cost) - FLAT) {
                cost = costOf(values);
                beginAt(trial);
                return true;
            }
        }
        return false;
    }

    /** Null if the search goes on from a better plan. */
    private Outcome iterate(Stage[] stages, double[] values) {
        var model = new StagedModel(stages, limits.length, penalties, values);
        if (prices == null) {
            prices = model.prices(solve(model).at);
        }
        shooting.curve(prices);
        for (; radius > LAST_STEP; radius /= 4) {
            BoundedStep found = solve(model);
            Response step = found.at;
            double length = BoundedStep.largest(step.step());
            double gain = -model.rise(step);
            prices = model.prices(step);
            if (found.solved && length <= LAST_STEP && leavesNoSlope(model, step)) {
                plan = moved(step);
                cost -= gain;
                return Outcome.CONVERGED;
            }
            if (Math.abs(gain) <= FLAT * length) {
                return found.solved ? Outcome.CONVERGED : Outcome.STALLED;
            }
            if (gain > 0 && tryOut(stages, values, step, gain)) {
                return null;
            }
            radius = Math.min(radius, length);
        }
        return Outcome.STALLED;
    }

    /** A step is also short where the curvature is huge, as that of a square root near 0. */
    private boolean leavesNoSlope(StagedModel model, Response step) {
        return BoundedStep.largest(model.gradient(step, new double[prices.length]))
                <= LAST_SLOPE * Math.max(1, BoundedStep.largest(prices));
    }

    /** Takes the step, or its correction, if that brings enough of the gain. */
    private boolean tryOut(Stage[] stages, double[] values, Response step, double gain) {
        double noise = 0;
        for (int j = 0; j < values.length; j++) {
            noise += shooting.tolerance() * Math.abs(prices[j]) * (1 + Math.abs(values[j]));
        }
        double[] trial = moved(step);
        double[] reached = new double[values.length];
        double trialCost = shooting.predict(trial, reached) ? costOf(reached) : Double.NaN;
        if (cost - trialCost + noise < GOOD * gain) {
            Arrays.setAll(reached, j -> reached[j] - step.changes()[j]);
            double[] corrected = moved(solve(new StagedModel(stages, limits.length, penalties, reached)).at);
            if (shooting.predict(corrected, reached) && costOf(reached) < trialCost) {
                trial = corrected;
                trialCost = costOf(reached);
            }
        }
        double share = (cost - trialCost + noise) / gain;
        if (!(share >= ACCEPTED && Double.isFinite(trialCost))) {
            return false;
        }
        double length = BoundedStep.largest(step.step());
        // Where the cost is too coarse to judge a step, the steps themselves must shrink.
        boolean hovers = gain < noise && length > GOOD * lastLength && length < radius;
        radius = share < 0.25 || hovers ? length / 2 : share > GOOD ? Math.max(radius, 2 * length) : radius;
        lastLength = length;
        plan = trial;
        cost = trialCost;
        return true;
    }

    private BoundedStep solve(StagedModel model) {
        double[] lower = new double[plan.length];
        double[] upper = new double[plan.length];
        for (int i = 0; i < plan.length; i++) {
            lower[i] = Math.max(-radius, stepTo(limits[i % limits.length].min(), i));
            upper[i] = Math.min(radius, stepTo(limits[i % limits.length].max(), i));
        }
        return new BoundedStep(model, lower, upper);
    }

    private double stepTo(double move, int i) {
        return (move - plan[i]) / limits[i % limits.length].nominal();
    }

    /** A step to a limit meets it to the last bit. */
    private double[] moved(Response response) {
        double[] moved = new double[plan.length];
        for (int i = 0; i < moved.length; i++) {
            Limits limit = limits[i % limits.length];
            double step = response.step()[i];
            moved[i] = step <= stepTo(limit.min(), i) ? limit.min() : step >= stepTo(limit.max(), i) ? limit.max()
                    : limit.clamp(plan[i] + step * limit.nominal());
        }
        return moved;
    }

    private double costOf(double[] values) {
        double sum = 0;
        for (int j = 0; j < values.length; j++) {
            sum += penalties[j].cost(values[j]);
        }
        return sum;
    }
}
