package biofmu.export.modelica;

import biofmu.InputException;
import biofmu.export.fmi.ModelDescription;
import biofmu.export.modelica.Diagram.Line;
import biofmu.export.modelica.Diagram.Pin;
import biofmu.model.Component;
import biofmu.model.Variable;
import biofmu.model.Variable.Role;
import biofmu.scenario.Instance;
import biofmu.scenario.Master;
import biofmu.scenario.Port;
import biofmu.scenario.Scenario;
import biofmu.scenario.Scenario.Connection;
import biofmu.scenario.Signal;
import java.text.Normalizer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Writes a scenario as a package: the model {@code System}, its blocks, and the sources and holds between them. */
final class SystemWriter {
    private static final int ROWS_PER_LINE = 4;

    /** A component of the system. {@code comment} is plain text. */
    private record Part(String type, String name, List<String> modifiers, String comment) {
    }

    /** Both ends as Modelica names them. */
    private record Link(String from, String to, Line line) {
    }

    private final Scenario scenario;
    /** The names of classes and of the system's components, which would hide classes. */
    private final Set<String> taken = new HashSet<>(Set.of("System"));
    private final Feeders feeders = new Feeders(this::unused);
    /** The class of each block's text, since two files may give their components one name. */
    private final Map<String, String> types = new HashMap<>();
    private final List<String> blocks = new ArrayList<>();
    private final Map<String, List<String>> columns = new LinkedHashMap<>();
    private final List<Part> parts = new ArrayList<>();
    private final List<Link> links = new ArrayList<>();
    private final List<String> constants = new ArrayList<>();
    private final String step;
    private Master start;

    SystemWriter(Scenario given) {
        InputException.throwIfAny(given.name(), given.instances().stream().flatMap(SystemWriter::objection).toList());
        scenario = given.wired();
        scenario.instances().forEach(each -> taken.add(each.name()));
        step = unused("step");
        scenario.instances().forEach(this::add);
    }

    private static Stream<String> objection(Instance instance) {
        try {
            new BlockText(instance.original()).text();
            return Stream.empty();
        } catch (Inexpressible e) {
            return Stream.of(instance.name() + " (" + instance.original() + ") cannot be written as Modelica: "
                    + e.getMessage() + "; use the scenario's SSP package");
        }
    }

    /** Tools want a package in a file of its name, so that name is a plain identifier. */
    static String packageName(Scenario scenario) {
        String plain = Normalizer.normalize(scenario.name(), Normalizer.Form.NFD).replaceAll("\\p{M}", "")
                .replaceAll("[^A-Za-z0-9_]+", "_");
        return plain.matches("[A-Za-z].*") && !Syntax.isReserved(plain) ? plain : "Scenario_" + plain;
    }

    static List<String> differences(Scenario given) {
        Scenario scenario = given.wired();
        return Stream.concat(
                scenario.connections().stream().flatMap(wire -> new Passage(scenario, wire).differences().stream()),
                scenario.instances().stream().filter(each -> driftsFromSteps(scenario, each)).map(each -> each.name()
                        + ": rounding may put its samples just before or after the steps, so that a value passes one "
                        + "step off. A step of whole seconds, or one equal to its samplePeriod, is safe")).toList();
    }

    /** The engine allows for rounding between k x samplePeriod and n x step, and Modelica does not. */
    private static boolean driftsFromSteps(Scenario scenario, Instance instance) {
        if (!instance.component().isSampled() || scenario.drives().isEmpty() && scenario.connections().isEmpty()) {
            return false;
        }
        double period = instance.component().variable(Component.SAMPLE_PERIOD).start();
        return period != scenario.step() && (period * 1024 % 1 != 0 || scenario.step() * 1024 % 1 != 0);
    }

    String text() {
        String name = packageName(scenario);
        String classes = Stream.of(List.of(system()), blocks, feeders.classes()).flatMap(List::stream)
                .map(SystemWriter::indented).collect(Collectors.joining("\n"));
        return Syntax.wrapped(0, "package " + name + Syntax.description(scenario.description().replace('\n', ' ')))
                + "\n" + classes + "end " + name + ";\n";
    }

    private void add(Instance instance) {
        columns.put(instance.name(), new ArrayList<>());
        for (Variable input : instance.component().variables(Role.INPUT)) {
            var port = new Port(instance.name(), input.name());
            scenario.drives().stream().filter(each -> each.to().equals(port)).forEach(this::drive);
            scenario.connections().stream().filter(each -> each.to().equals(port)).forEach(this::connect);
            if (scenario.sourceOf(port).isEmpty()) {
                constants.add(reference(port) + " = " + literal(input, input.start())
                        + Syntax.description(input.origin()) + ";");
            }
        }
        List<String> modifiers = instance.changed().stream().map(instance.component()::variable)
                .filter(each -> each.role() == Role.PARAMETER)
                .map(each -> Syntax.name(each.name()) + "=" + literal(each, each.start())
                        + Syntax.description(each.origin())).toList();
        parts.add(new Part(type(instance.original()), instance.name(), modifiers, ""));
    }

