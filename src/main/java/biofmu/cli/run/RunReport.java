package biofmu.cli.run;

import biofmu.cli.output.Findings;
import biofmu.cli.output.Remarks;
import biofmu.cli.output.ResultFiles;
import biofmu.cli.output.TextTable;
import biofmu.internal.CsvFiles;
import biofmu.internal.Numbers;
import biofmu.model.Component;
import biofmu.model.Variable;
import biofmu.report.Diagram;
import biofmu.report.Report;
import biofmu.scenario.Instance;
import biofmu.scenario.Metric;
import biofmu.scenario.ParameterSet;
import biofmu.scenario.Port;
import biofmu.scenario.Replay;
import biofmu.scenario.Result;
import biofmu.scenario.Scenario;
import biofmu.scenario.SensorLink;
import biofmu.scenario.Signal;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** A run as users get it: a few lines, a CSV file and a page. */
final class RunReport implements Findings {
    private static final List<String> HEADINGS = List.of("Name", "Value", "Unit", "Meaning");

    private final Result result;
    private final Scenario scenario;
    private final RunEvents events;
    /** Null unless the run was a replay. */
    private final Replay replay;

    RunReport(Result result, Replay replay) {
        this.result = result;
        this.replay = replay;
        scenario = result.scenario();
        events = new RunEvents(result);
    }

    @Override
    public void print(PrintWriter out) {
        out.println(summary());
        TextTable.print(out, HEADINGS, figures());
        events.print(out);
        remarks().print(out);
    }

    private String summary() {
        return scenario.name() + ": " + scenario.steps() + (scenario.steps() == 1 ? " step of " : " steps of ")
                + scenario.format(scenario.step()) + " to " + scenario.format(scenario.steps() * scenario.step())
                + (scenario.paths().isEmpty() ? ""
                        : ", " + scenario.coupling().name().toLowerCase(Locale.ROOT) + " coupling");
    }

    private Remarks remarks() {
        List<String> warnings = new ArrayList<>(replay == null ? scenario.warnings() : replay.warnings());
        for (Instance instance : scenario.instances()) {
            instance.component().find(Component.SAMPLE_PERIOD).filter(period -> instance.component().isSampled()
                    && period.start() < scenario.step() * (1 - 1e-9)).ifPresent(period -> warnings.add(instance.name()
                    + " samples every " + scenario.format(period.start()) + ", but its inputs change only every "
                    + scenario.format(scenario.step())));
        }
        scenario.drives().stream().filter(drive -> drive.signal().mode() == Signal.Mode.FRESH)
                .map(drive -> scenario.instance(drive.to().instance())).distinct()
                .filter(each -> each.component().isSampled() && !Scenario.isMultiple(
                        each.component().variable(Component.SAMPLE_PERIOD).start(), scenario.step()))
                .forEach(each -> warnings.add("the samplePeriod of " + each.name() + " is no multiple of the step, so "
                        + "a reading may count late, twice or not at all"));
        warnings.addAll(result.warnings());
        warnings.addAll(events.warnings());
        return new Remarks(replay == null ? scenario.notes() : replay.notes(), warnings);
    }

    /** Name, value, unit and meaning of each metric; where there is none, of each output at the end. */
    private List<List<String>> figures() {
        List<List<String>> rows = new ArrayList<>();
        for (Metric metric : scenario.metrics()) {
            double value = result.metric(metric.name());
            rows.add(List.of(metric.name(), figure(value),
                    metric.unit(scenario).toString(), metric.description(scenario) + (!Double.isNaN(value) ? ""
                    : metric.kind() == Metric.Kind.SETTLING ? ": not within this run" : ": no value in this run")));
        }
        measured().forEach((output, log) -> rows.add(List.of(output, figure(replay.nmse(result, output)),
                "", "NMSE against the log")));
        if (rows.isEmpty()) {
            for (Port port : result.ports().stream().filter(each -> scenario.variable(each).isOutput()).toList()) {
                double[] values = result.aligned(port.toString());
                rows.add(List.of(scenario.label(port), Numbers.rounded(values[values.length - 1], 6),
                        scenario.unit(port).toString(), "at the end: " + scenario.variable(port).description()));
            }
        }
        return rows;
    }

