package biofmu.cli.options;

import biofmu.InputException;
import biofmu.analysis.ObserverGain;
import biofmu.cli.loading.Filters;
import biofmu.cli.loading.LoadedModels;
import biofmu.internal.Durations;
import biofmu.internal.Names;
import biofmu.internal.Numbers;
import biofmu.library.controllers.LinearizingController;
import biofmu.library.observers.LuenbergerObserver;
import biofmu.library.observers.SlidingModeObserver;
import biofmu.model.Component;
import biofmu.scenario.FilterChoice;
import biofmu.scenario.SensorLog;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** The options that turn a reactor into its observer or its linearizing controller; a picocli mixin. */
public final class ObserverOptions {
    private static final List<String> KINDS = List.of("kalman", "luenberger", "sliding-mode");

    @Spec(Spec.Target.MIXEE)
    private CommandSpec command;

    @Option(names = "--observer", paramLabel = "KIND", order = 50,
            description = "Take the reactor's observer in its place: kalman, luenberger or sliding-mode.")
    private String kind;

    @Option(names = "--measure", paramLabel = "OUTPUT", split = ",", order = 51,
            description = "The observer's sensors.")
    private List<String> measured = new ArrayList<>();

    @Option(names = "--drift", paramLabel = "NAME", split = ",", order = 52,
            description = "Parameters or unmeasured inputs that the observer estimates too.")
    private List<String> drifts = new ArrayList<>();

    @Option(names = "--drift-factor", paramLabel = "NAME", split = ",", order = 53,
            description = "Measured inputs on which the observer estimates a factor.")
    private List<String> factors = new ArrayList<>();

    @Option(names = "--bias", paramLabel = "OUTPUT", split = ",", order = 53,
            description = "Sensors about which the Kalman filter's model may be wrong, by an amount that drifts.")
    private List<String> biases = new ArrayList<>();

    @Option(names = "--fast-bias", paramLabel = "OUTPUT", split = ",", order = 53,
            description = "The same, by an amount that dies away.")
    private List<String> fastBiases = new ArrayList<>();

    @Option(names = "--log-scale", paramLabel = "OUTPUT", split = ",", order = 53,
            description = "Sensors whose noise and biases are shares of their value.")
    private List<String> logScales = new ArrayList<>();

    @Option(names = "--max-age", paramLabel = "DURATION", order = 53,
            description = "Let the Kalman filter take readings that arrive up to this late, such as 3d.")
    private String maxAge;

    @Option(names = "--delay", paramLabel = "SENSOR=DURATION", split = ",", order = 53,
            description = "How long after its row in the log a reading reaches the Kalman filter, such as S2=2d. "
                    + "Implies a sufficient --max-age.")
    private List<String> delays = new ArrayList<>();

    @Option(names = "--design-time", paramLabel = "DURATION", order = 54,
            description = "The time of the reactor's default run at which the gain is designed; default: its end.")
    private String designTime;

    @Option(names = "--weight", paramLabel = "STATE=W", order = 55,
            description = "A state's weight in the gain's design, 0.01 by default; more corrects it harder.")
    private Map<String, Double> weights = new LinkedHashMap<>();

    @Option(names = "--linearize", paramLabel = "OUTPUT", order = 56,
            description = "Take the linearizing controller of this output in the reactor's place.")
    private String controlled;

    @Option(names = "--by", paramLabel = "INPUT", order = 57, description = "The input that the controller moves.")
    private String manipulated;

    @Option(names = "--name", paramLabel = "NAME", order = 58,
            description = "The name of the result; default: the reactor's, then the kind of observer or controller.")
    private String name;

    /** Whether any of these options was given, for a command to refuse them where they cannot apply. */
    public boolean isGiven() {
        return kind != null || controlled != null || name != null || !delays.isEmpty() || !objections().isEmpty();
    }

    /** The seconds of {@code --delay}, by sensor. */
    public Map<String, Double> delays() {
        Map<String, Double> parsed = new LinkedHashMap<>();
        for (String text : delays) {
            String[] parts = text.split("=", 2);
            if (parts.length != 2 || parts[0].isBlank()) {
                throw new InputException("write --delay as SENSOR=DURATION, such as S2=2d, not '" + text + "'");
            }
            if (parsed.put(parts[0].strip(), duration("--delay " + parts[0], parts[1])) != null) {
                throw new InputException("--delay names " + parts[0] + " twice");
            }
        }
        return parsed;
    }

