package biofmu.cli.run;

import biofmu.cli.output.ResultFiles;
import biofmu.cli.output.TextTable;
import biofmu.internal.CsvFiles;
import biofmu.internal.Numbers;
import biofmu.report.Chart;
import biofmu.report.Report;
import biofmu.scenario.EventLog;
import biofmu.scenario.EventLog.Source;
import biofmu.scenario.Port;
import biofmu.scenario.Result;
import biofmu.scenario.Scenario;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Collectors;

/** A run's events as users get them: a short table, a CSV file, and marks on the charts. */
final class RunEvents {
    private static final int FIRST_TIMES = 4;
    private static final int MOST_ROWS = 20;
    private static final int MOST_MARK_ROWS = 6;

    private final Result result;
    private final Scenario scenario;
    private final EventLog log;
    private final double unit;
    /** Events before switches, so that it is the switches which a long list loses. */
    private final List<Source> sources;

    RunEvents(Result result) {
        this.result = result;
        scenario = result.scenario();
        log = result.events();
        unit = scenario.timeUnit().factor();
        sources = log.sources().stream().sorted(Comparator.comparing(Source::isSwitch)).toList();
    }

    void print(PrintWriter out) {
        if (!sources.isEmpty()) {
            out.println();
            TextTable.print(out, headings(), rows());
        }
    }

    void addTo(Report page) {
        if (!sources.isEmpty()) {
            page.table(headings(), rows());
        }
    }

    List<String> warnings() {
        List<String> warnings = new ArrayList<>();
        if (log.count() > EventLog.MAX_LISTED) {
            warnings.add("of " + log.count() + " events, only the first " + EventLog.MAX_LISTED
                    + " are listed and marked; all acted, and all are counted");
        }
        if (!result.hasAllJumps()) {
            warnings.add("there are too many events to draw each jump; the later ones show in the recorded rows only");
        }
        return warnings;
    }

    /** A model that can have events gets the file even without any, lest that of an earlier run be taken for it. */
    void write(ResultFiles files) {
        if (scenario.instances().stream().anyMatch(each -> !each.component().events().isEmpty()
                || !each.component().switching().switches().isEmpty())) {
            CsvFiles.writeRows(files.table("events"),
                    List.of(CsvFiles.heading("time", scenario.timeUnit().toString()), "component", "event", "switch"),
                    () -> log.listed().stream().<List<?>>map(each -> List.of(each.time() / unit, each.instance(),
                            each.title(), each.value())).iterator());
        }
    }

    /** Marks the events of one instance: the first among the chart's that has any, and a plant before its filter. */
    void mark(Chart chart, List<Port> ports) {
        List<Source> own = ports.stream().map(Port::instance)
                .sorted(Comparator.comparing(name -> scenario.instance(name).component().isSampled()))
                .map(name -> sources.stream().filter(source -> source.instance().equals(name)).toList())
                .filter(found -> !found.isEmpty()).findFirst().orElse(List.of());
        int named = own.size() > MOST_MARK_ROWS ? MOST_MARK_ROWS - 1 : own.size();
        own.subList(0, named).forEach(source -> chart.marks(label(source), times(source)));
        if (named < own.size()) {
            chart.marks(own.size() - named + " others",
                    own.stream().skip(named).flatMapToDouble(source -> Arrays.stream(times(source))).toArray());
        }
    }

    private List<String> headings() {
        return List.of("Event", "Count", "First times (" + scenario.timeUnit() + ")");
    }

    private List<List<String>> rows() {
        List<List<String>> rows = new ArrayList<>();
        for (Source source : sources.stream().limit(MOST_ROWS).toList()) {
            List<String> first = Arrays.stream(times(source)).limit(FIRST_TIMES)
                    .mapToObj(time -> Numbers.rounded(time, 6)).collect(Collectors.toList());
            if (log.count(source) > first.size()) {
                first.add("...");
            }
            rows.add(List.of(label(source), Long.toString(log.count(source)), String.join(", ", first)));
        }
        if (sources.size() > MOST_ROWS) {
            rows.add(List.of(sources.size() - MOST_ROWS + " others",
                    Long.toString(sources.stream().skip(MOST_ROWS).mapToLong(log::count).sum()), ""));
        }
        return rows;
    }

    private String label(Source source) {
        return (scenario.instances().size() > 1 ? source.instance() + ": " : "")
                + source.title() + (source.isSwitch() ? " (switch)" : "");
    }

    private double[] times(Source source) {
        return Arrays.stream(log.times(source)).map(time -> time / unit).toArray();
    }
}
