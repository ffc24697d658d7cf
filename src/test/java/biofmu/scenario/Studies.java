package biofmu.scenario;

import biofmu.library.Catalogue;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.IntStream;

/** The scenarios under models/, for tests. */
public final class Studies {
    public static final double HOUR = 3600;
    public static final double DAY = 86_400;

    private Studies() {
    }

    /** For example {@code load("whey/w1")}. */
    public static Scenario load(String name) {
        return read(Path.of("models", name + ".toml"));
    }

    static Scenario read(Path file) {
        return Scenario.read(file, (type, folder) -> Catalogue.get(type));
    }

    /** Records every step, at a tolerance far below that of any check value. */
    static Result run(Scenario scenario) {
        return scenario.withRecordInterval(0).run(1e-8, share -> { });
    }

    /** The loop that one metric belongs to. */
    static Scenario loop(Scenario scenario, String metric) {
        return scenario.reducedTo(scenario.metrics().stream().filter(each -> each.name().equals(metric)).findFirst()
                .orElseThrow());
    }

    /** Another communication step, at which all blocks sample. */
    static Scenario everySo(Scenario scenario, double step) {
        Map<String, Double> periods = new HashMap<>();
        scenario.instances().stream().filter(each -> each.component().isSampled())
                .forEach(each -> periods.put(each.name() + ".samplePeriod", step));
        return scenario.withStep(step).with(periods);
    }

    static double at(Result result, String name, double time) {
        return result.aligned(name)[(int) Math.round(time / result.scenario().step())];
    }

    static DoubleSummaryStatistics over(Result result, String name, double from, double to) {
        double[] times = result.times();
        double[] values = result.aligned(name);
        return IntStream.range(0, times.length).filter(i -> times[i] >= from && times[i] <= to)
                .mapToDouble(i -> values[i]).summaryStatistics();
    }

    static double swingAfter(Result result, String name, double from) {
        DoubleSummaryStatistics range = over(result, name, from, Double.POSITIVE_INFINITY);
        return range.getMax() - range.getMin();
    }

    static double lowest(Result result, String name) {
        return Arrays.stream(result.values(name)).min().orElseThrow();
    }
}
