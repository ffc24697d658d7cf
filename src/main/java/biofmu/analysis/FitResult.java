package biofmu.analysis;

import biofmu.model.Component;
import java.util.List;

/**
 * What a {@link Fit} found.
 *
 * @param fitted the component with the estimates as its defaults, marked as calibrated
 * @param correlations among the estimates, in their order; NaN for one that has no interval
 * @param warnings what limits the result, in words for the user
 * @param failedRuns the trial points at which the model could not be run
 */
public record FitResult(Component fitted, List<Estimate> estimates, double[][] correlations, List<Curve> curves,
        List<String> warnings, int iterations, int failedRuns) {

    /** A value with its 95 % confidence interval, which is cut off at the bounds, and NaN if there is none. */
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

    /** One output by row: as measured, with the first guess, and as fitted. */
    public record Curve(String name, double[] measured, double[] guessed, double[] modelled, Score training,
            Score heldBack) {
    }

    /**
     * The error on some of the samples; NaN if there are none. NMSE is mean((measured - model)^2) over
     * mean(measured) mean(model), and NaN unless that product is positive.
     *
     * @param nmseOfMean the NMSE of a constant, the mean of the training samples
     */
    public record Score(int samples, double rmse, double nmse, double nmseOfMean) {
    }

    public Estimate estimate(String name) {
        return estimates.stream().filter(estimate -> estimate.name().equals(name)).findFirst().orElseThrow();
    }

    public Curve curve(String output) {
        return curves.stream().filter(curve -> curve.name().equals(output)).findFirst().orElseThrow();
    }
}
