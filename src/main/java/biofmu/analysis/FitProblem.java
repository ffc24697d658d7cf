package biofmu.analysis;

import biofmu.InputException;
import biofmu.model.Component;
import biofmu.model.Provenance;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.hipparchus.stat.StatUtils;

/** What a fit is given. The residuals stand in the order of the channels, and within each of the experiments. */
final class FitProblem {
    /** An experiment with its own fixed values. One that is held back has no training rows. */
    record Run(String name, Measurements data, Map<String, Double> values, int trainingRows) {
        /** The training rows in which the output has a value or a limit. */
        int[] rows(String output) {
            double[] measured = data.outputs.get(output);
            return IntStream.range(0, measured == null ? 0 : trainingRows)
                    .filter(row -> !Double.isNaN(measured[row])).toArray();
        }
    }

    /** A measured output, its training rows by experiment, its residuals' place, and the error that counts as 1. */
    record Channel(String name, int[][] rows, int[] offsets, double deviation, double mean) {
        int from() {
            return offsets[0];
        }

        int to() {
            return offsets[rows.length];
        }
    }

    final Component component;
    final List<Run> runs;
    final List<Unknown> unknowns;
    final List<Channel> channels = new ArrayList<>();
    /** By residual: -1 if the reading is below its limit, 1 if above, and 0 for a plain value. */
    final int[] sides;

    FitProblem(Component component, List<Run> runs, List<Unknown> unknowns, Map<String, Double> deviations) {
        this.component = component;
        this.runs = runs;
        this.unknowns = unknowns;
        var all = IntStream.builder();
        for (String name : runs.stream().flatMap(run -> run.data.outputs.keySet().stream()).distinct().toList()) {
            int[][] rows = new int[runs.size()][];
            int[] offsets = new int[runs.size() + 1];
            offsets[0] = channels.isEmpty() ? 0 : channels.get(channels.size() - 1).to();
            for (int e = 0; e < rows.length; e++) {
                rows[e] = runs.get(e).rows(name);
                offsets[e + 1] = offsets[e] + rows[e].length;
            }
            double[] values = new double[offsets[rows.length] - offsets[0]];
            if (values.length == 0 && runs.size() == 1) {
                throw new InputException(name + " has no sample in the training part; hold back less");
            }
            int count = 0;
            double exactSum = 0;
            int exact = 0;
            for (int e = 0; e < rows.length; e++) {
                for (int row : rows[e]) {
                    int side = runs.get(e).data.side(name, row);
                    all.add(side);
                    values[count] = runs.get(e).data.outputs.get(name)[row];
                    exactSum += side == 0 ? values[count] : 0;
                    exact += side == 0 ? 1 : 0;
                    count++;
                }
            }
            channels.add(new Channel(name, rows, offsets, deviations.getOrDefault(name, spread(name, values)),
                    exactSum / exact));
        }
        sides = all.build().toArray();
    }

    void requireSamples() {
        long samples = IntStream.of(sides).filter(side -> side == 0).count();
        if (samples <= unknowns.size()) {
            throw new InputException("a fit needs more training samples than unknowns, but has " + samples + " for "
                    + unknowns.size() + (samples < sides.length ? ", not counting those that give only a limit" : ""));
        }
    }

    private double spread(String output, double[] values) {
        double spread = Math.sqrt(StatUtils.variance(values));
        return values.length > 0 && spread > 1e-12 * Math.abs(values[0]) ? spread
                : component.variable(output).nominal();
    }

    double[] start() {
        return unknowns.stream().mapToDouble(each -> each.coordinate(each.start())).toArray();
    }

    Component fitted(Run run, double[] point) {
        Map<String, Double> estimates = estimates(run.name, point);
        // All values change at once, since a rule may tie an estimate to one that is set.
        return calibrated(run.values.isEmpty() ? component : component.with(values(run, point)), estimates);
    }

    /** The experiment's own values, and those of the unknowns at this point. */
    Map<String, Double> values(Run run, double[] point) {
        Map<String, Double> all = new LinkedHashMap<>(run.values);
        all.putAll(estimates(run.name, point));
        return all;
    }

    static Component calibrated(Component base, Map<String, Double> estimates) {
        return base.with(estimates, Provenance.CALIBRATED, "fitted to measurements");
    }

    /** The values at this point of the unknowns that act in an experiment; for null, of the shared ones. */
    Map<String, Double> estimates(String experiment, double[] point) {
        Map<String, Double> values = new LinkedHashMap<>();
        for (int j = 0; j < point.length; j++) {
            if (unknowns.get(j).actsIn(experiment)) {
                values.put(unknowns.get(j).variable(), unknowns.get(j).value(point[j]));
            }
        }
        return values;
    }

    /** A limit that the model keeps says nothing about the noise, so it is no degree of freedom. */
    boolean counts(double[] residuals, int i) {
        return sides[i] == 0 || residuals[i] != 0;
    }

    int count(double[] residuals) {
        return (int) IntStream.range(0, residuals.length).filter(i -> counts(residuals, i)).count();
    }
}
