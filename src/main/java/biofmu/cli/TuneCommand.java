package biofmu.cli;

import biofmu.InputException;
import biofmu.analysis.Tuning;
import biofmu.analysis.TuningReport;
import biofmu.internal.Numbers;
import biofmu.internal.OutputFiles;
import biofmu.model.Variable;
import biofmu.scenario.Scenario;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(name = "tune", sortOptions = false, abbreviateSynopsis = true,
        description = "Search for the gains that minimise an ITSE or IAE of a scenario.")
final class TuneCommand implements Runnable {
    @Spec
    private CommandSpec spec;

    @Parameters(paramLabel = "SCENARIO", description = "A scenario file (.toml).")
    private String file;

    @Option(names = "--gain", required = true, paramLabel = "NAME[=LOW:HIGH]", split = ",",
            description = "A gain such as pi.kp=0.01:1. It starts from its value in the scenario; without bounds it "
                    + "stays within a factor of 10 of that. Repeatable.")
    private List<String> gains;

    @Option(names = "--metric", paramLabel = "NAME",
            description = "The scenario's metric to minimise, where the gains act on several.")
    private String metric;

    @Option(names = "--out", paramLabel = "DIR",
            description = "Write the parameter set tuned.toml, tune.csv and the report tune.html here.")
    private Path out;

    @Mixin
    private ParameterOptions parameters;

    @Override
    public void run() {
        if (!Scenarios.isFile(file)) {
            throw new InputException("tune needs a scenario file (.toml) that wires the loop, not '" + file + "'");
        }
        Scenario scenario = parameters.applyTo(Scenarios.load(file));
        List<Tuning.Gain> bounded = gains.stream().map(text -> gain(scenario, text)).toList();
        if (out != null) {
            OutputFiles.prepareFolder(out);
        }
        var progress = new Progress(spec.commandLine().getErr());
        var report = new TuningReport(Tuning.search(scenario, metric, bounded,
                best -> progress.show(() -> "best so far: " + Numbers.rounded(best.cost(), 5))));

        PrintWriter printer = spec.commandLine().getOut();
        printer.println(report.summary());
        var table = new TextTable(TuningReport.HEADINGS.toArray(String[]::new));
        report.table().forEach(row -> table.add(row.toArray(String[]::new)));
        table.print(printer);
        report.notes().forEach(note -> printer.println("Note: " + note));
        if (out != null) {
            printer.println("Wrote " + report.write(out) + ", and tuned.toml and tune.csv beside it");
        }
    }

    private static Tuning.Gain gain(Scenario scenario, String text) {
        String[] parts = text.split("[=:]", -1);
        Variable variable = scenario.variable(scenario.port(parts[0]));
        if (parts.length == 3) {
            return new Tuning.Gain(parts[0], variable.parse(parts[1]), variable.parse(parts[2]));
        }
        if (parts.length > 1 || !variable.isSettable() || variable.start() == 0) {
            throw new InputException("write a gain with its bounds, such as " + parts[0] + "=0.1:10, not '" + text
                    + "'");
        }
        double near = Double.parseDouble(Numbers.rounded(variable.start() / 10, 12));
        double far = Double.parseDouble(Numbers.rounded(variable.start() * 10, 12));
        return new Tuning.Gain(parts[0], Math.max(variable.range().min(), Math.min(near, far)),
                Math.min(variable.range().max(), Math.max(near, far)));
    }
}
