package biofmu.cli;

import biofmu.InputException;
import biofmu.analysis.Hurst;
import biofmu.analysis.HurstReport;
import biofmu.analysis.HurstSeries;
import biofmu.analysis.HurstSettings;
import biofmu.internal.Durations;
import biofmu.internal.OutputFiles;
import biofmu.table.Table;
import biofmu.table.TimeSeries;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(name = "hurst", sortOptions = false, abbreviateSynopsis = true,
        description = "Hurst exponents of a measured column, by rescaled range.")
final class HurstCommand implements Runnable {
    @Spec
    private CommandSpec spec;

    @Parameters(paramLabel = "FILE", description = "A CSV, TSV or xlsx table.")
    private Path file;

    @Option(names = "--column", required = true, paramLabel = "COLUMN", description = "The signal, by name or number.")
    private String column;

    @Option(names = "--out", paramLabel = "DIR", description = "Write CSV files and a report with plots here.")
    private Path out;

    @Option(names = "--anis-lloyd", description = "Correct R/S so that white noise gives 0.5.")
    private boolean anisLloyd;

    @Option(names = "--scales", paramLabel = "N,N,...",
            description = "One region's block lengths, in samples or as durations. Repeat for further regions.")
    private List<String> scales = new ArrayList<>();

    @Option(names = "--window", paramLabel = "LENGTH", description = "The moving window: samples, or such as 6h.")
    private String window;

    @Option(names = "--hop", paramLabel = "LENGTH", description = "How far the window moves (default: a sixth of it).")
    private String hop;

    @Option(names = "--from", paramLabel = "DURATION", description = "Leave out what comes before this time.")
    private String from;

    @Option(names = "--to", paramLabel = "DURATION", description = "Leave out what comes after this time.")
    private String to;

    @Option(names = "--step", paramLabel = "DURATION",
            description = "Average the readings over this interval (default: the log's usual one).")
    private String step;

    @Option(names = "--ignore-time", description = "Take the rows as evenly spaced samples.")
    private boolean ignoreTime;

    @Mixin
    private TableOptions tableOptions;

    @Override
    public void run() {
        if (out != null) {
            OutputFiles.prepareFolder(out);
        }
        Table table = Table.read(file, tableOptions.options(), List.of(column));
        HurstSeries series = series(table);
        long quietUntil = System.nanoTime() + 3_000_000_000L;
        Hurst hurst = Hurst.of(series, settings(series), share -> {
            if (System.nanoTime() - quietUntil > 0) {
                spec.commandLine().getErr().println("hurst: " + Math.round(100 * share) + " % done");
            }
        });
        var report = new HurstReport(hurst, table.name(column) + " in " + file.getFileName(), table.notes());
        PrintWriter printer = spec.commandLine().getOut();
        printer.println(report.summary());
        List<List<String>> rows = report.table();
        var text = new TextTable(rows.get(0).toArray(String[]::new));
        rows.stream().skip(1).forEach(row -> text.add(row.toArray(String[]::new)));
        text.print(printer);
        report.notes().forEach(note -> printer.println("Note: " + note));
        if (out != null) {
            printer.println("Wrote " + report.write(out) + " and three CSV files beside it");
        }
    }

    private HurstSeries series(Table table) {
        if (ignoreTime || !table.hasTime()) {
            if (from != null || to != null || step != null) {
                throw new InputException("--from, --to and --step need a column of times");
            }
            return HurstSeries.of(table.column(column));
        }
        TimeSeries log;
        try {
            log = table.timeSeries();
        } catch (InputException e) {
            throw new InputException(e.getMessage() + "; or take the rows as evenly spaced with --ignore-time", e);
        }
        double[] seconds = log.seconds();
        double[] values = log.column(column);
        double first = from == null ? Double.NEGATIVE_INFINITY : Durations.parse(from);
        double last = to == null ? Double.POSITIVE_INFINITY : Durations.parse(to);
        if (first >= Math.min(last, seconds[seconds.length - 1]) && from != null || last <= seconds[0]) {
            throw new InputException("--from and --to leave nothing of the log, which runs from "
                    + Durations.format(seconds[0]) + " to " + Durations.format(seconds[seconds.length - 1]));
        }
        for (int i = 0; i < values.length && seconds[i] < first; i++) {
            values[i] = Double.NaN;
        }
        for (int i = values.length - 1; i >= 0 && seconds[i] > last; i--) {
            values[i] = Double.NaN;
        }
        return step == null ? HurstSeries.of(seconds, values) : HurstSeries.of(seconds, values, Durations.parse(step));
    }

    private HurstSettings settings(HurstSeries series) {
        HurstSettings settings = HurstSettings.suiting(series).withAnisLloyd(anisLloyd);
        if (!scales.isEmpty()) {
            settings = settings.withScales(scales.stream().map(region -> Arrays.stream(region.split(","))
                    .map(scale -> samples(scale, series)).toList()).toList());
        }
        settings = window == null ? settings : settings.withWindow(samples(window, series));
        return hop == null ? settings : settings.withHop(samples(hop, series));
    }

    private static int samples(String length, HurstSeries series) {
        if (length.strip().matches("\\d{1,9}")) {
            return Integer.parseInt(length.strip());
        }
        double seconds = Durations.parse(length);
        if (Double.isNaN(series.step())) {
            throw new InputException("without a column of times, give '" + length + "' as a number of samples");
        }
        return (int) Math.rint(seconds / series.step());
    }
}
