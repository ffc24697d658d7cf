package biofmu.cli;

import biofmu.InputException;
import biofmu.export.Exporter;
import biofmu.internal.OutputFiles;
import biofmu.library.Catalogue;
import biofmu.model.Component;
import biofmu.scenario.Scenario;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(name = "export", description = "Write components as FMUs, and scenarios as SSP packages.")
final class ExportCommand implements Runnable {
    @Spec
    private CommandSpec spec;

    @Parameters(paramLabel = "NAME|SCENARIO", description = Scenarios.HELP + " The whole catalogue if there is none.")
    private List<String> names = new ArrayList<>();

    @Option(names = "--out", paramLabel = "DIR", defaultValue = "target/fmu",
            description = "Folder for the results (default: ${DEFAULT-VALUE}).")
    private Path folder;

    @Mixin
    private ParameterOptions parameters;

    @Mixin
    private ObserverOptions observer;

    private int done;

    @Override
    public void run() {
        List<String> wanted = (names.isEmpty() ? Catalogue.names() : names).stream().distinct().toList();
        if (wanted.size() > 1 && !parameters.isEmpty()) {
            throw new InputException("--set and --parameters need one component or scenario, not " + wanted.size());
        }
        if (observer.isGiven() && (wanted.size() > 1 || Scenarios.isFile(wanted.get(0)))) {
            throw new InputException("--observer, --linearize and --name need one component");
        }
        List<Component> components = wanted.stream().filter(name -> !Scenarios.isFile(name))
                .map(name -> observer.apply(Components.load(name), parameters)).toList();
        List<Scenario> scenarios = wanted.stream().filter(Scenarios::isFile)
                .map(file -> parameters.applyTo(Scenarios.load(file))).toList();
        OutputFiles.refuseClashes(Stream.concat(components.stream().map(each -> each.name() + ".fmu"),
                scenarios.stream().map(each -> each.name() + ".ssp")).toList());
        OutputFiles.prepareFolder(folder);

        var exporter = new Exporter();
        exporter.shortfall().ifPresent(text -> spec.commandLine().getErr().println("biofmu: warning: " + text));
        spec.commandLine().getErr().println("Exporting to " + folder + ". The compiler's first run on a machine takes "
                + "minutes more.");
        components.parallelStream().forEach(each -> report(exporter.export(each, folder), wanted.size()));
        scenarios.parallelStream().forEach(each -> report(exporter.export(each, folder), wanted.size()));
    }

    private synchronized void report(Path file, int total) {
        done++;
        spec.commandLine().getOut().println("[" + done + "/" + total + "] " + file);
    }
}
