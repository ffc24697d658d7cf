package biofmu.scenario;

import static biofmu.scenario.ParameterSet.LONE;

import biofmu.InputException;
import biofmu.internal.OutputFiles;
import biofmu.model.Provenance;
import biofmu.scenario.ParameterSet.Origin;
import biofmu.scenario.ParameterSet.Value;
import biofmu.scenario.Section.Entry;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.tomlj.Toml;
import org.tomlj.TomlTable;

/** Reads and writes a parameter set's file. docs/scenarios.md describes the format. */
final class ParameterSetFile {
    private ParameterSetFile() {
    }

    static ParameterSet read(Path file) {
        Section top = Section.open(file);
        if (top.has("stop") && !top.has("values")) {
            throw new InputException(file + ": this is a scenario, not a parameter set");
        }
        top.allow(List.of("format", "component", "components", "provenance", "note", "values"));
        Map<String, String> components = new LinkedHashMap<>();
        top.optional("component", Entry::text).ifPresent(name -> components.put(LONE, name));
        top.entries("components").forEach(entry ->
                entry.read(Entry::text).ifPresent(name -> components.put(entry.key(), name)));
        if (top.has("component") == top.has("components")) {
            top.refuse("a parameter set names either its component, or under [components] those of a scenario");
        }
        Origin usual = origin(top, new Origin(Provenance.CHOSEN, "from " + file.getFileName()));
        List<Value> values = new ArrayList<>();
        top.required("values", Entry::section).ifPresent(section -> section.entries().forEach(entry -> {
            if (top.has("component")) {
                entry.read(each -> values.add(value(LONE, each, usual)));
            } else if (components.containsKey(entry.key())) {
                section.entries(entry.key())
                        .forEach(inner -> inner.read(each -> values.add(value(entry.key(), each, usual))));
            } else {
                entry.refuse("write instance.name without quotes, for an instance under [components], not '"
                        + entry.key() + "'");
            }
        }));
        top.finish();
        return new ParameterSet(file.toString(), components, values);
    }

    private static Value value(String instance, Entry entry, Origin usual) {
        String place = "line " + entry.line() + ": ";
        if (!(entry.value() instanceof TomlTable)) {
            return new Value(instance, entry.key(), entry.word(), usual, place);
        }
        Section own = entry.section().allow(List.of("value", "provenance", "note"));
        return new Value(instance, entry.key(), own.required("value", Entry::word).orElse(""), origin(own, usual),
                place);
    }

    private static Origin origin(Section section, Origin usual) {
        return new Origin(section.optional("provenance", entry -> entry.choice(Provenance.class))
                .orElse(usual.provenance()), section.optional("note", Entry::text).orElse(usual.note()));
    }

    static void write(Path file, Map<String, String> components, List<Value> values) {
        List<String> lines = new ArrayList<>(List.of("format = " + Section.FORMAT));
        if (components.containsKey(LONE)) {
            lines.add("component = " + quote(components.get(LONE)));
        }
        Origin usual = values.isEmpty() ? new Origin(Provenance.CHOSEN, "") : values.get(values.size() - 1).origin();
        lines.add(text(usual, "\n"));
        if (!components.containsKey(LONE)) {
            lines.add("\n[components]");
            components.forEach((instance, component) -> lines.add(instance + " = " + quote(component)));
        }
        lines.add("\n[values]");
        for (Value value : values) {
            String text = value.text().matches("true|false|-?(0|[1-9]\\d*)(\\.\\d+)?(e-?\\d+)?") ? value.text()
                    : quote(value.text());
            lines.add(value.key() + " = " + (value.origin().equals(usual) ? text
                    : "{ value = " + text + ", " + text(value.origin(), ", ") + " }"));
        }
        OutputFiles.write(file, String.join("\n", lines) + "\n");
    }

    private static String text(Origin origin, String separator) {
        return "provenance = " + quote(origin.provenance().name().toLowerCase(Locale.ROOT)) + separator + "note = "
                + quote(origin.note());
    }

    private static String quote(String text) {
        return "\"" + Toml.tomlEscape(text) + "\"";
    }
}