    private String type(Component component) {
        return types.computeIfAbsent(Modelica.block(component), text -> {
            String name = unused(component.name());
            blocks.add(name.equals(component.name()) ? text : Modelica.block(component.named(name)));
            return Syntax.name(name);
        });
    }

    private void drive(Scenario.Drive drive) {
        List<double[]> rows = Feeders.rows(scenario, drive);
        var table = new StringBuilder("table=[");
        for (int i = 0; i < rows.size(); i++) {
            table.append(i == 0 ? "" : i % ROWS_PER_LINE == 0 ? ";\n      " : "; ")
                    .append(Syntax.number(rows.get(i)[0])).append(", ").append(Syntax.number(rows.get(i)[1]));
        }
        List<String> modifiers = new ArrayList<>(List.of(table + "]"));
        if (drive.signal().mode() == Signal.Mode.LINEAR) {
            modifiers.add(0, "linear=true");
        }
        feed(drive.to(), feeders.source(scenario.variable(drive.to())), modifiers,
                drive.to() + " follows " + drive.source());
    }

    private void connect(Connection wire) {
        var passage = new Passage(scenario, wire);
        if (passage.kind() == Passage.Kind.DIRECT) {
            links.add(new Link(reference(wire.from()), reference(wire.to()),
                    new Line(pin(wire.from()), pin(wire.to()))));
            return;
        }
        // As a number, since an initial equation would close the loops that the holds are there to open.
        start = start == null ? new Master(scenario) : start;
        Variable input = scenario.variable(wire.to());
        String first = "y_start=" + literal(input, start.reader(wire.to()).getAsDouble());
        String hold = feed(wire.to(), feeders.hold(input, passage.kind()), List.of(first), passage.startReadsInput()
                ? wire.to().instance() + " starts from y_start: keep that equal to the first value of " + wire.from()
                : "");
        links.add(links.size() - 1, new Link(reference(wire.from()), hold + ".u",
                new Line(pin(wire.from()), new Pin(hold, 0))));
    }

    private String feed(Port input, String type, List<String> modifiers, String comment) {
        String name = unused(input.instance() + "_" + input.variable());
        parts.add(new Part(type, name, Stream.concat(Stream.of("step=" + step), modifiers.stream()).toList(),
                comment));
        columns.get(input.instance()).add(name);
        links.add(new Link(name + ".y", reference(input), new Line(new Pin(name, 0), pin(input))));
        return name;
    }

    private String system() {
        var diagram = new Diagram(columns, links.stream().map(Link::line).toList());
        var text = new StringBuilder("model System \"The scenario\"\n");
        differences(scenario).forEach(each -> text.append(Syntax.comment("Differs from the scenario: " + each + ".")));
        if (!feeders.classes().isEmpty()) {
            text.append("  parameter Real " + step + "(unit=\"s\") = " + Syntax.number(scenario.step())
                    + " \"The scenario's step, over which inputs hold\";\n");
        }
        for (Part part : parts) {
            text.append("  " + part.type + " " + Syntax.name(part.name) + modification(part.modifiers)
                    + Syntax.description(part.comment) + "\n    annotation(" + diagram.placement(part.name) + ");\n");
        }
        text.append(constants.isEmpty() && links.isEmpty() ? "" : "equation\n");
        constants.forEach(each -> text.append(Syntax.wrapped(2, each)));
        links.forEach(link -> text.append("  connect(" + link.from + ", " + link.to + ")\n"
                + Syntax.wrapped(4, "annotation(" + diagram.line(link.line) + ");")));
        return text + "  annotation(\n    experiment(StartTime=0, StopTime="
                + Syntax.number(scenario.steps() * scenario.step()) + ", Interval="
                + Syntax.number(scenario.stepsPerRecord() * scenario.step()) + ", Tolerance="
                + Syntax.number(ModelDescription.TOLERANCE) + "),\n    "
                + diagram.extent() + ");\nend System;\n";
    }

    private static String modification(List<String> modifiers) {
        String line = String.join(", ", modifiers);
        return modifiers.isEmpty() ? "" : "(" + (line.length() <= 70 ? line
                : "\n    " + String.join(",\n    ", modifiers)) + ")";
    }

    private Pin pin(Port port) {
        Component component = scenario.instance(port.instance()).component();
        Variable variable = scenario.variable(port);
        List<Variable> side = variable.role() == Role.INPUT ? component.variables(Role.INPUT) : component.outputs();
        return new Pin(port.instance(), Annotations.height(side.indexOf(variable), side.size()));
    }

    private String unused(String wanted) {
        return taken.add(wanted) ? wanted : unused(wanted + "_");
    }

    private static String reference(Port port) {
        return Syntax.name(port.instance()) + "." + Syntax.name(port.variable());
    }

    private static String literal(Variable variable, double value) {
        return variable.type() == Variable.Type.REAL ? Syntax.number(value) : variable.format(value);
    }

    private static String indented(String text) {
        return text.replaceAll("(?md)^(?=.)", "  ");
    }
}
