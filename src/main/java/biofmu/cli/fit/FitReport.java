package biofmu.cli.fit;

import biofmu.analysis.FitResult;
import biofmu.analysis.FitResult.Curve;
import biofmu.analysis.FitResult.Experiment;
import biofmu.analysis.FitResult.Optimum;
import biofmu.cli.fit.FitTables.Grid;
import biofmu.cli.output.Findings;
import biofmu.cli.output.Remarks;
import biofmu.cli.output.ResultFiles;
import biofmu.cli.output.TextTable;
import biofmu.internal.CsvFiles;
import biofmu.internal.Durations;
import biofmu.internal.Numbers;
import biofmu.model.Component;
import biofmu.report.Report;
import biofmu.scenario.ParameterSet;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.stream.IntStream;

/** A fit's result for the terminal, as CSV files and as a page. */
final class FitReport implements Findings {
    private final String title;
    private final FitResult result;
    private final List<ExperimentLog> logs;
    /** From a fitted component and its experiment, or null for the shared values. */
    private final BiFunction<Component, String, ParameterSet> parameters;
    private final FitTables tables;
    private final ComparisonReport comparisons;
    private final Remarks remarks;
    private final int searches;

    FitReport(String title, FitResult result, List<ExperimentLog> logs,
            BiFunction<Component, String, ParameterSet> parameters) {
        this.title = title;
        this.result = result;
        this.logs = logs;
        this.parameters = parameters;
        tables = new FitTables(result, logs);
        comparisons = new ComparisonReport(result, logs);
        searches = result.optima().stream().mapToInt(Optimum::found).sum();
        remarks = new Remarks(gathered(log -> FitTables.join(log.notes(), log.columns().notes())),
                FitTables.join(gathered(log -> log.columns().warnings()), result.warnings()));
    }

    /** Each text once, after the names of its experiments unless it holds for all. */
    private List<String> gathered(Function<ExperimentLog, List<String>> texts) {
        Map<String, List<String>> owners = new LinkedHashMap<>();
        logs.forEach(log -> texts.apply(log).stream().distinct()
                .forEach(text -> owners.computeIfAbsent(text, any -> new ArrayList<>()).add(log.name())));
        return owners.entrySet().stream().map(each -> each.getValue().size() == logs.size() ? each.getKey()
                : String.join(", ", each.getValue()) + ": " + each.getKey()).toList();
    }

    @Override
    public void print(PrintWriter out) {
        out.println(title + ": " + summary());
        if (logs.size() > 1) {
            logs.forEach(log -> out.println("  " + log.name() + ": " + describe(log)));
        }
        if (!result.estimates().isEmpty()) {
            print(out, tables.estimates());
        }
        if (!result.profiles().isEmpty()) {
            print(out, tables.profiles());
        }
        if (searches > 1) {
            print(out, tables.bestOptima());
        }
        if (!result.curves().isEmpty()) {
            print(out, tables.scores());
        }
        comparisons.print(out);
        out.println();
        remarks.print(out);
    }

    private static void print(PrintWriter out, Grid grid) {
        out.println();
        TextTable.print(out, grid.headings(), grid.rounded());
    }

    @Override
    public void write(ResultFiles files) {
        writeParameters(files);
        write(files.table("estimates"), tables.estimatesWithCorrelations());
        write(files.table("scores"), tables.scores());
        comparisons.write(files);
        if (!result.profiles().isEmpty()) {
            write(files.table("profiles"), tables.profiles());
        }
        if (searches > 1) {
            write(files.table("optima"), tables.optima());
        }
        List<FitPlots> plots = logs.stream().map(log -> new FitPlots(tables, log)).toList();
        writeCurves(files.table(), plots);
        page(plots).write(files.page());
    }

    private static void write(Path file, Grid grid) {
        CsvFiles.writeRows(file, grid.headings(), grid.rows());
    }

    private void writeParameters(ResultFiles files) {
        Path shared = files.parameters();
        if (logs.size() == 1) {
            parameters.apply(result.experiments().get(0).fitted(), null).write(shared);
            return;
        }
        parameters.apply(result.fitted(), null).write(shared);
        Set<String> taken = new HashSet<>();
        List<String> names = new ArrayList<>();
        for (Experiment experiment : result.experiments()) {
            String name = experiment.name().replaceAll("[^\\w.-]", "_");
            while (!taken.add(name.toLowerCase(Locale.ROOT))) {
                name += "_";
            }
            names.add("fit-" + name + "-parameters.toml");
            parameters.apply(experiment.fitted(), experiment.name())
                    .write(shared.resolveSibling(names.get(names.size() - 1)));
        }
        files.remark("The experiments' own values are in " + String.join(", ", names));
    }

