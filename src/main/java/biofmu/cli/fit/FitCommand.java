package biofmu.cli.fit;

import biofmu.InputException;
import biofmu.analysis.Fit;
import biofmu.analysis.FitResult;
import biofmu.analysis.Measurements;
import biofmu.cli.loading.Components;
import biofmu.cli.options.Assignments;
import biofmu.cli.options.Bounds;
import biofmu.cli.options.DerivationOptions;
import biofmu.cli.options.LogOptions;
import biofmu.cli.options.ParameterOptions;
import biofmu.cli.options.StrictOption;
import biofmu.cli.output.Findings;
import biofmu.cli.output.Progress;
import biofmu.cli.output.ReportingCommand;
import biofmu.internal.Durations;
import biofmu.internal.Names;
import biofmu.internal.Numbers;
import biofmu.model.Component;
import biofmu.model.Provenance;
import biofmu.model.Variable;
import biofmu.scenario.Pairing;
import biofmu.scenario.ParameterSet;
import biofmu.table.Log;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(name = "fit", sortOptions = false, abbreviateSynopsis = true,
        description = "Fit parameters and start values to measurements, or tune and score an observer.")
final class FitCommand extends ReportingCommand {
    private static final String NOISE = "noise";
    private static final List<String> OBJECTIVES = List.of("squares", "likelihood");

    @Parameters(index = "0", paramLabel = "NAME", description = Components.HELP)
    private String name;

    @Parameters(index = "1..*", arity = "1..*", paramLabel = "DATA", description = "CSV, TSV or xlsx tables with a "
            + "column of times. Each is an experiment, named after its file or folder; --set and --join take "
            + "EXPERIMENT: before their value.")
    private List<Path> files;

    @Option(names = "--estimate", paramLabel = Bounds.LABEL, split = ",",
            description = "What to fit, from its default or --set as the first guess. Without it, only score. "
                    + "'noise' stands for all noise values of a Kalman filter that --set does not give.")
    private List<String> unknowns = new ArrayList<>();

    @Option(names = "--objective", paramLabel = "KIND", description = "squares, or likelihood: the Gaussian score of a "
            + "Kalman filter's readings. Default: squares, but likelihood with --estimate noise.")
    private String objective;

    @Option(names = "--thin", paramLabel = "NAME=DAYS|SPAN", description = "Give the observer and the baselines only "
            + "some readings, such as S2=Mon,Thu or S2=3d, but score all. Repeatable.")
    private Map<String, String> thinned = new LinkedHashMap<>();

    @Option(names = "--each", paramLabel = Bounds.LABEL, split = ",", description = "What to fit per experiment.")
    private List<String> each = new ArrayList<>();

    @Option(names = "--runs-by", paramLabel = "COLUMN", description = "Split a table into experiments by this column.")
    private String runsBy;

    @Option(names = "--map", paramLabel = LogOptions.MAP_LABEL, description = LogOptions.MAP_HELP)
    private Map<String, String> mapped = new LinkedHashMap<>();

    @Option(names = "--output", paramLabel = "NAME", split = ",",
            description = "The outputs or sensors to fit to; default: all that have a column.")
    private List<String> outputs = new ArrayList<>();

    @Option(names = "--noise", paramLabel = "OUTPUT=SD", description = "The standard deviation of a reading, which "
            + "weighs the outputs (default: that of the output's samples). Repeatable.")
    private Map<String, Double> deviations = new LinkedHashMap<>();

    @Option(names = "--hold-back", paramLabel = "SHARE|DURATION|EXPERIMENT,...",
            description = "Keep the end, such as 30%% or 40d, or whole experiments out of the fit; score them apart.")
    private String holdBack;

    @Option(names = "--starts", paramLabel = "N",
            description = "Search from the first guess and N - 1 others within the bounds, and list the optima.")
    private int starts = 1;

    @Option(names = "--seed", paramLabel = "N", description = "Fixes --starts and the bootstrap; default: 1.")
    private long seed = 1;

    @Option(names = "--profile", description = "Add profile-likelihood intervals.")
    private boolean profile;

    @Mixin
    private ParameterOptions parameters;

    @Mixin
    private StrictOption strict;

