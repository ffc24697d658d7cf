package biofmu.analysis;

import biofmu.internal.Numbers;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.Collectors;

/**
 * An observer's estimates of one measured quantity beside simple alternatives, each made from the readings that had
 * arrived by then.
 *
 * @param name a sensor, or the quantity that an output estimates
 * @param output the observer's output for it
 * @param predictions one for each row of each experiment, whether it has a reading or not
 * @param weight that of the newest reading in the exponential mean, chosen on the training part
 * @param seed of the bootstrap
 */
public record Comparison(String name, String output, List<Prediction> predictions, double weight, long seed) {
    /** A band that holds less than this share of the readings is remarked on. */
    private static final double TOO_FEW_IN_BAND = 0.85;
    private static final int ENOUGH_FOR_BAND = 20;

    public enum Baseline {
        /** The observer without any readings. */
        MODEL_ALONE,
        HELD_ANALYSIS,
        EXPONENTIAL_MEAN,
        TRAINING_MEAN;

        /** For example {@code held analysis}. */
        public String words() {
            return name().toLowerCase(Locale.ROOT).replace('_', ' ');
        }
    }

    /**
     * What was expected at the time of a row.
     *
     * @param given whether the reading was passed on to the observer and the baselines
     * @param measured NaN in a row without a reading
     * @param low the lower end of the band for 95 % of the readings; NaN if the observer has none
     * @param baselines those that exist for this observer and log
     */
    public record Prediction(String experiment, double seconds, boolean heldBack, boolean given, double measured,
            double estimate, double low, double high, Map<Baseline, Double> baselines) {
    }

    /** A baseline's RMSE, and the observer's over it with its 95 % interval, which is NaN for very few readings. */
    public record Rival(Baseline baseline, double rmse, double ratio, double low, double high) {
    }

    /** The observer's errors on some readings, and the share of them within its band; NaN without a band. */
    public record Part(int samples, double rmse, double inBand, List<Rival> rivals) {
        public Rival against(Baseline baseline) {
            return rivals.stream().filter(rival -> rival.baseline == baseline).findFirst().orElseThrow();
        }
    }

    public Part training() {
        return part(false);
    }

    public Part heldBack() {
        return part(true);
    }

    /** The same for the rows of one experiment. */
    public Comparison in(String experiment) {
        return new Comparison(name, output,
                predictions.stream().filter(each -> each.experiment.equals(experiment)).toList(), weight, seed);
    }

    /** What the held-back readings say in words, or the training ones if none are held back. */
    public List<String> verdict() {
        Part held = heldBack();
        Part part = held.samples > 0 ? held : training();
        String where = "On the " + part.samples + (held.samples > 0 ? " held-back" : " training") + " readings of "
                + name + ", ";
        if (Double.isNaN(part.rmse)) {
            return List.of("The observer has no score for " + name + ".");
        }
        List<String> findings = new ArrayList<>();
        add(findings, part, "no better than ", rival -> !(rival.ratio < 1));
        add(findings, part, "not clearly better than ", rival -> rival.ratio < 1 && !(rival.high < 1));
        List<String> sentences = new ArrayList<>(List.of(where + "the observer is "
                + (findings.isEmpty() ? "better than every baseline" : String.join(", and ", findings)) + "."));
        if (part.samples >= ENOUGH_FOR_BAND && part.inBand < TOO_FEW_IN_BAND) {
            sentences.add("The 95 % band of " + name + " holds only " + Numbers.rounded(100 * part.inBand, 2)
                    + " % of them, so the filter is surer than it should be.");
        }
        return sentences;
    }

    private static void add(List<String> findings, Part part, String words, Predicate<Rival> applies) {
        String names = part.rivals.stream().filter(applies).map(rival -> "the " + rival.baseline.words())
                .collect(Collectors.joining(" or "));
        if (!names.isEmpty()) {
            findings.add(words + names);
        }
    }

    private Part part(boolean heldBack) {
        List<Prediction> scored = predictions.stream()
                .filter(each -> each.heldBack == heldBack && !Double.isNaN(each.measured)).toList();
        double[] own = scored.stream().mapToDouble(each -> Math.pow(each.estimate - each.measured, 2)).toArray();
        List<Rival> rivals = new ArrayList<>();
        for (Baseline baseline : Baseline.values()) {
            if (!scored.isEmpty() && scored.stream().allMatch(each -> each.baselines.containsKey(baseline))) {
                double[] other = scored.stream()
                        .mapToDouble(each -> Math.pow(each.baselines.get(baseline) - each.measured, 2)).toArray();
                double[] interval = BlockBootstrap.ratio(own, other, seed);
                rivals.add(new Rival(baseline, root(other), root(own) / root(other), interval[0], interval[1]));
            }
        }
        double inBand = scored.stream().mapToDouble(each -> Double.isNaN(each.low) ? Double.NaN
                : each.low <= each.measured && each.measured <= each.high ? 1 : 0).average().orElse(Double.NaN);
        return new Part(scored.size(), root(own), inBand, List.copyOf(rivals));
    }

    private static double root(double[] squares) {
        return Math.sqrt(Arrays.stream(squares).average().orElse(Double.NaN));
    }
}