    private Report page(List<FitPlots> plots) {
        var page = new Report("Fit of " + title).paragraph(summary());
        remarks.addTo(page);
        if (!result.estimates().isEmpty()) {
            add(page, "Estimates", tables.estimates());
        }
        if (!result.profiles().isEmpty()) {
            add(page, "Profile likelihood", tables.profiles());
            result.profiles().forEach(profile -> page.chart(FitPlots.profile(profile, tables.unit(profile.name()))));
        }
        if (searches > 1) {
            add(page, "Optima", tables.optima());
        }
        comparisons.addTo(page);
        if (!result.curves().isEmpty()) {
            add(page, "Errors", tables.scores());
        }
        for (int e = 0; e < logs.size() && !result.curves().isEmpty(); e++) {
            if (logs.size() > 1) {
                page.heading("Experiment " + logs.get(e).name()).paragraph(describe(logs.get(e)) + ".");
            }
            for (Curve curve : result.experiments().get(e).curves()) {
                plots.get(e).addOutput(page, curve);
            }
        }
        if (result.estimates().size() > 1) {
            add(page, "Correlations", tables.correlations());
        }
        if (logs.stream().anyMatch(log -> !log.columns().inputs().isEmpty())) {
            page.heading("Inputs");
        }
        plots.forEach(each -> each.addInputs(page));
        return page;
    }

    private static void add(Report page, String heading, Grid grid) {
        page.heading(heading).table(grid.headings(), grid.rounded());
    }

    private String summary() {
        int optima = result.optima().size();
        return (logs.size() == 1 ? describe(logs.get(0)) : logs.size() + " experiments")
                + (result.estimates().isEmpty() ? "; nothing fitted (see --estimate)"
                        : "; " + result.iterations() + " iterations")
                + (Double.isNaN(result.gaussianScore()) ? ""
                        : "; mean Gaussian score " + Numbers.rounded(result.gaussianScore(), 5))
                + (searches <= 1 ? "" : " in the best of " + searches + " searches, which found " + optima
                        + (optima == 1 ? " optimum" : " optima"))
                + (result.failedRuns() == 0 ? "" : "; trial points that could not be run: " + result.failedRuns())
                + ".";
    }

    private static String describe(ExperimentLog log) {
        return log.columns().describe() + "; " + log.rows() + " rows" + (log.trainingRows() == log.rows() ? ""
                : log.trainingRows() == 0 ? ", held back"
                : ", held back after " + Durations.format(log.lastTrainingTime()));
    }

    private void writeCurves(Path file, List<FitPlots> plots) {
        List<String> headings = new ArrayList<>(List.of(CsvFiles.heading("time", plots.get(0).timeUnit), "held back"));
        List<double[]> values = new ArrayList<>(List.of(
                plots.stream().flatMapToDouble(each -> Arrays.stream(each.times)).toArray(),
                logs.stream().flatMapToDouble(log -> Arrays.stream(log.columns().seconds())
                        .map(time -> time > log.lastTrainingTime() ? 1 : 0)).toArray()));
        for (Curve curve : result.curves()) {
            List<String> kinds = List.of("measured", "model", "below", "above");
            List<double[]> columns = List.of(curve.measured(), curve.modelled(), curve.below(), curve.above());
            for (int i = 0; i < kinds.size(); i++) {
                if (i < 2 || !Arrays.stream(columns.get(i)).allMatch(Double::isNaN)) {
                    headings.add(CsvFiles.heading(curve.name() + " " + kinds.get(i), tables.unit(curve.name())));
                    values.add(columns.get(i));
                }
            }
        }
        if (logs.size() == 1) {
            CsvFiles.writeColumns(file, headings, values);
            return;
        }
        List<String> owners = logs.stream().flatMap(log -> IntStream.range(0, log.rows()).mapToObj(row -> log.name()))
                .toList();
        CsvFiles.writeRows(file, FitTables.join(List.of("experiment"), headings), () -> IntStream
                .range(0, owners.size()).<List<?>>mapToObj(row -> FitTables.<Object>join(List.of(owners.get(row)),
                        values.stream().map(column -> column[row]).toList())).iterator());
    }
}
