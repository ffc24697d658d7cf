package biofmu.analysis;

import biofmu.InputException;
import biofmu.analysis.FitResult.Estimate;
import biofmu.analysis.FitResult.Status;
import java.util.ArrayList;
import java.util.List;
import java.util.function.DoubleConsumer;
import java.util.stream.Collectors;
import org.hipparchus.linear.ArrayRealVector;
import org.hipparchus.linear.LUDecomposition;
import org.hipparchus.linear.MatrixUtils;
import org.hipparchus.linear.RealMatrix;
import org.hipparchus.linear.RealVector;

/** A filter's values by the Gaussian score, and how well the log determines them. */
final class LikelihoodFit {
    /** Half an interval in ln units, beyond which a value is not determined, or hardly. */
    private static final double UNDETERMINED = Math.log(30);
    private static final double POOR = Math.log(3);

    final LikelihoodSearch search;
    final List<Estimate> estimates = new ArrayList<>();
    final double[][] correlations;

    LikelihoodFit(FitProblem problem, List<String> sensors, DoubleConsumer progress, List<String> warnings) {
        var score = new GaussianScore(problem, sensors);
        int p = problem.unknowns.size();
        if (score.count() <= p) {
            throw new InputException("a fit needs more training samples than unknowns, but has " + score.count()
                    + " for " + p);
        }
        search = new LikelihoodSearch(problem, score, progress);
        if (!search.settled) {
            warnings.add("the search had not settled after " + search.iterations + " iterations; fit fewer values, "
                    + "or fit again from this result");
        }
        RealMatrix covariance = covariance(score.count());
        correlations = new double[p][p];
        for (int j = 0; j < p; j++) {
            estimates.add(estimate(problem.unknowns.get(j), search.point[j], Math.sqrt(covariance.getEntry(j, j))));
        }
        for (int j = 0; j < p; j++) {
            for (int k = 0; k < p; k++) {
                correlations[j][k] = Double.isNaN(estimates.get(j).low() + estimates.get(k).low()) ? Double.NaN
                        : covariance.getEntry(j, k) / Math.sqrt(covariance.getEntry(j, j) * covariance.getEntry(k, k));
            }
        }
        warn(warnings, Status.NOT_IDENTIFIED, "the log does not determine %s: values 30 times larger or smaller may "
                + "predict it as well");
        warn(warnings, Status.POORLY_IDENTIFIED, "the log hardly determines %s: not within a factor of 3");
        warn(warnings, Status.AT_BOUND, "the best value of %s lies at a bound or beyond it");
    }

    /**
     * The inverse information holds for independent Gaussian errors, and those of late analyses overlap. So the scatter
     * of the slopes from block to block widens it, where that is the larger.
     */
    private RealMatrix covariance(int readings) {
        int p = search.point.length;
        RealMatrix inverse = new LUDecomposition(search.information(), 0).getSolver().getInverse();
        RealMatrix scatter = MatrixUtils.createRealMatrix(p, p);
        int block = BlockBootstrap.blockLength(readings);
        for (int from = 0; from < readings; from += block) {
            RealVector sum = new ArrayRealVector(p);
            for (int j = 0; j < p; j++) {
                for (int i = from; i < Math.min(readings, from + block); i++) {
                    sum.addToEntry(j, search.slope(j, i));
                }
            }
            scatter = scatter.add(sum.outerProduct(sum));
        }
        RealMatrix sandwich = inverse.multiply(scatter).multiply(inverse);
        RealMatrix widening = MatrixUtils.createRealIdentityMatrix(p);
        for (int j = 0; j < p; j++) {
            widening.setEntry(j, j, Math.sqrt(Math.max(1, sandwich.getEntry(j, j) / inverse.getEntry(j, j))));
        }
        return widening.multiply(inverse).multiply(widening);
    }

    private static Estimate estimate(Unknown unknown, double at, double deviation) {
        double value = unknown.value(at);
        double half = Predictor.BAND * deviation;
        Status status = half > UNDETERMINED ? Status.NOT_IDENTIFIED
                : value == unknown.lower() || value == unknown.upper() ? Status.AT_BOUND
                : half > POOR ? Status.POORLY_IDENTIFIED : Status.IDENTIFIED;
        return status == Status.NOT_IDENTIFIED || status == Status.AT_BOUND
                ? new Estimate(unknown.name(), unknown.start(), value, Double.NaN, Double.NaN, Double.NaN, status)
                : new Estimate(unknown.name(), unknown.start(), value, deviation * unknown.slope(at),
                        unknown.value(at - half), unknown.value(at + half), status);
    }

    private void warn(List<String> warnings, Status status, String text) {
        String names = estimates.stream().filter(each -> each.status() == status).map(Estimate::name)
                .collect(Collectors.joining(", "));
        if (!names.isEmpty()) {
            warnings.add(text.formatted(names));
        }
    }
}
