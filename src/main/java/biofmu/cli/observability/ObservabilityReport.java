package biofmu.cli.observability;

import static biofmu.cli.output.ReactorText.amount;
import static biofmu.cli.output.ReactorText.list;

import biofmu.analysis.Incidence;
import biofmu.analysis.Observability;
import biofmu.analysis.SensorSet;
import biofmu.cli.output.Findings;
import biofmu.cli.output.ReactorText;
import biofmu.cli.output.Remarks;
import biofmu.cli.output.ResultFiles;
import biofmu.cli.output.TextTable;
import biofmu.internal.CsvFiles;
import biofmu.internal.Numbers;
import biofmu.model.Component;
import biofmu.model.Variable;
import biofmu.report.Chart;
import biofmu.report.Diagram;
import biofmu.report.Report;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.IntToDoubleFunction;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** The results of {@code observability} as text, CSV files and a page. */
final class ObservabilityReport implements Findings {
    private static final int LAST = Observability.SAMPLES - 1;
    private static final int SHOWN_PER_SIZE = 6;
    private static final double ROUNDED_INDEX = 30;
    private static final double RESOLVED = 1e-8;
    private static final int MOST_NAMED = 30;
    private static final int MOST_CURVES = 10;
    private static final String SKIPPED = "skipped for size";
    private static final List<String> STATE_HEADINGS = List.of("State", "Nominal", "Unit", "Observable",
            "Error at the start (% of nominal)", "Error at the end (% of nominal)");
    private static final List<String> SET_HEADINGS = List.of("Sensors", "States in theory", "States in practice",
            "Information (bits)", "Only in theory", "Not observable");

    private final Component reactor;
    private final Observability study;
    private final SensorSet sensors;
    private final List<SensorSet> ranking;
    private final Incidence incidence;
    private final List<String> states;
    private final List<String> read;
    private final boolean large;
    private final boolean dense;
    private final List<SensorSet.Direction> gramian;
    private final double[] times;
    private final double[] kalman;
    private final double[] lie;
    private final double[] index;
    private final double[] margin;

    ObservabilityReport(Component reactor, Observability study, SensorSet sensors, List<SensorSet> ranking) {
        this.reactor = reactor;
        this.study = study;
        this.sensors = sensors;
        this.ranking = ranking;
        incidence = new Incidence(reactor);
        states = reactor.variables(Variable.Role.STATE).stream().map(Variable::name).toList();
        read = sensors.names().stream().flatMap(name -> Incidence.readBy(reactor, reactor.variable(name)).stream())
                .map(Variable::name).filter(states::contains).toList();
        times = study.times();
        large = Observability.isLarge(reactor);
        dense = states.size() <= Observability.MOST_DENSE;
        gramian = sensors.gramian();
        kalman = along(k -> !large || study.lieSamples().contains(k) ? sensors.kalmanRank(k) : Double.NaN);
        lie = along(k -> !large && study.lieSamples().contains(k) ? sensors.lieRank(k) : Double.NaN);
        index = along(k -> large ? Double.NaN : sensors.index(k));
        margin = along(k -> dense && !Double.isNaN(kalman[k]) ? sensors.pbhMargin(k) : Double.NaN);
    }

    /** What is known before the run to be left out. */
    static List<String> skipped(Component reactor) {
        int size = reactor.variables(Variable.Role.STATE).size();
        return !Observability.isLarge(reactor) ? List.of() : List.of("Skipped for size (" + size + " states): the Lie "
                + (size > Observability.MOST_DENSE ? "rank, the index and the PBH margin." : "rank and the index."));
    }

    private static double[] along(IntToDoubleFunction figure) {
        return IntStream.rangeClosed(0, LAST).mapToDouble(figure).toArray();
    }

    @Override
    public void print(PrintWriter out) {
        out.println(title() + ", " + run());
        figures().forEach(row -> out.println("  " + row.get(0) + ": " + row.get(1)));
        verdicts().forEach(out::println);
        remarks().print(out);
        var table = new TextTable("Best sensors", "States in theory", "In practice", "Bits");
        leading(3).forEach(set -> table.add(list(set.names()), "" + set.observable().size(),
                "" + set.observableInPractice().size(), Numbers.rounded(set.information(), 3)));
        out.println();
        table.print(out);
    }

    private String title() {
        return reactor + " observed by " + list(sensors.names());
    }

    private String run() {
        return "over " + amount(times[LAST], reactor.timeUnit().toString()) + ReactorText.atInputs(reactor);
    }

    private List<List<String>> figures() {
        return List.of(List.of("Root components", braces(incidence.roots())),
                List.of("Kalman rank", span(kalman) + " of " + states.size()),
                List.of("Lie rank", large ? SKIPPED : span(lie) + " of " + states.size()),
                List.of("Index (larger is worse)", large ? SKIPPED : span(index)),
                List.of("PBH margin", dense ? span(margin) : SKIPPED), List.of("Gramian eigenvalues", gramianSpan()));
    }

