package biofmu.cli;

import biofmu.export.Exporter;
import biofmu.internal.OutputFiles;
import biofmu.library.Catalogue;
import biofmu.model.Component;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(name = "export", description = "Write components as FMUs, and scenarios as SSP packages.")
final class ExportCommand implements Runnable {
    @Spec
    private CommandSpec spec;

    @Parameters(paramLabel = "NAME", description = Components.HELP + " The whole catalogue if there is none.")
    private List<String> names = new ArrayList<>();

    @Option(names = "--out", paramLabel = "DIR", defaultValue = "target/fmu",
            description = "Folder for the results (default: ${DEFAULT-VALUE}).")
    private Path folder;

    @Override
    public void run() {
        List<Component> components = (names.isEmpty() ? Catalogue.names() : names).stream().distinct()
                .map(Components::load).toList();
        OutputFiles.prepareFolder(folder);
        var exporter = new Exporter();
        exporter.shortfall().ifPresent(text -> spec.commandLine().getErr().println("biofmu: warning: " + text));
        var done = new AtomicInteger();
        components.parallelStream().forEach(component -> {
            Path file = exporter.export(component, folder);
            spec.commandLine().getOut().println("[" + done.incrementAndGet() + "/" + components.size() + "] " + file);
        });
    }
}
