package biofmu.export.fmi;

import biofmu.export.c.FmuLayout;
import biofmu.export.c.FmuLayout.Entry;
import biofmu.internal.Durations;
import biofmu.internal.Internal;
import biofmu.internal.Markup;
import biofmu.internal.Release;
import biofmu.internal.Resources;
import biofmu.model.Component;
import biofmu.model.EquationListing;
import biofmu.model.Variable;
import biofmu.model.Variable.Role;
import java.util.List;
import java.util.stream.Collectors;

/** The FMU's documentation/index.html. */
@Internal
public final class HelpPage {
    private HelpPage() {
    }

    public static String write(FmuLayout layout, int major) {
        Component component = layout.component();
        var tables = new StringBuilder();
        table(tables, "Inputs", layout.entries(entry -> entry.is(Role.INPUT)));
        table(tables, "Outputs", layout.entries(Entry::isOutput));
        table(tables, "Parameters", layout.entries(entry -> entry.is(Role.PARAMETER)));
        table(tables, "Internal variables",
                layout.entries(entry -> !entry.derivative() && !entry.isOutput() && !entry.variable().isSettable()));
        var equations = new StringBuilder();
        EquationListing.of(component).forEach((heading, lines) -> equations.append("<h3>")
                .append(Markup.escape(heading)).append("</h3>\n").append(lines.stream()
                        .map(line -> "<pre>" + Markup.escape(line) + "</pre>\n").collect(Collectors.joining())));
        return Resources.text(HelpPage.class, "help.html").formatted(component.name(),
                Markup.escape(component.description()), Durations.format(component.stopTime()),
                Durations.format(component.stepSize()), tables, equations, Release.VERSION, major);
    }

    private static void table(StringBuilder out, String heading, List<Entry> entries) {
        if (entries.isEmpty()) {
            return;
        }
        boolean settable = entries.get(0).variable().isSettable();
        out.append("<h2>").append(heading).append("</h2>\n<table>\n");
        row(out, "th", List.of("Name", "Reference", "Unit", "Range", "Meaning", "Default", "Source"), settable);
        for (Entry entry : entries) {
            Variable variable = entry.variable();
            row(out, "td", List.of(variable.name(), String.valueOf(entry.reference()),
                    variable.unit().toString(), variable.range().toString(),
                    variable.description() + (variable.kind().isEmpty() ? "" : " (" + variable.kind() + ")"),
                    settable ? variable.format(variable.start()) : "", variable.origin()), settable);
        }
        out.append("</table>\n");
    }

    private static void row(StringBuilder out, String tag, List<String> cells, boolean withDefault) {
        out.append(cells.stream().limit(withDefault ? 7 : 5)
                .map(cell -> "<" + tag + ">" + Markup.escape(cell) + "</" + tag + ">")
                .collect(Collectors.joining("", "<tr>", "</tr>\n")));
    }
}
