package biofmu.export.modelica;

import biofmu.internal.OutputFiles;
import biofmu.model.Component;
import biofmu.scenario.Scenario;
import java.nio.file.Path;
import java.util.List;

/** Writes Modelica files that need no library. It needs no C compiler, and refuses what has a kernel. */
public final class ModelicaExporter {
    public ModelicaExporter() {
        // Nothing to choose.
    }

    /** Writes {@code <folder>/<name>.mo}, with one block. */
    public Path export(Component component, Path folder) {
        return write(folder, component.name(), Modelica.block(component));
    }

    /**
     * Writes a package with the model {@code System}, in a file named as that package. {@link #differences}
     * tells where its numbers are not the scenario's.
     */
    public Path export(Scenario scenario, Path folder) {
        return write(folder, Modelica.packageName(scenario), Modelica.system(scenario));
    }

    /** Where the scenario's package cannot give the scenario's numbers; mostly empty. */
    public List<String> differences(Scenario scenario) {
        return Modelica.differences(scenario);
    }

    /** Where the component's block may not give its FMU's numbers; mostly empty. */
    public List<String> differences(Component component) {
        return Modelica.differences(component);
    }

    private static Path write(Path folder, String name, String text) {
        Path file = OutputFiles.prepareFolder(folder).resolve(name + ".mo");
        OutputFiles.write(file, text);
        return file;
    }
}
