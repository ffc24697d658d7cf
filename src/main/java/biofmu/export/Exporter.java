package biofmu.export;

import biofmu.InputException;
import biofmu.export.c.CSource;
import biofmu.export.c.FmuLayout;
import biofmu.export.c.RuntimeSources;
import biofmu.export.fmi.Archive;
import biofmu.export.fmi.HelpPage;
import biofmu.export.fmi.ModelDescription;
import biofmu.export.ssp.SspPackage;
import biofmu.internal.OutputFiles;
import biofmu.internal.Resources;
import biofmu.model.Component;
import biofmu.scenario.Scenario;
import java.nio.file.Path;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;

/**
 * Writes FMUs for co-simulation and Model Exchange. The same component and compiler give the same bytes. An exporter
 * may be used from several threads.
 */
public final class Exporter {
    private static final String OWN_HEADER = "include/fmi2Functions.h";

    private final Toolchain toolchain;

    /**
     * Builds for {@link Platform#DEFAULT}. It takes zig from BIOFMU_ZIG, from where {@code export --install-compiler}
     * puts it, from the PATH or from Python's ziglang; without zig, see {@link #shortfall}.
     */
    public Exporter() {
        toolchain = new Toolchain(Platform.DEFAULT);
    }

    /** Builds for these platforms, and refuses at once if the compiler at hand cannot. */
    public Exporter(Collection<Platform> platforms) {
        if (platforms.isEmpty()) {
            throw new InputException("choose at least one platform");
        }
        toolchain = new Toolchain(platforms.stream().distinct().sorted().toList());
        if (!toolchain.missing().isEmpty()) {
            throw new InputException(Toolchain.explain("nothing can be built for " + toolchain.missing()));
        }
    }

    /** Which binaries the FMUs will lack on this machine, and why; empty if they get all. */
    public Optional<String> shortfall() {
        return toolchain.shortfall();
    }

    /** Writes {@code <folder>/<name>.fmu}. It compiles nothing if that file is up to date. */
    public Path export(Component component, Path folder) {
        return write(OutputFiles.prepareFolder(folder).resolve(component.name() + ".fmu"), fmu(component, folder));
    }

    /** Writes {@code <folder>/<name>.ssp}, an SSP 1.0 package. Up-to-date FMUs in the folder are not compiled again. */
    public Path export(Scenario scenario, Path folder) {
        return write(OutputFiles.prepareFolder(folder).resolve(scenario.name() + ".ssp"),
                SspPackage.bytes(scenario, component -> fmu(component, folder)));
    }

    private static Path write(Path file, byte[] bytes) {
        OutputFiles.write(file, out -> out.write(bytes));
        return file;
    }

    /** The FMU's bytes, taken from the folder if an up-to-date one lies there. */
    private byte[] fmu(Component component, Path folder) {
        var layout = new FmuLayout(component);
        var source = new CSource(layout);
        String description = ModelDescription.write(layout);
        String guid = ModelDescription.guid(description, source);
        Map<String, String> sources = new LinkedHashMap<>();
        sources.put(component.name() + ".c", source.text(guid));
        sources.putAll(RuntimeSources.includedBy(sources.get(component.name() + ".c")));

        var archive = new Archive();
        archive.add("modelDescription.xml", ModelDescription.withGuid(description, guid));
        archive.add("documentation/index.html", HelpPage.write(layout));
        archive.add("documentation/externalDependencies.txt", Resources.text(Exporter.class, "dependencies.txt"));
        archive.add("documentation/licenses/license.txt",
                Resources.text(Exporter.class, "license-scope.txt") + Resources.text(Exporter.class, "LICENSE"));
        sources.forEach((file, text) -> archive.add("sources/" + file, text));

        sources.put(OWN_HEADER, RuntimeSources.text("fmi2Functions.h"));
        String buildKey = archive.digest(toolchain.identity() + sources.get(OWN_HEADER));
        return Archive.existing(folder.resolve(component.name() + ".fmu"), buildKey).orElseGet(() -> {
            toolchain.build(component.name(), sources).forEach(archive::add);
            return archive.bytes(buildKey);
        });
    }
}