    @Mixin
    private DerivationOptions derivation;

    @Mixin
    private LogOptions logOptions;

    /** The component before the values that its own parameter set must hold. */
    private Component baseline;
    private int iteration;

    @Override
    protected Findings find(Progress progress) {
        Map<String, Map<String, String>> owned = parameters.takeOwned();
        Component loaded = Components.load(name);
        Component component = parameters.applyTo(loaded, reactor -> {
            Component derived = derivation.derive(reactor);
            baseline = derived == reactor ? loaded : derived;
            return derived;
        });
        strict.check();
        if ((profile || starts > 1) && unknowns.isEmpty() && each.isEmpty()) {
            throw new InputException("--starts and --profile need something to fit; give --estimate or --each");
        }
        boolean noise = component.find(NOISE).isEmpty() && unknowns.removeIf(NOISE::equals);
        boolean likelihood = isLikelihood(noise);
        var tables = new ExperimentTables(files, runsBy, logOptions, Pairing.sought(component, mapped), this::spared);
        owned.keySet().forEach(tables::require);
        List<String> heldBack = heldBack(tables.names());
        var fit = new Fit(component).starts(starts, seed).onProgress(squares -> {
            iteration++;
            progress.show(() -> (likelihood ? "run " + iteration + ": Gaussian score "
                    : "iteration " + iteration + ": sum of squares ") + Numbers.rounded(squares, 6));
        });
        List<ExperimentLog> logs = new ArrayList<>();
        for (String experiment : tables.names()) {
            Map<String, String> own = owned.getOrDefault(experiment, Map.of());
            try {
                Map<String, Double> values = Assignments.parse(component, own);
                Log log = tables.read(experiment);
                List<String> chosen = chosenOutputs(component);
                Pairing columns = Pairing.of(withInputs(component, values), log, mapped,
                        // A sensor's estimate takes no column unless it is mapped, so choosing it leaves out the rest.
                        chosen.isEmpty() ? outputs.stream().map(sensor -> sensor + "Hat").toList() : chosen,
                        Stream.concat(parameters.assigned().stream(), own.keySet().stream()).toList(),
                        Stream.concat(unknowns.stream(), each.stream()).map(Bounds::name).toList());
                if (!chosen.isEmpty()) {
                    columns.requireOutputs();
                }
                double split = heldBack.contains(experiment) ? Double.NEGATIVE_INFINITY
                        : lastTrainingTime(columns.seconds(), heldBack.isEmpty() ? holdBack : null);
                fit.experiment(experiment, measurements(columns, log), values).holdBackAfter(experiment, split);
                logs.add(new ExperimentLog(experiment, columns, split, tables.notes(experiment)));
            } catch (InputException e) {
                throw tables.names().size() == 1 ? e : new InputException(experiment + ": " + e.getMessage(), e);
            }
        }
        unknowns.forEach(text -> fit.estimate(Bounds.name(text), bounds(text, component).min(),
                bounds(text, component).max()));
        each.forEach(text -> fit.estimateEach(Bounds.name(text), bounds(text, component).min(),
                bounds(text, component).max()));
        deviations.forEach(fit::deviation);
        fit.score(outputs.toArray(String[]::new));
        if (noise) {
            fit.estimateNoise(Stream.concat(parameters.assigned().stream(),
                    owned.values().stream().flatMap(own -> own.keySet().stream())).toArray(String[]::new));
        } else if (likelihood) {
            fit.likelihood();
        }
        FitResult result = (profile ? fit.profile(progress.percent("profiles")) : fit).run();
        String data = logs.size() == 1 ? files.get(0).getFileName().toString() : String.join(", ", tables.names());
        String note = "fitted to " + (logs.size() == 1 ? data
                : tables.names().stream().filter(one -> !heldBack.contains(one)).collect(Collectors.joining(", ")));
        return new FitReport(derivation.named(component) + " on " + data, result, logs,
                (fitted, experiment) -> parameterSet(result, fitted, experiment, note));
    }

