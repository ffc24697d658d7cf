package biofmu.cli.export;

import biofmu.InputException;
import biofmu.export.modelica.Modelica;
import biofmu.internal.OutputFiles;
import biofmu.model.Component;
import biofmu.scenario.Scenario;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** What {@code export --modelica} writes. All texts are made first, so that a refusal leaves nothing behind. */
final class ModelicaFiles {
    private record Text(String file, String content) {
    }

    private final List<Text> texts = new ArrayList<>();
    private final List<String> skipped = new ArrayList<>();
    private final List<String> warnings = new ArrayList<>();

    /** With {@code maySkip}, a component that cannot be written is left out, and no error. */
    ModelicaFiles(List<Component> components, List<Scenario> scenarios, boolean maySkip) {
        for (Component component : components) {
            try {
                texts.add(new Text(component.name() + ".mo", Modelica.block(component)));
                Modelica.differences(component).forEach(text -> warnings.add(component.name() + ": " + text));
            } catch (InputException e) {
                if (!maySkip) {
                    throw e;
                }
                skipped.add(e.getMessage());
            }
        }
        for (Scenario scenario : scenarios) {
            texts.add(new Text(Modelica.packageName(scenario) + ".mo", Modelica.system(scenario)));
            Modelica.differences(scenario).forEach(text -> warnings.add(scenario.name() + ": " + text));
        }
        OutputFiles.refuseClashes(texts.stream().map(Text::file).toList());
    }

    /** Prints what is left out and what may give other numbers, and returns the number of warnings. */
    int warn(PrintWriter err) {
        skipped.forEach(text -> err.println("biofmu: skipped: " + text));
        warnings.forEach(text -> err.println("biofmu: warning: " + text));
        return warnings.size();
    }

    void write(Path folder, PrintWriter out) {
        OutputFiles.prepareFolder(folder);
        OutputFiles.together(() -> texts.forEach(text -> OutputFiles.write(folder.resolve(text.file), text.content)));
        for (int i = 0; i < texts.size(); i++) {
            out.println("[" + (i + 1) + "/" + texts.size() + "] " + folder.resolve(texts.get(i).file));
        }
    }
}
