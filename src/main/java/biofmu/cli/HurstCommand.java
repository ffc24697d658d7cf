package biofmu.cli;

import biofmu.InputException;
import biofmu.analysis.Hurst;
import biofmu.analysis.HurstSeries;
import biofmu.analysis.HurstSettings;
import biofmu.internal.Durations;
import biofmu.table.Table;
import biofmu.table.TimeSeries;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(name = "hurst", sortOptions = false, abbreviateSynopsis = true,
        description = "Hurst exponents of a measured column, by rescaled range.")
final class HurstCommand extends ReportingCommand {
    @Parameters(paramLabel = "FILE", description = "A CSV, TSV or xlsx table.")
    private Path file;

    @Option(names = "--column", required = true, paramLabel = "COLUMN", description = "The signal, by name or number.")
    private String column;

    @Option(names = "--anis-lloyd", description = "Correct R/S so that white noise gives 0.5.")
    private boolean anisLloyd;

    @Option(names = "--scales", paramLabel = "N,N,...",
            description = "One region's block lengths, in samples or as durations. Repeat for further regions.")
    private List<String> scales = new ArrayList<>();

    @Option(names = "--window", paramLabel = "LENGTH", description = "The moving window: samples, or such as 6h.")
    private String window;

    @Option(names = "--hop", paramLabel = "LENGTH", description = "How far the window moves (default: a sixth of it).")
    private String hop;

    @Mixin
    private SpanOptions span;

    @Option(names = "--step", paramLabel = "DURATION",
            description = "Average the readings over this interval (default: the log's usual one).")
    private String step;

    @Option(names = "--ignore-time", description = "Take the rows as evenly spaced samples.")
    private boolean ignoreTime;

    @Mixin
    private TableOptions tableOptions;

    @Override
    Findings find(Progress progress) {
        Table table = Table.read(spared(file), tableOptions.options(), List.of(column));
        HurstSeries series = series(table);
        HurstSettings settings = settings(series);
        return new HurstReport(series, settings, Hurst.of(series, settings, progress.percent("measuring the scales")),
                table.name(column) + " in " + file.getFileName(), table.notes());
    }

    private HurstSeries series(Table table) {
        if (ignoreTime || !table.hasTime()) {
            if (span.isGiven() || step != null) {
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
        SpanOptions.Rows rows = span.rows(seconds);
        Arrays.fill(values, 0, rows.first(), Double.NaN);
        Arrays.fill(values, rows.end(), values.length, Double.NaN);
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
