package biofmu.scenario;

import biofmu.InputException;
import biofmu.internal.Internal;
import biofmu.internal.Numbers;
import biofmu.internal.Resources;
import biofmu.model.Component;
import biofmu.model.Variable.Role;
import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.DoubleSupplier;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/**
 * The run that an FMU is shown with: the input steps that {@code cases} holds under the component's name, or else its
 * default experiment. A costly run is cut short, by counts and not by the clock, so that every machine cuts it alike.
 * It also ends before a sample that another solver would not repeat.
 */
@Internal
public final class ReferenceCase {
    private static final double TOLERANCE = 1e-10;
    /** Few enough to hide the last bits, in which machines' exp and pow differ. */
    private static final int DIGITS = 8;
    private static final int DIGITS_BELOW_LARGEST = 12;
    private static final long MAX_STEPS = 100_000;
    private static final long MAX_VALUES = 4_000_000;
    /** In evaluations of one state's rate: a second or two. */
    private static final long WORK = 20_000_000;
    /** Without a first step there is no reference, so that may take this many times as much. */
    private static final int FIRST_STEP_SHARE = 10;

    private ReferenceCase() {
    }

    /** The case's file, or nothing. With the component itself, it settles the result. */
    public static String text(Component component) {
        String file = "cases/" + component.name() + ".toml";
        return ReferenceCase.class.getResource(file) == null ? "" : Resources.text(ReferenceCase.class, file);
    }

    /** Throws an InputException if the default experiment fails. */
    public static ReferenceFiles run(Component component) {
        return stored(component).orElseGet(() -> bounded(Scenario.of(component)));
    }

    private static Optional<ReferenceFiles> stored(Component component) {
        try {
            return Optional.of(text(component)).filter(text -> !text.isEmpty()).map(text -> bounded(new ScenarioFile(
                    Path.of(component.name() + ".toml"), (type, folder) -> component, null).scenario(text)));
        } catch (InputException e) {
            // The user's component only shares the name, or has values that these inputs do not suit.
            return Optional.empty();
        }
    }

    private static ReferenceFiles bounded(Scenario whole) {
        Component component = whole.instances().get(0).component();
        double period = component.isSampled() ? component.variable(Component.SAMPLE_PERIOD).start() : whole.step();
        double step = whole.step() > MAX_STEPS * period ? period : whole.step();
        long most = Math.min((long) (MAX_STEPS * Math.min(1, period / step)),
                MAX_VALUES / (1 + component.outputs().size()));
        long wanted = step == whole.step() ? whole.steps() : most;
        List<double[]> rows = everyStep(whole.withTimes(step, step), Math.min(wanted, most), allowance(component));
        long steps = rows.size() > wanted ? wanted
                : BigDecimal.valueOf(rows.size() - 1).round(new MathContext(1, RoundingMode.DOWN)).longValue();
        Scenario scenario = whole.withTimes(steps * step, step);

        long stride = ReferenceFiles.stride(scenario, ReferenceFiles.intervals(scenario));
        long[] kept = LongStream.rangeClosed(0, steps).filter(n -> n % stride == 0 || n == steps).toArray();
        List<double[]> columns = new ArrayList<>(List.of(Arrays.stream(kept).mapToDouble(n -> n * step).toArray()));
        IntStream.range(0, rows.get(0).length).forEach(column ->
                columns.add(rounded(Arrays.stream(kept).mapToDouble(n -> rows.get((int) n)[column]).toArray())));
        return new ReferenceFiles(scenario, columns);
    }

    /** How many evaluations of the rates the run may take. A filter's kernel carries a matrix along with them. */
    private static long allowance(Component component) {
        long states = component.variables(Role.STATE).size();
        return WORK / (20 + states + (component.kernel().isPresent() ? states * states / 4 : 0));
    }

    /** The outputs at the start and after each step, as far as the allowance goes. */
    private static List<double[]> everyStep(Scenario scenario, long steps, long allowance) {
        var master = new Master(scenario, TOLERANCE);
        List<String> warnings = new ArrayList<>();
        master.onWarning(warnings::add);
        List<DoubleSupplier> outputs = ReferenceFiles.outputs(scenario).stream().map(master::reader).toList();
        List<double[]> rows = new ArrayList<>();
        while (true) {
            rows.add(outputs.stream().mapToDouble(DoubleSupplier::getAsDouble).toArray());
            if (master.steps() == steps) {
                return rows;
            }
            master.limitEvaluations(master.steps() == 0 ? FIRST_STEP_SHARE * allowance : allowance);
            try {
                master.step();
            } catch (InputException e) {
                if (master.steps() == 0 || master.evaluations() < allowance) {
                    throw e;
                }
                return rows;
            }
            if (!master.isRepeatable()) {
                if (master.steps() == 1) {
                    throw ReferenceFiles.unrepeatable(scenario, warnings);
                }
                return rows;
            }
        }
    }

    /** What is tiny beside the signal's largest value is the solver's noise, and gets fewer digits or none. */
    private static double[] rounded(double[] signal) {
        double largest = Arrays.stream(signal).map(Math::abs).max().orElseThrow();
        if (!Double.isFinite(largest)) {
            return signal;
        }
        var size = new BigDecimal(largest);
        int places = DIGITS_BELOW_LARGEST - (size.precision() - size.scale());
        return Arrays.stream(signal).map(value -> new BigDecimal(Numbers.rounded(value, DIGITS))
                .setScale(places, RoundingMode.HALF_EVEN).doubleValue()).toArray();
    }
}
