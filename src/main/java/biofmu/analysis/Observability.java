package biofmu.analysis;

import biofmu.InputException;
import biofmu.expr.Graph;
import biofmu.internal.Internal;
import biofmu.internal.Numbers;
import biofmu.model.Component;
import biofmu.model.Variable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleConsumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.hipparchus.util.CombinatoricsUtils;

/** What sensors can see of a reactor, along a run from its start values at constant inputs. Not thread-safe. */
public final class Observability {
    /** The run is examined at this many evenly spaced samples, its start and its end included. */
    public static final int SAMPLES = 121;
    /** With more states there is no Lie rank, index or PBH margin. */
    public static final int MOST_DENSE = 40;

    private static final int LIE_STRIDE = 15;
    private static final double DEFAULT_NOISE = 0.01;
    private static final int MOST_SETS = 2000;

    final Component reactor;
    final List<Variable> states;
    final SensitivityRun run;
    final boolean large;
    private final double duration;
    private final Map<String, Double> noise;
    private final ObservabilityMatrices[] matrices = new ObservabilityMatrices[SAMPLES];

    /** Along the reactor's default run, with the default noise. */
    public Observability(Component reactor) {
        this(reactor, reactor.stopTime(), Map.of(), done -> { });
    }

    /**
     * @param noise the standard deviation of a reading, by output; for any other output it is 1 % of its nominal
     * @param progress is told the share of the run that is done
     */
    public Observability(Component reactor, double seconds, Map<String, Double> noise, DoubleConsumer progress) {
        if (!(seconds > 0 && Double.isFinite(seconds))) {
            throw new InputException("the duration must be positive, not " + Numbers.exact(seconds) + " s");
        }
        noise.forEach((name, deviation) -> {
            double share = deviation / Reactors.output(reactor, name).nominal();
            if (!(share >= 1e-9 && share <= 1e9)) {
                throw new InputException("the noise of " + name + " must be positive and within nine decades of its "
                        + "nominal, not " + Numbers.exact(deviation));
            }
        });
        this.reactor = reactor;
        this.noise = Map.copyOf(noise);
        states = Reactors.states(reactor);
        large = isLarge(reactor);
        duration = seconds / reactor.timeUnit().factor();
        run = SensitivityRun.of(reactor, seconds, SAMPLES - 1, large, progress);
    }

    /** Whether Lie derivatives, whose work grows with the fourth power of the states, would take minutes. */
    public static boolean isLarge(Component reactor) {
        List<Variable> states = Reactors.states(reactor);
        return states.size() > MOST_DENSE || states.size() > 12
                && Math.pow(states.size(), 4) * Graph.nodes(states.stream().map(reactor::rate).toList()).size() > 1e8;
    }

    /** Whether the Gramian is a sum over the samples, as for a reactor that is large, stiff, timed or has jumps. */
    public boolean isImplicit() {
        return run.isSummed();
    }

    /** Whether the reactor has events, samples or switches, which the tests at single samples do not see. */
    @Internal
    public boolean hasJumps() {
        return Reactors.jumps(reactor);
    }

    /** The times of the samples, in the reactor's unit of time. */
    public double[] times() {
        return IntStream.range(0, SAMPLES).mapToDouble(k -> k * duration / (SAMPLES - 1)).toArray();
    }

    /** The nine samples at which {@link SensorSet#observable} takes the Lie rank. */
    public List<Integer> lieSamples() {
        return IntStream.iterate(0, k -> k < SAMPLES, k -> k + LIE_STRIDE).boxed().toList();
    }

    /** The standard deviation of one reading, in the output's unit. */
    public double noise(String output) {
        return noise.getOrDefault(output, DEFAULT_NOISE * Reactors.output(reactor, output).nominal());
    }

    public SensorSet sensors(List<String> outputs) {
        return new SensorSet(this, resolve(outputs));
    }

    /**
     * Every set of up to {@code largest} candidates: smaller sets first, then by the number of states observable in
     * theory, by the number observable in practice, and by information. For a large reactor practice comes first,
     * and if there are too many sets, each size holds only the best smaller set with one more candidate.
     */
    public List<SensorSet> rank(List<String> candidates, int largest, DoubleConsumer progress) {
        List<Variable> outputs = resolve(candidates);
        int most = Math.min(largest, outputs.size());
        double count = IntStream.rangeClosed(1, most)
                .mapToDouble(size -> CombinatoricsUtils.binomialCoefficientDouble(outputs.size(), size)).sum();
        if (large && largest >= 1 && count > (states.size() > MOST_DENSE ? MOST_SETS / 10 : MOST_SETS)) {
            return grow(outputs, most, progress);
        }
        if (largest < 1 || count > MOST_SETS) {
            throw new InputException(largest < 1 ? "a set needs at least 1 sensor, not " + largest
                    : "there are more than " + MOST_SETS + " sets to rank; name fewer candidates or a smaller size");
        }
        List<SensorSet> sets = new ArrayList<>();
        for (int size = 1; size <= most; size++) {
            CombinatoricsUtils.combinationsIterator(outputs.size(), size).forEachRemaining(chosen -> {
                sets.add(new SensorSet(this, Arrays.stream(chosen).mapToObj(outputs::get).toList()));
                progress.accept(sets.size() / count);
            });
        }
        sets.sort(order());
        return sets;
    }

    private List<SensorSet> grow(List<Variable> outputs, int most, DoubleConsumer progress) {
        List<SensorSet> sets = new ArrayList<>();
        List<String> best = List.of();
        for (int size = 1; size <= most; size++) {
            int first = sets.size();
            List<String> kept = best;
            outputs.stream().map(Variable::name).filter(name -> !kept.contains(name)).forEach(name -> {
                sets.add(sensors(Stream.concat(kept.stream(), Stream.of(name)).toList()));
                progress.accept((double) sets.size() / most / outputs.size());
            });
            sets.sort(order());
            best = sets.get(first).names();
        }
        return sets;
    }

    private Comparator<SensorSet> order() {
        return Comparator.<SensorSet>comparingInt(set -> set.names().size())
                .thenComparingInt(set -> large ? 0 : -set.observable().size())
                .thenComparingInt(set -> -set.observableInPractice().size())
                .thenComparingDouble(set -> -set.information());
    }

    private List<Variable> resolve(List<String> outputs) {
        if (outputs.isEmpty() || outputs.stream().distinct().count() < outputs.size()) {
            throw new InputException(reactor + ": name at least one sensor and none twice, not " + outputs);
        }
        return outputs.stream().map(name -> Reactors.output(reactor, name)).toList();
    }

    double duration() {
        return duration;
    }

    ObservabilityMatrices matrices(int sample) {
        if (matrices[sample] == null) {
            matrices[sample] = new ObservabilityMatrices(reactor, run.samples().get(sample).point());
        }
        return matrices[sample];
    }
}
