package biofmu.export;

import biofmu.InputException;
import biofmu.export.fmi.Archive;
import biofmu.export.fmi.ReferenceResult;
import biofmu.internal.Internal;
import biofmu.internal.OutputFiles;
import biofmu.internal.Release;
import biofmu.model.Component;
import biofmu.scenario.ReferenceFiles;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** One model's files in the folder tree of the FMI cross-check rules, version 4.1. */
@Internal
public final class CrossCheckTree {
    private static final int MAX_CSV_BYTES = 1_000_000;
    private static final String BINARIES = "binaries/";
    private static final String SOURCES_ONLY = "c-code";
    /** At the tolerance of co-simulation, CVODE misses a Kalman filter's innovations by up to 2e-4. */
    private static final double EXCHANGE_TOLERANCE = 1e-10;
    private static final List<String> INTERFACES = List.of("cs", "me");

    private final Component component;
    private final String exchangeOptions;
    private final Map<String, String> texts = new LinkedHashMap<>();
    /** By version and platform. */
    private final Map<List<String>, byte[]> fmus = new LinkedHashMap<>();

    /** The reference must be that of one component, whose FMUs get the scenario's values as their defaults. */
    public CrossCheckTree(ReferenceFiles reference) {
        component = reference.scenario().instances().get(0).component();
        exchangeOptions = reference.options(EXCHANGE_TOLERANCE);
        reference.texts().forEach((ending, text) -> {
            if (text.length() > MAX_CSV_BYTES) {
                throw new InputException(component.name() + ending + " would have " + text.length() + " bytes, and "
                        + "the cross-check rules allow " + MAX_CSV_BYTES + "; shorten the run or lengthen its step");
            }
            texts.put(component.name() + ending, text);
        });
        texts.put("README.txt", component.name() + ", exported by BioFMU " + Release.VERSION + "\n\n"
                + component.description() + "\n\n" + ReferenceResult.instructions(reference));
    }

    public String name() {
        return component.name();
    }

    /** Builds the FMU once, and keeps a copy for each platform with that one's binary alone. */
    public void add(Exporter exporter, FmiVersion version, Path folder) {
        Map<String, byte[]> entries = Archive.read(exporter.fmu(component, folder));
        Stream<String> built = entries.keySet().stream().filter(path -> path.startsWith(BINARIES))
                .map(path -> path.split("/")[1]).distinct();
        Stream.concat(built, Stream.of(SOURCES_ONLY)).forEach(platform -> {
            var archive = new Archive();
            entries.forEach((path, content) -> {
                if (!path.startsWith(BINARIES) || path.startsWith(BINARIES + platform + "/")) {
                    archive.add(path, content);
                }
            });
            fmus.put(List.of(version.toString(), platform), archive.bytes(""));
        });
    }

    public void write(Path folder) {
        fmus.forEach((place, fmu) -> INTERFACES.forEach(type -> {
            Path model = modelFolder(folder, place, type);
            Map<String, String> own = new LinkedHashMap<>(texts);
            if ("me".equals(type)) {
                own.put(name() + ReferenceFiles.OPTIONS, exchangeOptions);
            }
            OutputFiles.write(model.resolve(name() + ".fmu"), out -> out.write(fmu));
            own.forEach((file, text) -> OutputFiles.write(model.resolve(file), text));
        }));
    }

    /** Where this run has no inputs, an importer would feed it those of a run that was written there before. */
    public void dropEarlierInputs(Path folder) {
        String inputs = name() + ReferenceFiles.INPUTS;
        if (!texts.containsKey(inputs)) {
            fmus.keySet().stream().flatMap(place -> INTERFACES.stream().map(type -> modelFolder(folder, place, type)))
                    .forEach(model -> model.resolve(inputs).toFile().delete());
        }
    }

    private Path modelFolder(Path top, List<String> place, String type) {
        return top.resolve(Path.of("fmus", place.get(0), type, place.get(1), "BioFMU", Release.VERSION, name()));
    }
}
