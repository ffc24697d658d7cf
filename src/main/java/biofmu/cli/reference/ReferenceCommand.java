package biofmu.cli.reference;

import biofmu.InputException;
import biofmu.cli.loading.Scenarios;
import biofmu.cli.options.StrictOption;
import biofmu.internal.OutputFiles;
import biofmu.scenario.ReferenceFiles;
import biofmu.scenario.Scenario;
import java.nio.file.Path;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(name = "reference",
        description = "Write reference trajectories from the JVM engine, as files of the FMI cross-check.")
final class ReferenceCommand implements Runnable {
    @Spec
    private CommandSpec spec;

    @Parameters(paramLabel = "SCENARIO|NAME", arity = "1..*", description = Scenarios.HELP)
    private List<String> names;

    @Option(names = "--out", paramLabel = "DIR", required = true, description = "Folder for the results.")
    private Path folder;

    @Option(names = "--coupling", paramLabel = "sequential|parallel",
            description = "Step as another master does, not as the scenario says.")
    private Scenario.Coupling coupling;

    @Option(names = "--intervals", paramLabel = "N", defaultValue = "200",
            description = "Record at most this many rows after the first (default: ${DEFAULT-VALUE}).")
    private int intervals;

    @Mixin
    private StrictOption strict;

    @Override
    public void run() {
        if (intervals < 1) {
            throw new InputException("--intervals must be at least 1, not " + intervals);
        }
        List<Scenario> scenarios = names.stream().distinct().map(Scenarios::load)
                .map(scenario -> coupling == null ? scenario : scenario.withCoupling(coupling)).toList();
        strict.check();
        OutputFiles.refuseClashes(scenarios.stream().map(scenario -> scenario.name() + "_ref.csv").toList());
        OutputFiles.prepareFolder(folder);
        OutputFiles.together(() -> scenarios.forEach(
                each -> spec.commandLine().getOut().println(ReferenceFiles.of(each, intervals).write(folder))));
    }
}
