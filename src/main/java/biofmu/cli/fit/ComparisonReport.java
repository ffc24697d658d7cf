package biofmu.cli.fit;

import biofmu.analysis.Comparison;
import biofmu.analysis.Comparison.Baseline;
import biofmu.analysis.Comparison.Part;
import biofmu.analysis.Comparison.Prediction;
import biofmu.analysis.FitResult;
import biofmu.cli.fit.FitTables.Grid;
import biofmu.cli.output.ResultFiles;
import biofmu.cli.output.TextTable;
import biofmu.internal.CsvFiles;
import biofmu.internal.Numbers;
import biofmu.model.Unit;
import biofmu.report.Chart;
import biofmu.report.Report;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import java.util.function.ToDoubleFunction;

/** An observer beside the baselines, for the terminal, as CSV files and on the page. */
final class ComparisonReport {
    private static final String LEGEND = "Each reading is scored against the estimate from what had arrived before it. "
            + "Ratio is the observer's RMSE over the baseline's, with its 95 % interval.";

    private final FitResult result;
    private final List<String> experiments;
    private final List<List<Object>> rows = new ArrayList<>();
    private final List<String> verdicts;

    ComparisonReport(FitResult result, List<ExperimentLog> logs) {
        this.result = result;
        experiments = logs.stream().map(ExperimentLog::name).toList();
        if (experiments.size() > 1) {
            experiments.forEach(name -> result.comparisons().forEach(each -> addRows(name, each.in(name))));
        }
        result.comparisons().forEach(each -> addRows("all", each));
        verdicts = result.comparisons().stream().flatMap(each -> each.verdict().stream()).toList();
    }

    private void addRows(String experiment, Comparison comparison) {
        addRows(List.of(experiment, comparison.name(), "training"), comparison.training());
        addRows(List.of(experiment, comparison.name(), "held back"), comparison.heldBack());
    }

    private void addRows(List<Object> key, Part part) {
        if (part.samples() > 0) {
            rows.add(FitTables.join(key, List.of("observer", part.samples(), part.rmse(), Double.NaN, Double.NaN,
                    Double.NaN, part.inBand())));
            part.rivals().forEach(rival -> rows.add(FitTables.join(key, List.of(rival.baseline().words(),
                    part.samples(), rival.rmse(), rival.ratio(), rival.low(), rival.high(), Double.NaN))));
        }
    }

    /** The experiment's column stands first, and only if there are several. */
    private Grid grid(List<String> headings, List<List<Object>> cells) {
        int from = experiments.size() > 1 ? 0 : 1;
        return new Grid(headings.subList(from, headings.size()),
                cells.stream().map(row -> row.subList(from, row.size())).toList());
    }

    private Grid scores(Predicate<List<Object>> shown) {
        return grid(List.of("Experiment", "Output", "Part", "Estimator", "Samples", "RMSE", "Ratio", "Low", "High",
                "In band"), rows.stream().filter(shown).toList());
    }

    /** The terminal gets only the rows that decide: all experiments together, and held back if anything is. */
    void print(PrintWriter out) {
        if (rows.isEmpty()) {
            return;
        }
        List<Object> tested = rows.stream().filter(row -> "held back".equals(row.get(2))).map(row -> row.get(1))
                .toList();
        Grid grid = scores(row -> "all".equals(row.get(0))
                && tested.contains(row.get(1)) == "held back".equals(row.get(2)));
        out.println();
        TextTable.print(out, grid.headings(), grid.rounded());
        out.println();
        out.println(LEGEND);
        verdicts.forEach(out::println);
    }

    void write(ResultFiles files) {
        if (rows.isEmpty()) {
            return;
        }
        Grid scores = scores(row -> true);
        CsvFiles.writeRows(files.table("baselines"), scores.headings(), scores.rows());
        Grid points = grid(List.of("Experiment", "Output", "Time [s]", "Held back", "Given", "Measured", "Observer",
                "Low", "High", "Model alone", "Held analysis", "Exponential mean", "Training mean"),
                result.comparisons().stream().flatMap(comparison -> comparison.predictions().stream()
                        .filter(each -> !Double.isNaN(each.measured())).map(each -> row(comparison, each))).toList());
        CsvFiles.writeRows(files.table("predictions"), points.headings(), points.rows());
    }

    private static List<Object> row(Comparison comparison, Prediction each) {
        List<Object> row = new ArrayList<>(List.of(each.experiment(), comparison.name(), each.seconds(),
                each.heldBack() ? 1 : 0, each.given() ? 1 : 0, each.measured(), each.estimate(), each.low(),
                each.high()));
        for (Baseline baseline : Baseline.values()) {
            row.add(each.baselines().getOrDefault(baseline, Double.NaN));
        }
        return row;
    }

    void addTo(Report page) {
        if (rows.isEmpty()) {
            return;
        }
        page.heading("The observer beside the baselines");
        verdicts.forEach(page::paragraph);
        for (Comparison comparison : result.comparisons()) {
            for (String experiment : experiments) {
                List<Prediction> all = comparison.in(experiment).predictions();
                String title = (experiments.size() > 1 ? experiment + ": " : "") + comparison.name();
                addChart(page, title + ", held back", comparison, all.stream().filter(Prediction::heldBack).toList());
                addChart(page, title + ", training", comparison,
                        all.stream().filter(each -> !each.heldBack()).toList());
            }
        }
        Grid grid = scores(row -> true);
        page.paragraph(LEGEND).table(grid.headings(), grid.rounded());
        result.comparisons().forEach(each -> page.paragraph("In the exponential mean of " + each.name()
                + ", the newest reading has the weight " + Numbers.rounded(each.weight(), 2)
                + ", chosen on the training part."));
    }

    private void addChart(Report page, String title, Comparison comparison, List<Prediction> shown) {
        if (shown.stream().allMatch(each -> Double.isNaN(each.measured()))) {
            return;
        }
        Unit unit = result.fitted().timeUnit();
        double[] times = column(shown, each -> each.seconds() / unit.factor());
        Chart chart = new Chart(title, Chart.label("time", unit == Unit.NONE ? "s" : unit.toString()),
                Chart.label(comparison.name(), result.fitted().variable(comparison.output()).unit().toString()))
                .wide().line("observer", times, column(shown, Prediction::estimate));
        if (shown.stream().anyMatch(each -> !Double.isNaN(each.low()))) {
            chart.band("95 % band", times, column(shown, Prediction::low), column(shown, Prediction::high));
        }
        for (boolean given : new boolean[] {true, false}) {
            if (shown.stream().anyMatch(each -> each.given() == given && !Double.isNaN(each.measured()))) {
                chart.points(given ? "readings" : "readings thinned out", times,
                        column(shown, each -> each.given() == given ? each.measured() : Double.NaN));
            }
        }
        page.chart(chart.faint("exponential mean", times,
                column(shown, each -> each.baselines().getOrDefault(Baseline.EXPONENTIAL_MEAN, Double.NaN))));
    }

    private static double[] column(List<Prediction> rows, ToDoubleFunction<Prediction> part) {
        return rows.stream().mapToDouble(part).toArray();
    }
}