    private boolean isLikelihood(boolean noise) {
        if (objective != null && !OBJECTIVES.contains(objective)) {
            throw new InputException(Names.unknown("objective", objective, OBJECTIVES));
        }
        if (noise && "squares".equals(objective)) {
            throw new InputException("least squares cannot tell the size of the noise; --estimate noise needs "
                    + "--objective likelihood");
        }
        return noise || "likelihood".equals(objective);
    }

    /** Those of {@code --output} that are not sensors. */
    private List<String> chosenOutputs(Component component) {
        return outputs.stream().filter(one -> component.find(one + "Hat").isEmpty()
                || component.find(one).filter(found -> found.role() == Variable.Role.INPUT).isEmpty()).toList();
    }

    private Measurements measurements(Pairing columns, Log log) {
        Map<String, Double> ofSensors = derivation.delays();
        Map<String, Double> ofOutputs = derivation.delays();
        ofSensors.keySet().retainAll(columns.sensors());
        ofOutputs.keySet().removeAll(columns.sensors());
        Measurements data = Measurements.of(columns.withDelays(ofSensors).checkLookAhead(ofSensors));
        ofOutputs.forEach(data::delay);
        thinned.forEach((sensor, text) -> data.thin(sensor, ThinOption.parse(sensor, text, log)));
        return data;
    }

    private static Bounds bounds(String text, Component component) {
        return Bounds.after(text, component.variable(Bounds.name(text)))
                .orElse(new Bounds(Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY));
    }

    /** The experiments that {@code --hold-back} names; none if it gives a share or a duration. */
    private List<String> heldBack(List<String> experiments) {
        if (holdBack == null || experiments.size() == 1) {
            return List.of();
        }
        List<String> names = experiments.contains(holdBack) ? List.of(holdBack)
                : Stream.of(holdBack.split(",")).map(String::strip).toList();
        if (!experiments.containsAll(names) && holdBack.matches("[\\d.]+ ?[%a-z]+.*")) {
            return List.of();
        }
        InputException.throwIfAny("--hold-back", names.stream().filter(one -> !experiments.contains(one))
                .map(one -> Names.unknown("experiment", one, experiments)).toList());
        return names;
    }

    private static double lastTrainingTime(double[] seconds, String holdBack) {
        double end = seconds[seconds.length - 1];
        if (holdBack == null) {
            return end;
        }
        double whole = end - seconds[0];
        double length = holdBack.matches("\\d+(\\.\\d+)? ?%")
                ? whole * Double.parseDouble(holdBack.replace("%", "")) / 100 : Durations.parse(holdBack);
        if (!(length > 0 && length < whole)) {
            throw new InputException("--hold-back must be more than nothing and less than the "
                    + Durations.format(whole) + " of the data, not " + holdBack);
        }
        return end - length;
    }

    /** The estimates, and the values that were set for the fit, each with its own provenance. */
    private ParameterSet parameterSet(FitResult result, Component fitted, String experiment, String note) {
        Map<String, Double> estimates = new LinkedHashMap<>();
        for (FitResult.Estimate estimate : result.estimates()) {
            String variable = FitTables.variable(estimate.name());
            if (estimate.name().equals(variable) || estimate.name().equals(experiment + ":" + variable)) {
                estimates.put(variable, estimate.value());
            }
        }
        ParameterSet set = ParameterSet.of(fitted, Map.of(), Provenance.CALIBRATED, note);
        for (Variable variable : fitted.variables()) {
            if (variable.isSettable() && !estimates.containsKey(variable.name())
                    && variable.start() != baseline.variable(variable.name()).start()) {
                set = set.and(ParameterSet.of(fitted, Map.of(variable.name(), variable.start()), variable.provenance(),
                        variable.origin().replaceFirst("^\\w+(: )?", "")));
            }
        }
        return set.and(ParameterSet.of(fitted, estimates, Provenance.CALIBRATED, note));
    }

    /** With an experiment's own inputs, so that the note on constant inputs gives the values that are used. */
    private static Component withInputs(Component component, Map<String, Double> values) {
        Map<String, Double> inputs = new LinkedHashMap<>(values);
        inputs.keySet().retainAll(component.variables(Variable.Role.INPUT).stream().map(Variable::name).toList());
        return inputs.isEmpty() ? component : component.with(inputs);
    }
}