    private static double duration(String option, String text) {
        try {
            return Durations.parse(text);
        } catch (InputException e) {
            throw new InputException(option + ": " + e.getMessage(), e);
        }
    }

    /** What the options ask for; the reactor itself if there are none. */
    public Component apply(Component reactor) {
        return named(takingDelays(derive(reactor)));
    }

    /**
     * The same with the user's values: the reactor's are set before the design, the result's own after it. The name
     * changes last, so that a parameter set serves under any {@code --name}.
     */
    public Component apply(Component reactor, ParameterOptions parameters) {
        return named(takingDelays(parameters.applyTo(reactor, this::derive)));
    }

    public Component named(Component derived) {
        return name == null ? derived : LoadedModels.announceDerived(derived.named(name), derived);
    }

    public Component derive(Component reactor) {
        return LoadedModels.announceDerived(design(reactor), reactor);
    }

    /** {@code fit} checks its own delays, since it may also delay an analysis that only its baselines get. */
    private Component takingDelays(Component derived) {
        SensorLog.checkDelays(derived, delays());
        return derived;
    }

    private Component design(Component reactor) {
        InputException.throwIfAny(reactor.name(), objections());
        if (controlled != null) {
            return LinearizingController.of(reactor + "LinearizingController", reactor, manipulated, controlled);
        }
        if (kind == null) {
            return reactor;
        }
        if ("kalman".equals(kind)) {
            return Filters.of(reactor,
                    new FilterChoice(measured, drifts, factors, biases, fastBiases, logScales, maxAge()));
        }
        Component plant = Filters.drifting(reactor, drifts, factors);
        return "luenberger".equals(kind) ? LuenbergerObserver.of(reactor + "LuenbergerObserver", plant, gain(plant))
                : SlidingModeObserver.of(reactor + "SlidingModeObserver", plant, gain(plant));
    }

    private double maxAge() {
        double longest = measured.stream().map(sensor -> delays().getOrDefault(sensor, 0.0)).reduce(0.0, Math::max);
        if (maxAge == null) {
            return longest;
        }
        double given = duration("--max-age", maxAge);
        if (given <= 0 || given < longest) {
            throw new InputException(given <= 0 ? "--max-age must be positive" : "--max-age " + maxAge + " is less "
                    + "than the delay of " + Durations.format(longest) + ", so those readings would be left out");
        }
        return given;
    }

    private ObserverGain gain(Component plant) {
        var gain = ObserverGain.design(plant, measured,
                designTime == null ? plant.stopTime() : Durations.parse(designTime), weights);
        command.commandLine().getErr().println("Gain designed at " + Durations.format(gain.designTime())
                + " of the default run, and certified there only (largest eigenvalue of the LMI "
                + Numbers.rounded(gain.certificate(), 3) + ").");
        if (plant.isSampled() || !plant.events().isEmpty()) {
            command.commandLine().getErr().println("The design holds the memories at their values of that time, and "
                    + "does not see what events and samples do to an error.");
        }
        return gain;
    }

    private List<String> objections() {
        List<String> found = new ArrayList<>();
        if (kind != null && !KINDS.contains(kind)) {
            found.add(Names.unknown("observer", kind, KINDS));
        }
        if (kind != null && measured.isEmpty()) {
            found.add("--observer needs --measure with the outputs that have a sensor");
        }
        if (kind == null && !(measured.isEmpty() && drifts.isEmpty() && factors.isEmpty())) {
            found.add("--measure, --drift and --drift-factor need --observer");
        }
        if ((kind == null || "kalman".equals(kind)) && (designTime != null || !weights.isEmpty())) {
            found.add("--design-time and --weight need --observer luenberger or sliding-mode; a Kalman filter is "
                    + "tuned by its parameters Q_<state> and R_<sensor>");
        }
        if (!"kalman".equals(kind)
                && !(biases.isEmpty() && fastBiases.isEmpty() && logScales.isEmpty() && maxAge == null)) {
            found.add("--bias, --fast-bias, --log-scale and --max-age need --observer kalman");
        }
        if ((controlled == null) != (manipulated == null)) {
            found.add("--linearize OUTPUT and --by INPUT go together");
        }
        if (kind != null && controlled != null) {
            found.add("give --observer or --linearize, not both");
        }
        return found;
    }
}
