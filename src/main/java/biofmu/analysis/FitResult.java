package biofmu.analysis;

import biofmu.model.Component;
import java.util.Arrays;
import java.util.List;

/**
 * What a {@link Fit} found.
 *
 * @param fitted the component with the shared estimates as its defaults, marked as calibrated
 * @param correlations among the estimates, in their order; NaN for one that has no interval
 * @param curves with several experiments, their rows one after the other, and their scores pooled
 * @param warnings what limits the result, in words for the user
 * @param failedRuns the trial points at which the model could not be run
 * @param optima where the searches ended, the best first
 * @param profiles one per estimate, if they were asked for
 * @param comparisons for an observer: its scores beside the baselines
 * @param gaussianScore the mean of ln V + e^2 / V at the estimates; NaN unless that was minimised
 */
public record FitResult(Component fitted, List<Estimate> estimates, double[][] correlations, List<Curve> curves,
        List<String> warnings, int iterations, int failedRuns, List<Experiment> experiments, List<Optimum> optima,
        List<Profile> profiles, List<Comparison> comparisons, double gaussianScore) {

    public FitResult(Component fitted, List<Estimate> estimates, double[][] correlations, List<Curve> curves,
            List<String> warnings, int iterations, int failedRuns, List<Experiment> experiments, List<Optimum> optima,
            List<Profile> profiles) {
        this(fitted, estimates, correlations, curves, warnings, iterations, failedRuns, experiments, optima, profiles,
                List.of(), Double.NaN);
    }

    public FitResult(Component fitted, List<Estimate> estimates, double[][] correlations, List<Curve> curves,
            List<String> warnings, int iterations, int failedRuns) {
        this(fitted, estimates, correlations, curves, warnings, iterations, failedRuns, List.of(), List.of(),
                List.of());
    }

    /** One experiment, and the component with its own values and estimates as well as the shared ones. */
    public record Experiment(String name, Component fitted, boolean heldBack, List<Curve> curves) {
        public Curve curve(String output) {
            return curves.stream().filter(curve -> curve.name().equals(output)).findFirst().orElseThrow();
        }
    }

    /**
     * A place where searches ended.
     *
     * @param values in the order of the estimates
     * @param squares the sum of the weighted squares
     * @param found by how many searches
     * @param settled false if the search gave up there, so that it may be no minimum
     */
    public record Optimum(double[] values, double squares, int found, boolean settled) {
    }

    /**
     * A 95 % profile-likelihood interval. An end is open if the data set no limit there; it then holds the farthest
     * value that was tried.
     *
     * @param rises at each of the values, how far the sum of squares is above its least, in variances of the noise
     * @param threshold the rise at which the interval ends
     */
    public record Profile(String name, double low, double high, boolean lowIsOpen, boolean highIsOpen, double[] values,
            double[] rises, double threshold) {
    }

    /**
     * A value with its linearised 95 % confidence interval, which is cut off at the bounds, and NaN if there is none.
     * One that belongs to an experiment is named as in {@code F4:X_start}.
     */
    public record Estimate(String name, double start, double value, double standardError, double low, double high,
            Status status) {
    }

    public enum Status {
        IDENTIFIED,
        /** The interval reaches further from the value than the value from zero. */
        POORLY_IDENTIFIED,
        /** Other values give the same outputs. */
        NOT_IDENTIFIED,
        AT_BOUND
    }

    /**
     * One output by row: as measured, with the first guess, and as fitted. A reading that gives only a limit stands in
     * {@code below} or {@code above}, and not in {@code measured}.
     */
    public record Curve(String name, double[] measured, double[] guessed, double[] modelled, Score training,
            Score heldBack, double[] below, double[] above) {
        public Curve(String name, double[] measured, double[] guessed, double[] modelled, Score training,
                Score heldBack) {
            this(name, measured, guessed, modelled, training, heldBack, blank(measured), blank(measured));
        }

        private static double[] blank(double[] like) {
            return Arrays.stream(like).map(any -> Double.NaN).toArray();
        }
    }

    /**
     * The error on some of the samples; NaN if there are none. NMSE is mean((measured - model)^2) over
     * mean(measured) mean(model), and NaN unless that product is positive.
     *
     * @param nmseOfMean the NMSE of a constant, the mean of the training samples
     * @param limits the readings that give only a limit, which count in none of the errors
     * @param limitsMissed those of them at which the model is on the wrong side
     */
    public record Score(int samples, double rmse, double nmse, double nmseOfMean, int limits, int limitsMissed) {
        public Score(int samples, double rmse, double nmse, double nmseOfMean) {
            this(samples, rmse, nmse, nmseOfMean, 0, 0);
        }
    }

    public Experiment experiment(String name) {
        return experiments.stream().filter(each -> each.name().equals(name)).findFirst().orElseThrow();
    }

    /** By the name of a sensor, or of a quantity that an output estimates: S2 for S2Hat. */
    public Comparison comparison(String name) {
        return comparisons.stream().filter(each -> each.name().equals(name)).findFirst().orElseThrow();
    }

    public Profile profile(String name) {
        return profiles.stream().filter(each -> each.name().equals(name)).findFirst().orElseThrow();
    }

    public Estimate estimate(String name) {
        return estimates.stream().filter(estimate -> estimate.name().equals(name)).findFirst().orElseThrow();
    }

    public Curve curve(String output) {
        return curves.stream().filter(curve -> curve.name().equals(output)).findFirst().orElseThrow();
    }
}
