package biofmu.table;

import biofmu.InputException;
import biofmu.internal.Internal;
import biofmu.internal.Names;
import java.nio.file.Path;
import java.time.LocalDateTime;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Measurements over time, from one file or several. Each operation gives a new log. Use them in the order
 * {@link #join}, {@link #flow}, {@link #between}, {@link #average}. Every fault is an {@link InputException}.
 */
public final class Log {
    final double[] seconds;
    final Clock clock;
    final List<Trace> traces;
    final Set<String> ownNotes = new LinkedHashSet<>();
    final Set<String> ownWarnings = new LinkedHashSet<>();
    boolean holdsMeans;
    /** The logs that this one was made of, which go on gathering remarks as columns are taken. */
    private final List<Log> parents;
    private final List<Table> tables;
    private final List<Path> files;
    private Supplier<Log> whole = () -> this;

    private Log(Path file, Table table) {
        TimeSeries series = table.timeSeries();
        seconds = series.seconds();
        clock = new Clock(series, table.options);
        parents = List.of();
        tables = List.of(table);
        files = List.of(file);
        ownWarnings.addAll(table.doubts);
        List<String> names = table.names();
        traces = IntStream.range(0, names.size()).mapToObj(i -> {
            String number = Heading.at(i);
            Supplier<double[]> values = () -> {
                double[] read = series.column(number);
                Sentinels.warning(names.get(i), read).ifPresent(ownWarnings::add);
                return read;
            };
            return new Trace(names.get(i), table.headings().get(i).stem(), () -> table.unit(number), false, values,
                    values, () -> series.limits(number).map(read -> {
                        Sentinels.warning(names.get(i), read.values()).ifPresent(ownWarnings::add);
                        return read;
                    }));
        }).toList();
    }

    Log(List<Log> parents, double[] seconds, Clock clock) {
        this.parents = parents;
        this.seconds = seconds;
        this.clock = clock;
        traces = new ArrayList<>();
        tables = parents.stream().flatMap(parent -> parent.tables.stream()).toList();
        files = parents.stream().flatMap(parent -> parent.files.stream()).toList();
    }

    /** The log of a table that was read from the file. */
    @Internal
    public static Log of(Path file, Table table) {
        return new Log(file, table);
    }

    /** Reads and joins the files. A {@code where} or {@code time} applies to those that have its column. */
    public static Log read(List<Path> files, ReadOptions options) {
        return LogFiles.read(files, options);
    }

    /** The rows of both logs, by their times. Columns of one name become one, and must agree where they meet. */
    public Log join(Log other) {
        return new Join(this, other).log();
    }

    /** The same log with a counter or a cumulative volume turned into its rate per hour. */
    public Log flow(String column) {
        Trace counter = trace(column);
        if (counter.isFlow()) {
            throw new InputException("the column '" + counter.name() + "' is read as a flow already");
        }
        var log = new Log(List.of(this), seconds, clock);
        Trace flow = new Counter(counter, log).flow();
        traces.forEach(each -> log.traces.add(each == counter ? flow : each));
        return log;
    }

    /**
     * The rows from one time to another, both included. Each is a duration such as {@code 10 d}, a date with or
     * without a time, or null for no limit. A date alone in {@code to} includes that day.
     */
    public Log between(String from, String to) {
        List<String> said = new ArrayList<>();
        double earliest = from == null ? Double.NEGATIVE_INFINITY : clock.seconds(from, false, said);
        double latest = to == null ? Double.POSITIVE_INFINITY : clock.seconds(to, true, said);
        int first = (int) Arrays.stream(seconds).filter(time -> time < earliest).count();
        int end = (int) Arrays.stream(seconds).filter(time -> time <= latest).count();
        if (first >= end) {
            throw new InputException("--from and --to leave no row of the log, which runs from "
                    + clock.format(seconds[0]) + " to " + clock.format(seconds[seconds.length - 1]));
        }
        if (end - first == seconds.length) {
            return this;
        }
        var log = new Log(List.of(this), Arrays.copyOfRange(seconds, first, end), clock);
        log.ownNotes.add("left out " + Table.count(seconds.length - end + first, "row") + " of " + seconds.length
                + (from == null ? "" : ", " + first + " before " + from)
                + (to == null ? "" : ", " + (seconds.length - end) + " after " + to));
        log.ownNotes.addAll(said);
        traces.forEach(each -> log.traces.add(each.map(values -> Arrays.copyOfRange(values, first, end), values -> {
            double[] kept = Arrays.copyOfRange(values, first, end);
            for (int row = first - 1; row >= 0 && Double.isNaN(kept[0]); row--) {
                kept[0] = values[row];
            }
            return kept;
        })));
        return log;
    }

    /**
     * One mean per interval, at the mean time of its rows. An empty interval gives no row, and a column that is no
     * denser than the intervals keeps its readings at their own times.
     */
    public Log average(double intervalSeconds) {
        var averages = new Averages(this, intervalSeconds);
        Log log = averages.log(false);
        log.whole = () -> averages.log(true);
        return log;
    }

    /** With rows at the first and last times before averaging, so that a run neither starts late nor ends early. */
    @Internal
    public Log fromEndToEnd() {
        return whole.get();
    }

    /** Whether the column was made from a counter. */
    @Internal
    public boolean isFlow(String column) {
        return trace(column).isFlow();
    }

    @Internal
    public boolean isAveraged() {
        return lineage().anyMatch(log -> log.holdsMeans);
    }

    /** The time of a duration or a date among the {@link #seconds()}. */
    @Internal
    public double secondsAt(String text) {
        return clock.seconds(text, false, ownNotes);
    }

    public List<String> names() {
        return traces.stream().map(Trace::name).toList();
    }

    /** Each of the {@link #names()} without a unit in any form: "Q" for "Q_mL_min". */
    @Internal
    public List<String> stems() {
        return traces.stream().map(Trace::stem).toList();
    }

    /** A column is named as in a {@link Table}. Its number counts in the first file. */
    public boolean has(String column) {
        return find(column).isPresent();
    }

    /** The column's entry in {@link #names()}. */
    public String name(String column) {
        return trace(column).name();
    }

    /** As written; "" if there is none. */
    public String unit(String column) {
        return trace(column).unit().get();
    }

    /** A new array of the times, which never decrease. Timestamps count from {@link #start()}. */
    public double[] seconds() {
        return seconds.clone();
    }

    /** A new array with a number or NaN for each time. A flow is the mean up to its next value. */
    public double[] column(String column) {
        return trace(column).isFlow() ? held(column) : instants(column);
    }

    /** The best value for the moment of each row, to compare with an output or to interpolate. */
    @Internal
    public double[] instants(String column) {
        return trace(column).instants().get();
    }

    /** The column at the moment of each row, if some of its cells give only a limit, such as {@code <0.05}. */
    @Internal
    public Optional<Readings> limits(String column) {
        Optional<Readings> found = trace(column).limits().get();
        if (found.filter(Readings::isMixed).isPresent()) {
            throw new InputException("the column '" + name(column) + "' has limits such as <0.05, which cannot be "
                    + "averaged with plain values; average over less, or not at all");
        }
        return found;
    }

    /** The values that give the right total if each holds until the next. */
    @Internal
    public double[] held(String column) {
        return trace(column).held().get();
    }

    /** The earliest timestamp of the files; empty for elapsed time. */
    public Optional<LocalDateTime> start() {
        return Optional.ofNullable(clock.start());
    }

    @Internal
    public List<Table> tables() {
        return tables;
    }

    /** What was skipped or assumed so far. Ask after taking the columns. */
    public List<String> notes() {
        return Stream.concat(IntStream.range(0, tables.size()).boxed().flatMap(i -> tables.get(i).notes().stream()
                .filter(note -> !tables.get(i).doubts.contains(note))
                .map(note -> tables.size() == 1 ? note : files.get(i).getFileName() + ": " + note)),
                lineage().flatMap(log -> log.ownNotes.stream())).distinct().toList();
    }

    /** What looks wrong in the columns taken so far. */
    public List<String> warnings() {
        return lineage().flatMap(log -> log.ownWarnings.stream()).distinct().toList();
    }

    /** Where a user can see the columns. */
    @Internal
    public String hint() {
        return "'biofmu table " + files.get(0) + "' shows what is read";
    }

    /** The files, in words. */
    String label() {
        return files.get(0).getFileName()
                + (tables.size() == 1 ? "" : " and " + Table.count(tables.size() - 1, "more file"));
    }

    private Stream<Log> lineage() {
        return Stream.concat(parents.stream().flatMap(Log::lineage), Stream.of(this));
    }

    private Trace trace(String column) {
        return find(column).orElseGet(() -> {
            if (tables.size() == 1) {
                // The table words the refusal best.
                tables.get(0).index(column);
            }
            throw new InputException(Names.unknown("column", column, names()) + "; " + hint());
        });
    }

    private Optional<Trace> find(String column) {
        List<Trace> exact = traces.stream().filter(each -> each.name().equals(column)).toList();
        if (exact.size() == 1) {
            return Optional.of(exact.get(0));
        }
        return tables.stream().filter(table -> table.has(column)).findFirst().flatMap(table -> table == tables.get(0)
                ? Optional.of(traces.get(table.index(column)))
                : traces.stream().filter(each -> Join.isSame(each.name(), table.name(column))).findFirst()
                        .or(() -> traces.stream().filter(each -> Join.isSame(each.stem(), table.stem(column)))
                                .findFirst()));
    }
}
