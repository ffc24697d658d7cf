package biofmu.cli.run;

import biofmu.InputException;
import biofmu.cli.loading.Components;
import biofmu.cli.loading.Scenarios;
import biofmu.cli.options.DerivationOptions;
import biofmu.cli.options.LogOptions;
import biofmu.cli.options.ParameterOptions;
import biofmu.cli.options.StrictOption;
import biofmu.cli.output.Findings;
import biofmu.cli.output.Progress;
import biofmu.cli.output.ReportingCommand;
import biofmu.internal.Durations;
import biofmu.model.Component;
import biofmu.scenario.Pairing;
import biofmu.scenario.Replay;
import biofmu.scenario.Scenario;
import biofmu.simulation.Simulation;
import biofmu.table.Log;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(name = "run", sortOptions = false, abbreviateSynopsis = true,
        description = "Simulate a scenario or one component, or replay a measured log through a component.")
final class RunCommand extends ReportingCommand {
    @Parameters(paramLabel = "SCENARIO|NAME", description = Scenarios.HELP)
    private String subject;

    @Mixin
    private ParameterOptions parameters;

    @Mixin
    private StrictOption strict;

    @Option(names = "--stop", paramLabel = "DURATION", description = "Another stop time, such as '300 h'.")
    private String stop;

    @Option(names = "--step", paramLabel = "DURATION",
            description = "Another communication step. Sampled blocks keep their samplePeriod.")
    private String step;

    @Option(names = "--record", paramLabel = "DURATION", description = "Another interval between recorded rows.")
    private String record;

    @Option(names = "--coupling", paramLabel = "sequential|parallel", description = "Another order of stepping.")
    private Scenario.Coupling coupling;

    @Option(names = "--input", paramLabel = "LOG", description = "A CSV, TSV or xlsx table whose columns drive the "
            + "component's inputs of the same name. Its outputs are compared with theirs. Repeat to join files.")
    private List<Path> logs = new ArrayList<>();

    @Option(names = "--map", paramLabel = LogOptions.MAP_LABEL, description = LogOptions.MAP_HELP)
    private Map<String, String> columns = new LinkedHashMap<>();

    @Mixin
    private DerivationOptions derivation;

    @Mixin
    private LogOptions logOptions;

    @Override
    protected Findings find(Progress progress) {
        if (logs.isEmpty() && (!columns.isEmpty() || logOptions.isGiven())) {
            throw new InputException("--map, --from, --to and the options for tables need --input LOG");
        }
        if (!logs.isEmpty() && Scenarios.isFile(subject)) {
            throw new InputException("--input is for one component; a scenario names its tables under [[inputs]]");
        }
        if (derivation.isGiven() && Scenarios.isFile(subject)) {
            throw new InputException("the options for observers and controllers are for one reactor, not a scenario, "
                    + "which has the keys 'observer' and 'predictive', and tables [[sensors]] for that");
        }
        if (logs.isEmpty() && !derivation.delays().isEmpty()) {
            throw new InputException("--delay needs --input LOG");
        }
        Scenario loaded = Scenarios.isFile(subject) ? parameters.applyTo(Scenarios.load(subject))
                : Scenario.of(derivation.apply(Components.load(subject), parameters));
        strict.check();
        Replay replay = logs.isEmpty() ? null : replay(loaded.instances().get(0).component());
        Scenario scenario = retimed(replay == null ? loaded : replay.scenario());
        return new RunReport(progress.during("running", done -> scenario.run(Simulation.DEFAULT_TOLERANCE, done)),
                replay);
    }

    private Replay replay(Component component) {
        Log log = logOptions.read(logs, Pairing.sought(component, columns), this::spared);
        return new Replay(Pairing.of(component, log, columns, List.of(), parameters.assigned(), List.of())
                .withDelays(derivation.delays()));
    }

    private Scenario retimed(Scenario scenario) {
        Scenario changed = scenario.withTimes(stop == null ? scenario.stop() : Durations.parse(stop),
                step == null ? scenario.step() : Durations.parse(step));
        changed = record == null ? changed : changed.withRecordInterval(Durations.parse(record));
        return coupling == null ? changed : changed.withCoupling(coupling);
    }
}
