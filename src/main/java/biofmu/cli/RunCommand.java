package biofmu.cli;

import biofmu.InputException;
import biofmu.internal.Durations;
import biofmu.internal.OutputFiles;
import biofmu.scenario.Replay;
import biofmu.scenario.RunReport;
import biofmu.scenario.Scenario;
import biofmu.simulation.Simulation;
import biofmu.table.ReadOptions;
import biofmu.table.Table;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.Map;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(name = "run", sortOptions = false, abbreviateSynopsis = true,
        description = "Simulate a scenario or one component, or replay a measured log through a component.")
final class RunCommand implements Runnable {
    @Spec
    private CommandSpec spec;

    @Parameters(paramLabel = "SCENARIO|NAME", description = Scenarios.HELP)
    private String subject;

    @Option(names = "--out", paramLabel = "DIR", description = "Write run.csv and the report run.html here.")
    private Path out;

    @Mixin
    private ParameterOptions parameters;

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
            + "component's inputs of the same name. Its outputs are compared with theirs.")
    private Path log;

    @Option(names = "--map", paramLabel = "NAME=COLUMN[*FACTOR]",
            description = "The column of an input or output, and a factor that converts its unit. Repeatable.")
    private Map<String, String> columns = new LinkedHashMap<>();

    @Mixin
    private ObserverOptions observer;

    @Mixin
    private TableOptions tableOptions;

    @Override
    public void run() {
        if (log == null && !(columns.isEmpty() && tableOptions.options() == ReadOptions.DEFAULT)) {
            throw new InputException("--map and the options for tables need --input LOG");
        }
        if (log != null && Scenarios.isFile(subject)) {
            throw new InputException("--input is for one component; a scenario names its tables under [[inputs]]");
        }
        if (observer.isGiven() && Scenarios.isFile(subject)) {
            throw new InputException("the options for observers and controllers are for one reactor, not a scenario");
        }
        Scenario loaded = Scenarios.isFile(subject) ? parameters.applyTo(Scenarios.load(subject))
                : Scenario.of(observer.apply(Components.load(subject), parameters));
        Replay replay = log == null ? null : new Replay(loaded.instances().get(0).component(),
                Table.read(log, tableOptions.options()), columns);
        Scenario scenario = retimed(replay == null ? loaded : replay.scenario());
        if (out != null) {
            OutputFiles.prepareFolder(out);
        }
        var progress = new Progress(spec.commandLine().getErr());
        var report = new RunReport(scenario.run(Simulation.DEFAULT_TOLERANCE,
                share -> progress.show(() -> (int) (100 * share) + " % of the run")), replay);

        PrintWriter printer = spec.commandLine().getOut();
        printer.println(report.summary());
        var table = new TextTable("Name", "Value", "Unit", "Meaning");
        report.figures().forEach(row -> table.add(row.toArray(String[]::new)));
        table.print(printer);
        report.notes().forEach(note -> printer.println("Note: " + note));
        if (out != null) {
            printer.println("Wrote " + report.write(out) + " and run.csv beside it");
        }
    }

    private Scenario retimed(Scenario scenario) {
        Scenario changed = scenario.withTimes(stop == null ? scenario.stop() : Durations.parse(stop),
                step == null ? scenario.step() : Durations.parse(step));
        changed = record == null ? changed : changed.withRecordInterval(Durations.parse(record));
        return coupling == null ? changed : changed.withCoupling(coupling);
    }
}