    /** The directions that stand out from the implicit solver's error. */
    private List<SensorSet.Direction> resolved() {
        return gramian.stream().filter(each -> !study.isImplicit()
                || each.eigenvalue() >= RESOLVED * gramian.get(0).eigenvalue()).toList();
    }

    private String gramianSpan() {
        int lost = gramian.size() - resolved().size();
        return span(resolved().stream().mapToDouble(SensorSet.Direction::eigenvalue).toArray()) + (lost > 0
                ? ", and " + lost + " too small to resolve"
                : ", the weakest mainly along " + gramian.get(states.size() - 1).state());
    }

    /** A long list is cut short; observability-states.csv has every state. */
    private static String brief(List<String> names) {
        return names.size() <= MOST_NAMED ? list(names)
                : list(names.subList(0, MOST_NAMED)) + " and " + (names.size() - MOST_NAMED) + " more";
    }

    private List<String> verdicts() {
        return List.of("Observable in practice: " + brief(sensors.observableInPractice()),
                "Observable in theory but not in practice: " + brief(onlyInTheory(sensors)),
                (large ? "Not observable in the linearization: "
                        : study.hasJumps() ? "Not observable between jumps: " : "Not observable: ")
                        + brief(hidden(sensors)));
    }

    private Remarks remarks() {
        List<String> warnings = new ArrayList<>();
        var missed = incidence.roots().stream().filter(root -> Collections.disjoint(root, read)).toList();
        if (!missed.isEmpty()) {
            warnings.add("No sensor reads " + braces(missed) + ", and no other state depends on it.");
        }
        if (Arrays.stream(index).anyMatch(value -> value > ROUNDED_INDEX && Double.isFinite(value))) {
            warnings.add("An index above 30 is at the limit of double precision; the true one may be larger.");
        }
        if (hidden(sensors).isEmpty() && !study.hasJumps()
                && Arrays.stream(kalman).noneMatch(rank -> rank == states.size())) {
            warnings.add("The Kalman rank is always short: only the nonlinear motion reveals every state.");
        }
        long singles = ranking.stream().filter(set -> set.names().size() == 1).count();
        if (singles > 2 && ranking.stream().filter(set -> set.names().size() == 2).count() == singles - 1) {
            warnings.add("There are too many sets to rank all: each size adds one sensor to the best smaller set.");
        }
        return new Remarks(study.hasJumps() ? List.of("The ranks, the index and the margin hold between events and "
                + "switches, with the memories held. The errors and the Gramian follow the run through them.")
                : List.of(), warnings);
    }

    private static String braces(List<List<String>> groups) {
        return groups.stream().map(group -> "{" + list(group) + "}").collect(Collectors.joining(" "));
    }

    private static String span(double[] values) {
        double[] sorted = Arrays.stream(values).filter(value -> !Double.isNaN(value)).sorted().toArray();
        return sorted.length == 0 ? "undefined" : DoubleStream.of(sorted[0], sorted[sorted.length - 1])
                .mapToObj(value -> Double.isInfinite(value) ? "infinite" : Numbers.rounded(value, 4)).distinct()
                .collect(Collectors.joining(" to "));
    }

    private List<String> onlyInTheory(SensorSet set) {
        return set.observable().stream().filter(Predicate.not(set.observableInPractice()::contains)).toList();
    }

    private List<String> hidden(SensorSet set) {
        return states.stream().filter(Predicate.not(set.observable()::contains)).toList();
    }

    private List<SensorSet> leading(int perSize) {
        return ranking.stream().collect(Collectors.groupingBy(set -> set.names().size(), TreeMap::new,
                Collectors.toList())).values().stream().flatMap(sets -> sets.stream().limit(perSize)).toList();
    }

    @Override
    public void write(ResultFiles files) {
        Report page = page();
        CsvFiles.writeColumns(files.table(),
                List.of(CsvFiles.heading("time", reactor.timeUnit().toString()), "Kalman rank", "Lie rank", "index",
                        "PBH margin"),
                List.of(times, kalman, lie, along(k -> Double.isFinite(index[k]) ? index[k] : Double.NaN), margin));
        CsvFiles.writeRows(files.table("states"), STATE_HEADINGS, stateRows());
        CsvFiles.writeRows(files.table("sensors"), SET_HEADINGS, setRows(ranking, false));
        page.write(files.page());
    }

    private List<List<?>> stateRows() {
        return states.stream().map(reactor::variable).<List<?>>map(state -> List.of(state.name(), state.nominal(),
                state.unit(), hidden(sensors).contains(state.name()) ? "no"
                        : onlyInTheory(sensors).contains(state.name()) ? "in theory only" : "in practice",
                threeDigits(100 * sensors.error(state.name(), 0)),
                threeDigits(100 * sensors.error(state.name(), LAST)))).toList();
    }

