package biofmu.scenario;

import biofmu.InputException;
import biofmu.internal.CsvFiles;
import biofmu.internal.Internal;
import biofmu.internal.Numbers;
import biofmu.internal.OutputFiles;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A run of the JVM engine as the files of the FMI cross-check rules: _ref.csv, _ref.opt and _in.csv. */
@Internal
public final class ReferenceFiles {
    public static final String RESULT = "_ref.csv";
    public static final String OPTIONS = "_ref.opt";
    public static final String INPUTS = "_in.csv";
    /** What an importer is asked to solve with. */
    public static final double TOLERANCE = 1e-8;
    private static final int DIGITS = 10;
    private static final int INTERVALS = 200;
    /** Keeps a result under the rules' 1 MB. */
    private static final int MAX_CELLS = 50_000;

    private final Scenario scenario;
    private final Map<String, String> texts = new LinkedHashMap<>();

    /** The columns are the times, then each of the scenario's {@link #outputs}. */
    ReferenceFiles(Scenario scenario, List<double[]> columns) {
        this.scenario = scenario;
        texts.put(RESULT, csv(outputs(scenario).stream(), IntStream.range(0, columns.get(0).length)
                .mapToObj(row -> columns.stream().map(column -> column[row]).toList()).toList()));
        texts.put(OPTIONS, options(TOLERANCE));
        if (!scenario.wired().drives().isEmpty()) {
            texts.put(INPUTS, csv(scenario.wired().drives().stream().map(Scenario.Drive::to), staircase()));
        }
    }

    /** The whole run, in as many rows as suit the rules. */
    public static ReferenceFiles of(Scenario scenario) {
        return of(scenario, intervals(scenario));
    }

    public static ReferenceFiles of(Scenario scenario, int intervals) {
        Result result = scenario.withRecordInterval(stride(scenario, intervals) * scenario.step()).run();
        if (!result.repeatable) {
            throw unrepeatable(scenario, result.warnings());
        }
        List<double[]> columns = new ArrayList<>(List.of(result.times()));
        outputs(scenario).forEach(port -> columns.add(Arrays.stream(result.values(port.toString()))
                .map(value -> Double.parseDouble(Numbers.rounded(value, DIGITS))).toArray()));
        return new ReferenceFiles(scenario, columns);
    }

    static InputException unrepeatable(Scenario scenario, List<String> warnings) {
        return new InputException(scenario.name() + ": no other solver would repeat a sample that did not converge, "
                + "so this run cannot be a reference: " + String.join("; ", warnings));
    }

    public Scenario scenario() {
        return scenario;
    }

    /** The time of the last row, in seconds. */
    public double stop() {
        return scenario.steps() * scenario.step();
    }

    /** The text of {@link #OPTIONS} that asks for this tolerance. */
    public String options(double tolerance) {
        return "StartTime, 0\nStopTime, " + Numbers.exact(stop()) + "\nStepSize, " + Numbers.exact(scenario.step())
                + "\nRelTol, " + Numbers.exact(tolerance) + "\n";
    }

    /** Each file's text by the ending of its name. There are no {@link #INPUTS} if none is driven. */
    public Map<String, String> texts() {
        return new LinkedHashMap<>(texts);
    }

    /** Names the files after the scenario, and returns the result's. */
    public Path write(Path folder) {
        texts.forEach((ending, text) -> OutputFiles.write(folder.resolve(scenario.name() + ending), text));
        return folder.resolve(scenario.name() + RESULT);
    }

    /** All but those that differ from engine to engine. */
    static List<Port> outputs(Scenario scenario) {
        return scenario.instances().stream().flatMap(each -> each.component().outputs().stream()
                .filter(output -> each.component().kernel().stream()
                        .noneMatch(kernel -> kernel.engineReports().contains(output.symbol())))
                .map(output -> new Port(each.name(), output.name()))).toList();
    }

    static int intervals(Scenario scenario) {
        return Math.max(1, Math.min(INTERVALS, MAX_CELLS / (1 + outputs(scenario).size())));
    }

    static long stride(Scenario scenario, int intervals) {
        return (scenario.steps() + intervals - 1) / intervals;
    }

    /** Readers interpolate linearly, so each change of an input is two rows at one time. */
    private List<List<Double>> staircase() {
        List<List<Double>> rows = new ArrayList<>();
        List<Double> held = null;
        List<Scenario.Drive> drives = scenario.wired().drives();
        for (long n = 0; n < scenario.steps(); n++) {
            double time = n * scenario.step();
            List<Double> values = drives.stream().map(drive -> scenario.valueAt(drive, time)).toList();
            if (!values.equals(held)) {
                if (held != null) {
                    rows.add(row(time, held));
                }
                rows.add(row(time, values));
                held = values;
            }
        }
        rows.add(row(stop(), held));
        return rows;
    }

    private static List<Double> row(double time, List<Double> values) {
        return Stream.concat(Stream.of(time), values.stream()).toList();
    }

    /** The rules allow numbers only. Java's own text of a number differs between its versions. */
    private String csv(Stream<Port> ports, List<List<Double>> rows) {
        List<String> headings = Stream.concat(Stream.of("time"), ports.map(scenario::label)).toList();
        var text = new StringBuilder(CsvFiles.line(headings));
        for (List<Double> row : rows) {
            for (int i = 0; i < row.size(); i++) {
                if (!Double.isFinite(row.get(i))) {
                    throw new InputException(headings.get(i) + " is not finite at " + scenario.format(row.get(0)));
                }
            }
            text.append(row.stream().map(Numbers::exact).collect(Collectors.joining(",", "", "\n")));
        }
        return text.toString();
    }
}