    @Override
    public void write(ResultFiles files) {
        var page = new Report("Run of " + scenario.name()).paragraph(scenario.description())
                .paragraph(summary() + ".");
        remarks().addTo(page);
        page.heading("Results").table(HEADINGS, figures());
        events.addTo(page);
        new RunCharts(result, replay == null ? result.readings() : replay.readings()).charts(measured())
                .forEach(page::chart);
        page.heading("Wiring").diagram(wiring());
        parameters(page);

        double length = scenario.timeUnit().factor();
        List<String> headings = new ArrayList<>(List.of(CsvFiles.heading("time", scenario.timeUnit().toString())));
        List<double[]> columns = new ArrayList<>();
        columns.add(Arrays.stream(result.times()).map(time -> time / length).toArray());
        for (Port port : result.ports()) {
            headings.add(CsvFiles.heading(scenario.label(port), scenario.unit(port).toString()));
            columns.add(result.aligned(port.toString()));
        }
        CsvFiles.writeColumns(files.table(), headings, columns);
        events.write(files);
        page.write(files.page());
    }

    private static String figure(double value) {
        return Double.isNaN(value) ? "-" : Numbers.rounded(value, 5);
    }

    private Map<String, Signal> measured() {
        return replay == null ? Map.of() : replay.measured();
    }

    private Diagram wiring() {
        var diagram = new Diagram();
        scenario.instances().forEach(each -> diagram.node(each.name(),
                each.name().equals(each.component().name()) ? "" : each.component().name()));
        scenario.paths().forEach(wire -> diagram.edge(wire.from().instance(), wire.to().instance(),
                wire.from().variable() + (wire.from().variable().equals(wire.to().variable()) ? ""
                        : " \u2192 " + wire.to().variable())));
        for (Scenario.Drive drive : scenario.drives()) {
            // The brackets keep a source apart from any instance.
            String source = "(" + drive.source() + ")";
            diagram.node(source, "").edge(source, drive.to().instance(), drive.to().variable()
                    + (drive.signal().mode() == Signal.Mode.LINEAR ? ", interpolated" : ""));
        }
        scenario.sensors().stream().filter(link -> link instanceof SensorLink.Logged).forEach(link -> diagram
                .node("(" + link.source() + ")", "")
                .edge("(" + link.source() + ")", link.to().instance(), link.to().variable()));
        return diagram;
    }

    /** An instance of a component that was listed before shows only where it differs. */
    private void parameters(Report page) {
        page.heading("Parameters").paragraph("Printed values stand in a publication, derived ones follow from others, "
                + "calibrated ones were adjusted to a figure or to data, and chosen ones were picked.");
        for (Instance instance : scenario.instances()) {
            Instance first = scenario.instances().stream().filter(each -> each.original() == instance.original())
                    .findFirst().orElseThrow();
            List<List<String>> rows = new ArrayList<>(values(instance));
            page.subheading(instance.name().equals(instance.component().name()) ? instance.name()
                    : instance.name() + ": " + instance.component().name());
            if (first == instance) {
                page.paragraph(instance.component().description());
            } else {
                rows.removeAll(values(first));
                page.paragraph("As " + first.name() + (rows.isEmpty() ? "." : ", but for:"));
            }
            if (!rows.isEmpty()) {
                page.table(List.of("Name", "Value", "Unit", "Provenance", "Meaning"), rows);
            }
        }
    }

    private List<List<String>> values(Instance instance) {
        return instance.component().variables().stream().filter(Variable::isSettable)
                .filter(variable -> scenario.sourceOf(new Port(instance.name(), variable.name())).isEmpty())
                .map(variable -> {
                    String value = ParameterSet.text(variable);
                    return List.of(variable.name(), value.length() > 10 ? Numbers.rounded(variable.start(), 8) : value,
                            value.contains(" ") ? "" : variable.unit().toString(), variable.origin(),
                            variable.description());
                }).toList();
    }
}
