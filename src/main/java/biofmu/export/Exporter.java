package biofmu.export;

import biofmu.InputException;
import biofmu.export.c.CSource;
import biofmu.export.c.FmuLayout;
import biofmu.export.c.RuntimeSources;
import biofmu.export.fmi.Archive;
import biofmu.export.fmi.HelpPage;
import biofmu.export.fmi.ModelDescription;
import biofmu.export.fmi.ReferenceResult;
import biofmu.export.ssp.SspPackage;
import biofmu.internal.OutputFiles;
import biofmu.internal.Resources;
import biofmu.model.Component;
import biofmu.scenario.Scenario;
import java.nio.file.Path;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Consumer;

/**
 * Writes FMUs for co-simulation and Model Exchange, of FMI 2.0 unless {@link #fmi} says otherwise. The same component
 * and compiler give the same bytes. An exporter may be used from several threads.
 */
public final class Exporter {
    private final Toolchain toolchain;
    private final boolean needsAllPlatforms;
    private final Consumer<String> warnings;

    /**
     * Builds for {@link Platform#DEFAULT}. It takes zig from BIOFMU_ZIG, from where {@code export --install-compiler}
     * puts it, from the PATH or from Python's ziglang; without zig, see {@link #shortfall}.
     */
    public Exporter() {
        this(Toolchain.find(Platform.DEFAULT), false, Exporter::log);
    }

    /** Builds for these platforms, and refuses at once if the compiler at hand cannot. */
    public Exporter(Collection<Platform> platforms) {
        this(Toolchain.find(platforms.stream().distinct().sorted().toList()), true, Exporter::log);
        if (platforms.isEmpty()) {
            throw new InputException("choose at least one platform");
        }
    }

    private Exporter(Toolchain toolchain, boolean needsAllPlatforms, Consumer<String> warnings) {
        this.toolchain = toolchain;
        this.needsAllPlatforms = needsAllPlatforms;
        this.warnings = warnings;
        if (needsAllPlatforms && !toolchain.missing().isEmpty()) {
            throw new InputException(Toolchain.explain("nothing can be built for " + toolchain.missing()));
        }
    }

    /** An exporter for the same platforms and this version. Its files have the same names as the other's. */
    public Exporter fmi(FmiVersion version) {
        return new Exporter(toolchain.with(Objects.requireNonNull(version, "version")), needsAllPlatforms, warnings);
    }

    /** An exporter that tells this listener, and not Java's system logger, of an FMU without its reference result. */
    public Exporter onWarning(Consumer<String> listener) {
        return new Exporter(toolchain, needsAllPlatforms, Objects.requireNonNull(listener, "listener"));
    }

    /** Which binaries the FMUs will lack on this machine, and why; empty if they get all. */
    public Optional<String> shortfall() {
        return toolchain.shortfall();
    }

    /** Writes {@code <folder>/<name>.fmu}. It compiles nothing if that file is up to date. */
    public Path export(Component component, Path folder) {
        return write(OutputFiles.prepareFolder(folder).resolve(component.name() + ".fmu"), fmu(component, folder));
    }

    /**
     * Writes {@code <folder>/<name>.ssp}: SSP 1.0 for FMI 2.0, and SSP 2.0 for FMI 3.0. Up-to-date FMUs in the folder
     * are not compiled again.
     */
    public Path export(Scenario scenario, Path folder) {
        return write(OutputFiles.prepareFolder(folder).resolve(scenario.name() + ".ssp"),
                SspPackage.bytes(scenario, toolchain.fmi().major(), component -> fmu(component, folder)));
    }

    private static void log(String warning) {
        System.getLogger(Exporter.class.getName()).log(System.Logger.Level.WARNING, warning);
    }

    private static Path write(Path file, byte[] bytes) {
        OutputFiles.write(file, out -> out.write(bytes));
        return file;
    }

    /** The FMU's bytes, taken from the folder if an up-to-date one lies there. */
    byte[] fmu(Component component, Path folder) {
        int major = toolchain.fmi().major();
        var layout = new FmuLayout(component);
        var source = new CSource(layout, major);
        var description = ModelDescription.of(layout, major);
        String guid = description.guid(source);
        Map<String, String> sources = new LinkedHashMap<>();
        sources.put(component.name() + ".c", source.text(guid));
        sources.putAll(RuntimeSources.includedBy(sources.get(component.name() + ".c")));

        var archive = new Archive();
        archive.add("modelDescription.xml", description.text(guid));
        description.companions().forEach(archive::add);
        archive.add("documentation/index.html", HelpPage.write(layout, major));
        archive.add("documentation/externalDependencies.txt", dependencies());
        archive.add("documentation/licenses/license.txt",
                Resources.text(Exporter.class, "license-scope.txt") + Resources.text(Exporter.class, "LICENSE"));
        sources.forEach((file, text) -> archive.add("sources/" + file, text));

        String header = "fmi" + major + "Functions.h";
        sources.put("include/" + header, RuntimeSources.text(header));
        boolean withReference = toolchain.fmi() == FmiVersion.V3;
        String buildKey = archive.digest(toolchain.identity() + sources.get("include/" + header)
                + (withReference ? ReferenceResult.identity(component) : ""));
        byte[] bytes = Archive.existing(folder.resolve(component.name() + ".fmu"), buildKey).orElseGet(() -> {
            toolchain.build(component.name(), sources).forEach(archive::add);
            if (withReference) {
                ReferenceResult.addTo(archive, component);
            }
            return archive.bytes(buildKey);
        });
        if (withReference) {
            ReferenceResult.absence(bytes).ifPresent(warnings);
        }
        return bytes;
    }

    private String dependencies() {
        return Resources.text(Exporter.class, "dependencies.txt").formatted(
                folders(", ", Platform.LINUX64, Platform.LINUX32, Platform.AARCH64_LINUX),
                folders(", ", Platform.WIN64, Platform.WIN32),
                folders(", ", Platform.DARWIN64, Platform.AARCH64_DARWIN),
                folders(" and ", Platform.LINUX32, Platform.WIN32));
    }

    private String folders(String separator, Platform... platforms) {
        return String.join(separator, Platform.folders(List.of(platforms), toolchain.fmi()));
    }
}
