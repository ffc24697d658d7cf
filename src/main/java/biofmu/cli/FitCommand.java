package biofmu.cli;

import biofmu.InputException;
import biofmu.analysis.Fit;
import biofmu.analysis.FitResult;
import biofmu.internal.Durations;
import biofmu.internal.Numbers;
import biofmu.internal.OutputFiles;
import biofmu.model.Component;
import biofmu.model.Provenance;
import biofmu.model.Variable;
import biofmu.scenario.ParameterSet;
import biofmu.table.Table;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(name = "fit", sortOptions = false, abbreviateSynopsis = true,
        description = "Fit parameters and start values to measurements, by bounded least squares.")
final class FitCommand implements Runnable {
    @Spec
    private CommandSpec spec;

    @Parameters(index = "0", paramLabel = "NAME", description = Components.HELP)
    private String name;

    @Parameters(index = "1", paramLabel = "DATA", description = "A CSV, TSV or xlsx table with a column of times.")
    private Path file;

    @Option(names = "--estimate", paramLabel = "NAME[=MIN:MAX]", split = ",",
            description = "What to fit, from its default or --set as the first guess. Without it, only score.")
    private List<String> unknowns = new ArrayList<>();

    @Option(names = "--map", paramLabel = "NAME=COLUMN[*FACTOR]",
            description = "The column of an input or output, if not that of its name, and a unit's factor. Repeatable.")
    private Map<String, String> mapped = new LinkedHashMap<>();

    @Option(names = "--output", paramLabel = "NAME", split = ",",
            description = "The outputs to fit to; default: all that have a column.")
    private List<String> outputs = new ArrayList<>();

    @Option(names = "--deviation", paramLabel = "OUTPUT=SIZE",
            description = "The error that counts as 1 in an output; default: the deviation of its samples.")
    private Map<String, Double> deviations = new LinkedHashMap<>();

    @Option(names = "--hold-back", paramLabel = "SHARE|DURATION",
            description = "Keep the end out of the fit and score it apart, such as 30%% or 40d.")
    private String holdBack;

    @Option(names = "--from", paramLabel = "DURATION", description = "Leave out the rows before this time.")
    private String from;

    @Option(names = "--to", paramLabel = "DURATION", description = "Leave out the rows after this time.")
    private String to;

    @Option(names = "--out", paramLabel = "DIR",
            description = "Write parameters.toml, CSV files and a report with plots here.")
    private Path out;

    @Mixin
    private ParameterOptions parameters;

    @Mixin
    private ObserverOptions observer;

    @Mixin
    private TableOptions tableOptions;

    /** The component before the values that its own parameter set must hold. */
    private Component baseline;
    private int iteration;

    @Override
    public void run() {
        Component loaded = Components.load(name);
        Component component = parameters.applyTo(loaded, reactor -> {
            Component derived = observer.derive(reactor);
            baseline = derived == reactor ? loaded : derived;
            return derived;
        });
        String title = observer.named(component) + " on " + file.getFileName();
        Table table = Table.read(file, tableOptions.options());
        var columns = new FitColumns(component, table, from == null ? Double.NEGATIVE_INFINITY : Durations.parse(from),
                to == null ? Double.POSITIVE_INFINITY : Durations.parse(to));
        columns.bind(mapped, outputs, unknowns.stream().map(unknown -> unknown.split("=", 2)[0]).toList());
        columns.notes.addAll(0, table.notes());
        double split = lastTrainingTime(columns.seconds);
        var progress = new Progress(spec.commandLine().getErr());
        var fit = new Fit(component, columns.measurements(observer.measured())).holdBackAfter(split)
                .onProgress(squares -> {
                    iteration++;
                    progress.show(() -> "iteration " + iteration + ": sum of squares " + Numbers.rounded(squares, 6));
                });
        unknowns.forEach(unknown -> estimate(fit, component, unknown));
        deviations.forEach(fit::deviation);
        if (out != null) {
            OutputFiles.prepareFolder(out);
        }
        FitResult result = fit.run();
        var report = new FitReport(title, result, columns, split);
        PrintWriter printer = spec.commandLine().getOut();
        report.print(printer);
        if (out != null) {
            parameterSet(result).write(out.resolve("parameters.toml"));
            report.write(out);
            printer.println("Wrote fit.html, parameters.toml, estimates.csv, scores.csv and fit.csv to " + out);
        }
    }

    private static void estimate(Fit fit, Component component, String text) {
        String[] parts = text.split("[=:]", -1);
        if (parts.length == 1) {
            fit.estimate(text);
        } else if (text.matches("[^=:]*=[^=:]*:[^=:]*")) {
            Variable variable = component.variable(parts[0]);
            fit.estimate(parts[0], parts[1].isBlank() ? Double.NEGATIVE_INFINITY : variable.parse(parts[1]),
                    parts[2].isBlank() ? Double.POSITIVE_INFINITY : variable.parse(parts[2]));
        } else {
            throw new InputException("write --estimate NAME or NAME=MIN:MAX, not '" + text + "'; a first guess is "
                    + "given with --set");
        }
    }

    private double lastTrainingTime(double[] seconds) {
        double end = seconds[seconds.length - 1];
        if (holdBack == null) {
            return end;
        }
        double span = end - seconds[0];
        double length = holdBack.matches("\\d+(\\.\\d+)? ?%")
                ? span * Double.parseDouble(holdBack.replace("%", "")) / 100 : Durations.parse(holdBack);
        if (!(length > 0 && length < span)) {
            throw new InputException("--hold-back must be more than nothing and less than the "
                    + Durations.format(span) + " of the data, not " + holdBack);
        }
        return end - length;
    }

    /** The estimates, and the values that were set for the fit, each with its own provenance. */
    private ParameterSet parameterSet(FitResult result) {
        Component fitted = result.fitted();
        String note = "fitted to " + file.getFileName();
        Map<String, Double> estimates = new LinkedHashMap<>();
        result.estimates().forEach(estimate -> estimates.put(estimate.name(), estimate.value()));
        ParameterSet set = ParameterSet.of(fitted, Map.of(), Provenance.CALIBRATED, note);
        for (Variable variable : fitted.variables()) {
            if (variable.isSettable() && !estimates.containsKey(variable.name())
                    && variable.start() != baseline.variable(variable.name()).start()) {
                set = set.and(ParameterSet.of(fitted, Map.of(variable.name(), variable.start()), variable.provenance(),
                        variable.origin().replaceFirst("^\\w+(: )?", "")));
            }
        }
        return set.and(ParameterSet.of(fitted, estimates, Provenance.CALIBRATED, note));
    }
}
