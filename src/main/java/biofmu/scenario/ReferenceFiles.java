package biofmu.scenario;

import biofmu.internal.CsvFiles;
import biofmu.internal.Internal;
import biofmu.internal.Numbers;
import biofmu.internal.OutputFiles;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;

/** A run of the JVM engine as the files of the FMI cross-check rules: _ref.csv, _ref.opt and _in.csv. */
@Internal
public final class ReferenceFiles {
    private static final int DIGITS = 10;

    private ReferenceFiles() {
    }

    public static Path write(Scenario scenario, int intervals, Path folder) {
        long stride = (scenario.steps() + intervals - 1) / intervals;
        Result result = scenario.withRecordInterval(stride * scenario.step()).run();
        List<Port> outputs = result.ports().stream().filter(port -> scenario.variable(port).isOutput()).toList();
        List<double[]> columns = new ArrayList<>(List.of(result.times()));
        outputs.forEach(port -> columns.add(Arrays.stream(result.values(port.toString()))
                .map(value -> Double.parseDouble(Numbers.rounded(value, DIGITS))).toArray()));

        Path file = folder.resolve(scenario.name() + "_ref.csv");
        CsvFiles.writeColumns(file, headings(scenario, outputs.stream()), columns);
        OutputFiles.write(folder.resolve(scenario.name() + "_ref.opt"), "StartTime, 0\nStopTime, "
                + Numbers.exact(scenario.steps() * scenario.step()) + "\nStepSize, " + Numbers.exact(scenario.step())
                + "\nRelTol, 1e-8\n");
        if (!scenario.wired().drives().isEmpty()) {
            CsvFiles.writeRows(folder.resolve(scenario.name() + "_in.csv"),
                    headings(scenario, scenario.wired().drives().stream().map(Scenario.Drive::to)),
                    staircase(scenario));
        }
        return file;
    }

    /** Readers interpolate linearly, so each change of an input is two rows at one time. */
    private static List<List<Double>> staircase(Scenario scenario) {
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
        rows.add(row(scenario.steps() * scenario.step(), held));
        return rows;
    }

    private static List<Double> row(double time, List<Double> values) {
        return Stream.concat(Stream.of(time), values.stream()).toList();
    }

    private static List<String> headings(Scenario scenario, Stream<Port> ports) {
        return Stream.concat(Stream.of("time"), ports.map(scenario::label)).toList();
    }
}
