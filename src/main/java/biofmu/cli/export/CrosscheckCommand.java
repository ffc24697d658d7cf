package biofmu.cli.export;

import biofmu.InputException;
import biofmu.cli.loading.Scenarios;
import biofmu.cli.options.StrictOption;
import biofmu.export.CrossCheckTree;
import biofmu.export.Exporter;
import biofmu.export.FmiVersion;
import biofmu.export.Platform;
import biofmu.internal.OutputFiles;
import biofmu.library.Catalogue;
import biofmu.scenario.ReferenceCase;
import biofmu.scenario.ReferenceFiles;
import biofmu.scenario.Scenario;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(name = "crosscheck",
        description = "Write the folder tree of the FMI cross-check: FMUs with their inputs, references and options.")
final class CrosscheckCommand implements Runnable {
    @Spec
    private CommandSpec spec;

    @Parameters(paramLabel = "NAME|SCENARIO", description = Scenarios.HELP + " A scenario must hold one component. "
            + "The whole catalogue if there is none.")
    private List<String> names = new ArrayList<>();

    @Option(names = "--out", paramLabel = "DIR", defaultValue = "target/fmi-cross-check",
            description = "Folder for the tree (default: ${DEFAULT-VALUE}).")
    private Path folder;

    @Option(names = "--fmi", paramLabel = "2|3", split = ",", description = "The versions of FMI (default: both).")
    private List<String> fmiNames;

    @Option(names = "--platform", paramLabel = "NAME", split = ",",
            description = "The binaries to build, as for export.")
    private List<String> platformNames;

    @Mixin
    private CompilerSetup compiler;

    @Mixin
    private StrictOption strict;

    @Override
    public void run() {
        List<FmiVersion> versions = fmiNames == null ? List.of(FmiVersion.values())
                : fmiNames.stream().map(FmiVersion::named).distinct().toList();
        List<Platform> platforms = platformNames == null ? null : platformNames.stream().map(Platform::named).toList();
        List<String> wanted = (names.isEmpty() ? Catalogue.names() : names).stream().distinct().toList();
        List<Scenario> scenarios = wanted.stream().map(CrosscheckCommand::loneComponent).toList();
        strict.check();
        OutputFiles.refuseClashes(scenarios.stream().map(each -> each.instances().get(0).component().name()).toList());
        List<CrossCheckTree> models = IntStream.range(0, wanted.size())
                .mapToObj(i -> new CrossCheckTree(reference(wanted.get(i), scenarios.get(i)))).toList();
        OutputFiles.prepareFolder(folder);

        PrintWriter err = spec.commandLine().getErr();
        compiler.prepare(err);
        for (FmiVersion version : versions) {
            var exporter = (platforms == null ? new Exporter() : new Exporter(platforms)).fmi(version)
                    .onWarning(text -> err.println("biofmu: warning: " + text));
            exporter.shortfall().ifPresent(text -> err.println("biofmu: warning: " + text));
            models.parallelStream().forEach(model -> {
                model.add(exporter, version, folder);
                err.println("Built " + model.name() + " for FMI " + version + ".");
            });
        }
        OutputFiles.together(() -> models.forEach(model -> model.write(folder)));
        models.forEach(model -> model.dropEarlierInputs(folder));
        spec.commandLine().getOut().println(folder.resolve("fmus"));
    }

    private static Scenario loneComponent(String name) {
        Scenario scenario = Scenarios.load(name);
        int count = scenario.wired().instances().size();
        if (count > 1 || !scenario.wired().connections().isEmpty()) {
            throw new InputException(name + " is a wired system, and the cross-check runs each FMU alone; "
                    + "'biofmu export' and 'biofmu reference' give its SSP package and its reference");
        }
        return scenario;
    }

    private static ReferenceFiles reference(String name, Scenario scenario) {
        try {
            return Scenarios.isFile(name) ? ReferenceFiles.of(scenario)
                    : ReferenceCase.run(scenario.instances().get(0).component());
        } catch (InputException e) {
            throw new InputException(name + " gives no reference result: " + e.getMessage(), e);
        }
    }
}
