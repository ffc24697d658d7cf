package biofmu.cli.export;

import biofmu.InputException;
import biofmu.cli.loading.Components;
import biofmu.cli.loading.Scenarios;
import biofmu.cli.options.DerivationOptions;
import biofmu.cli.options.ParameterOptions;
import biofmu.cli.options.StrictOption;
import biofmu.export.Exporter;
import biofmu.export.FmiVersion;
import biofmu.export.Platform;
import biofmu.internal.OutputFiles;
import biofmu.library.Catalogue;
import biofmu.model.Component;
import biofmu.scenario.Scenario;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Timer;
import java.util.TimerTask;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(name = "export", description = "Write components as FMUs and scenarios as SSP packages, or both as Modelica.")
final class ExportCommand implements Runnable {
    private static final long PROGRESS_MILLISECONDS = 5000;

    @Spec
    private CommandSpec spec;

    @Parameters(paramLabel = "NAME|SCENARIO", description = Scenarios.HELP + " The whole catalogue if there is none.")
    private List<String> names = new ArrayList<>();

    @Option(names = "--out", paramLabel = "DIR",
            description = "Folder for the results (default: target/fmu, target/fmu3 or target/modelica).")
    private Path out;

    @Option(names = "--fmi", paramLabel = "2|3", description = "The version of FMI: 2 (the default), or 3, with which "
            + "a scenario becomes SSP 2.0.")
    private String fmiName;

    @Option(names = "--modelica", description = "Write plain Modelica instead: a block for a component, and a package "
            + "for a scenario. It needs no C compiler.")
    private boolean modelica;

    @Option(names = "--platform", paramLabel = "NAME", split = ",", description = "The binaries to build: linux64, "
            + "win64, darwin64 and aarch64-darwin (the default), linux32, win32, aarch64-linux. Their names in "
            + "FMI 3, such as x86_64-linux, do as well.")
    private List<String> platformNames;

    @Mixin
    private CompilerSetup compiler;

    @Mixin
    private ParameterOptions parameters;

    @Mixin
    private StrictOption strict;

    @Mixin
    private DerivationOptions derivation;

    private volatile int done;

    @Override
    public void run() {
        List<String> wanted = (names.isEmpty() ? Catalogue.names() : names).stream().distinct().toList();
        if (wanted.size() > 1 && !parameters.isEmpty()) {
            throw new InputException("--set and --parameters need one component or scenario, not " + wanted.size());
        }
        if (derivation.isGiven() && (wanted.size() > 1 || Scenarios.isFile(wanted.get(0)))) {
            throw new InputException("--observer, --linearize, --predictive and --name need one component");
        }
        for (String option : List.of("--fmi", "--platform", "--install-compiler")) {
            if (modelica && spec.commandLine().getParseResult().hasMatchedOption(option)) {
                throw new InputException(option + " is for FMUs, and --modelica writes none; leave one of them out");
            }
        }
        FmiVersion fmi = fmiName == null ? FmiVersion.V2 : FmiVersion.named(fmiName);
        List<Platform> platforms = platformNames == null ? null : platformNames.stream().map(Platform::named).toList();
        List<Component> components = wanted.stream().filter(name -> !Scenarios.isFile(name))
                .map(name -> derivation.apply(Components.load(name), parameters)).toList();
        List<Scenario> scenarios = wanted.stream().filter(Scenarios::isFile)
                .map(file -> parameters.applyTo(Scenarios.load(file))).toList();
        if (modelica) {
            var files = new ModelicaFiles(components, scenarios, names.isEmpty());
            strict.check(files.warn(spec.commandLine().getErr()));
            files.write(folder("modelica"), spec.commandLine().getOut());
        } else {
            strict.check();
            writeFmus(components, scenarios, fmi, platforms);
        }
    }

    private Path folder(String usual) {
        return out != null ? out : Path.of("target", usual);
    }

    private void writeFmus(List<Component> components, List<Scenario> scenarios, FmiVersion fmi,
            List<Platform> platforms) {
        Path folder = folder(fmi == FmiVersion.V2 ? "fmu" : "fmu3");
        int total = components.size() + scenarios.size();
        OutputFiles.refuseClashes(Stream.concat(components.stream().map(each -> each.name() + ".fmu"),
                scenarios.stream().map(each -> each.name() + ".ssp")).toList());
        OutputFiles.prepareFolder(folder);

        compiler.prepare(spec.commandLine().getErr());
        var exporter = (platforms == null ? new Exporter() : new Exporter(platforms)).fmi(fmi)
                .onWarning(text -> spec.commandLine().getErr().println("biofmu: warning: " + text));
        exporter.shortfall().ifPresent(text -> spec.commandLine().getErr().println("biofmu: warning: " + text));
        spec.commandLine().getErr().println("Exporting to " + folder + ".");
        Timer timer = showProgress(total);
        try {
            components.parallelStream().forEach(each -> report(exporter.export(each, folder), total));
            scenarios.parallelStream().forEach(each -> report(exporter.export(each, folder), total, each, fmi));
        } finally {
            timer.cancel();
        }
    }

    /** A large model keeps the C compiler busy for a while, and that says nothing. */
    private Timer showProgress(int total) {
        var timer = new Timer(true);
        long begun = System.nanoTime();
        timer.schedule(new TimerTask() {
            private int seen;

            @Override
            public void run() {
                if (seen == done) {
                    spec.commandLine().getErr().println("Still compiling after " + (System.nanoTime() - begun)
                            / 1_000_000_000 + " s; " + done + " of " + total + " done.");
                }
                seen = done;
            }
        }, PROGRESS_MILLISECONDS, PROGRESS_MILLISECONDS);
        return timer;
    }

    /**
     * OMSimulator ignores a package's own stop time, and its default tolerance leaves errors of 1e-4. It is known to
     * run only those of FMI 2.
     */
    private synchronized void report(Path file, int total, Scenario scenario, FmiVersion fmi) {
        report(file, total);
        if (fmi != FmiVersion.V2) {
            return;
        }
        String stop = BigDecimal.valueOf(scenario.steps() * scenario.step()).stripTrailingZeros().toPlainString();
        spec.commandLine().getOut().println("  Run it with: OMSimulator " + ShellWords.of(file) + " --stopTime=" + stop
                + " --tolerance=1e-8");
    }

    private synchronized void report(Path file, int total) {
        done++;
        spec.commandLine().getOut().println("[" + done + "/" + total + "] " + file);
    }
}
