package biofmu.cli.options;

import biofmu.InputException;
import biofmu.analysis.ObserverGain;
import biofmu.cli.loading.Derivations;
import biofmu.internal.Durations;
import biofmu.internal.Names;
import biofmu.internal.Numbers;
import biofmu.library.observers.LuenbergerObserver;
import biofmu.library.observers.SlidingModeObserver;
import biofmu.model.Component;
import biofmu.scenario.FilterChoice;
import biofmu.scenario.Mismatch;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import picocli.CommandLine.Option;

/** The options that turn a reactor into its observer. */
final class ObserverOptions {
    private static final List<String> KINDS = List.of("kalman", "luenberger", "sliding-mode");

    @Option(names = "--observer", paramLabel = "KIND", order = 50,
            description = "Take the reactor's observer in its place: kalman, luenberger or sliding-mode.")
    private String kind;

    @Option(names = "--measure", paramLabel = "OUTPUT", split = ",", order = 51,
            description = "The observer's sensors.")
    private List<String> measured = new ArrayList<>();

    @Option(names = "--fast-bias", paramLabel = "OUTPUT", split = ",", order = 55,
            description = "Like --bias, by an amount that dies away.")
    private List<String> fastBiases = new ArrayList<>();

    @Option(names = "--max-age", paramLabel = "DURATION", order = 57,
            description = "Let the Kalman filter take readings that arrive up to this late, such as 3d.")
    private String maxAge;

    @Option(names = "--delay", paramLabel = "SENSOR=DURATION", split = ",", order = 58,
            description = "How long after its row in the log a reading reaches the Kalman filter, such as S2=2d. "
                    + "Implies a sufficient --max-age.")
    private List<String> delays = new ArrayList<>();

    @Option(names = "--design-time", paramLabel = "DURATION", order = 59,
            description = "The time of the reactor's default run at which the gain is designed; default: its end.")
    private String designTime;

    @Option(names = "--weight", paramLabel = "STATE=W", order = 60,
            description = "A state's weight in the gain's design, 0.01 by default; more corrects it harder.")
    private Map<String, Double> weights = new LinkedHashMap<>();

    boolean isWanted() {
        return kind != null;
    }

    boolean isKalman() {
        return "kalman".equals(kind);
    }

    /** The seconds of {@code --delay}, by sensor. */
    Map<String, Double> delays() {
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

    /** The design of a gain is reported on {@code err}. */
    Component design(Component reactor, Mismatch mismatch, PrintWriter err) {
        if (isKalman()) {
            return Derivations.of(reactor, new FilterChoice(measured, mismatch, fastBiases, maxAge()));
        }
        Component plant = Derivations.drifting(reactor, mismatch);
        ObserverGain gain = gain(plant, err);
        return "luenberger".equals(kind) ? LuenbergerObserver.of(reactor + "LuenbergerObserver", plant, gain)
                : SlidingModeObserver.of(reactor + "SlidingModeObserver", plant, gain);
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

    private ObserverGain gain(Component plant, PrintWriter err) {
        var gain = ObserverGain.design(plant, measured,
                designTime == null ? plant.stopTime() : Durations.parse(designTime), weights);
        err.println("Gain designed at " + Durations.format(gain.designTime())
                + " of the default run, and certified there only (largest eigenvalue of the LMI "
                + Numbers.rounded(gain.certificate(), 3) + ").");
        if (plant.isSampled() || !plant.events().isEmpty()) {
            err.println("The design holds the memories at their values of that time, and "
                    + "does not see what events and samples do to an error.");
        }
        return gain;
    }

    List<String> objections() {
        List<String> found = new ArrayList<>();
        if (kind != null && !KINDS.contains(kind)) {
            found.add(Names.unknown("observer", kind, KINDS));
        }
        if (kind != null && measured.isEmpty()) {
            found.add("--observer needs --measure with the outputs that have a sensor");
        }
        if (kind == null && !measured.isEmpty()) {
            found.add("--measure needs --observer");
        }
        if ((kind == null || isKalman()) && (designTime != null || !weights.isEmpty())) {
            found.add("--design-time and --weight need --observer luenberger or sliding-mode; a Kalman filter is "
                    + "tuned by its parameters Q_<state> and R_<sensor>");
        }
        if (!isKalman() && !(fastBiases.isEmpty() && maxAge == null)) {
            found.add("--fast-bias and --max-age need --observer kalman");
        }
        return found;
    }
}