    private List<List<?>> setRows(List<SensorSet> sets, boolean counted) {
        return sets.stream().<List<?>>map(set -> List.of(list(set.names()), set.observable().size(),
                set.observableInPractice().size(), threeDigits(set.information()),
                counted ? onlyInTheory(set).size() : list(onlyInTheory(set)),
                counted ? hidden(set).size() : list(hidden(set)))).toList();
    }

    private static double threeDigits(double value) {
        return Double.parseDouble(Numbers.rounded(value, 3));
    }

    private Report page() {
        Report page = new Report(title()).paragraph(reactor.description()).paragraph("Examined " + run() + ".");
        verdicts().forEach(page::note);
        remarks().addTo(page);
        page.table(List.of("Test", "Result along the run"), figures());

        page.heading("States").paragraph("In theory: perfect readings determine the state. In practice: "
                + Observability.SAMPLES + " noisy readings fix its start value to "
                + Numbers.rounded(100 * SensorSet.PRACTICAL_ERROR, 3) + " % of its nominal. The errors are standard "
                + "deviations of the best estimate with a perfect model; 100 % at the start means that nothing was "
                + "learnt. Noise of a reading: " + list(sensors.names().stream().map(name -> name + " "
                        + amount(study.noise(name), reactor.variable(name).unit().toString())).toList()) + ".")
                .table(STATE_HEADINGS, stateRows());

        addIncidence(page);

        page.heading("Along the run").paragraph("Ranks are exact. The index is log10 of the squared condition number "
                + "of the Kalman matrix with unit rows. The PBH margin says how near a mode comes to being hidden. "
                + "Neither is drawn where the Kalman rank is short.");
        addCharts(page);

        page.heading("Gramian").paragraph("States and sensors are counted in nominals. A small eigenvalue is a change "
                + "of the start state that the sensors hardly feel.").table(List.of("Eigenvalue", "Mainly along"),
                        resolved().stream()
                                .map(each -> List.of(threeDigits(each.eigenvalue()), each.state())).toList());

        page.heading("Candidate sensors").paragraph("The best " + SHOWN_PER_SIZE + " sets of each size. All "
                + ranking.size() + " are in observability-sensors.csv.")
                .table(SET_HEADINGS, setRows(leading(SHOWN_PER_SIZE), large));
        ReactorText.addSettings(page, reactor);
        return page;
    }

    private void addIncidence(Report page) {
        page.heading("Incidence diagram");
        if (large) {
            page.paragraph("The diagram is too large to draw. These are its strongly connected components, each "
                    + "before those that its rates read. Every root needs a sensor.")
                    .table(List.of("Root", "Size", "States"), incidence.components().stream().map(part ->
                            List.of(incidence.roots().contains(part) ? "yes" : "no", part.size(), list(part)))
                            .toList());
        } else {
            page.paragraph("An arrow leads from a state to each other state in its rate. Frames are strongly "
                    + "connected components, and every root needs a sensor. The states that the sensors read are "
                    + "highlighted.").diagram(diagram());
        }
    }

    private Diagram diagram() {
        Diagram diagram = new Diagram();
        states.forEach(state -> diagram.node(state, ""));
        read.forEach(diagram::highlight);
        incidence.components().forEach(part -> diagram.group(incidence.roots().contains(part) ? "root" : "", part));
        states.forEach(from -> incidence.successors(from).stream().filter(to -> !to.equals(from))
                .forEach(to -> diagram.edge(from, to, "")));
        return diagram;
    }

    private void addCharts(Report page) {
        String time = Chart.label("time", reactor.timeUnit().toString());
        Chart indices = new Chart("Observability index (larger is worse)", time, "index");
        Chart margins = new Chart("PBH margin (smaller is worse)", time, "margin").logY();
        indices.line(list(sensors.names()), times, index);
        margins.line(list(sensors.names()), times, margin);
        for (SensorSet other : large ? List.<SensorSet>of() : leading(1)) {
            if (!Set.copyOf(other.names()).equals(Set.copyOf(sensors.names()))) {
                indices.dashed(list(other.names()), times, along(other::index));
                margins.dashed(list(other.names()), times, along(other::pbhMargin));
            }
        }
        Chart errors = new Chart("Error of the best estimate" + (large ? ", best-known states" : ""), time,
                "% of nominal").logY();
        List<String> drawn = !large ? states : states.stream()
                .sorted(Comparator.comparingDouble(state -> sensors.error(state, 0))).limit(MOST_CURVES).toList();
        drawn.forEach(state -> errors.line(state, times, along(k -> 100 * sensors.error(state, k))));
        if (Arrays.stream(index).anyMatch(Double::isFinite)) {
            page.chart(indices).chart(margins);
        }
        if (Arrays.stream(kalman).anyMatch(rank -> rank < states.size())) {
            Chart ranks = new Chart("Rank", time, "rank");
            page.chart((large ? ranks.points("Kalman", times, kalman)
                    : ranks.steps("Kalman", times, kalman).points("Lie", times, lie))
                    .faint("number of states", times, along(k -> states.size()))).chart(errors);
        } else {
            page.chart(errors.wide());
        }
    }
}
