package biofmu.cli.options;

import biofmu.InputException;
import biofmu.cli.loading.Derivations;
import biofmu.library.controllers.LinearizingController;
import biofmu.model.Component;
import biofmu.scenario.Mismatch;
import biofmu.scenario.PredictiveChoice;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import picocli.CommandLine.Option;

/** The options that turn a reactor into its linearizing or its predictive controller. */
final class ControllerOptions {
    @Option(names = "--linearize", paramLabel = "OUTPUT", order = 70,
            description = "Take the linearizing controller of this output in the reactor's place.")
    private String linearized;

    @Option(names = "--predictive", order = 71, description = "Take the reactor's predictive controller in its place.")
    private boolean predictive;

    @Option(names = "--by", paramLabel = "INPUT", split = ",", order = 72,
            description = "The input that the controller moves; a predictive one may move several.")
    private List<String> moved = new ArrayList<>();

    @Option(names = "--track", paramLabel = "OUTPUT", order = 73,
            description = "What the predictive controller holds at its input setPoint.")
    private String tracked;

    @Option(names = "--maximize", paramLabel = "OUTPUT", order = 74,
            description = "What the predictive controller maximizes.")
    private String maximized;

    @Option(names = "--keep", paramLabel = "OUTPUT=MIN:MAX", split = ",", order = 75,
            description = "Soft limits of the predictive controller, such as X=:4,S=0.5:3.")
    private List<String> kept = new ArrayList<>();

    @Option(names = "--horizon", paramLabel = "N", order = 76,
            description = "How many samples the predictive controller looks ahead; default: 20.")
    private String horizon;

    boolean isWanted() {
        return predictive || linearized != null;
    }

    boolean isPredictive() {
        return predictive;
    }

    Component design(Component reactor, Mismatch mismatch) {
        if (!predictive) {
            return LinearizingController.of(reactor + "LinearizingController", reactor, moved.get(0), linearized);
        }
        return Derivations.of(reactor, new PredictiveChoice(moved, tracked != null ? tracked : maximized,
                tracked != null, kept.stream().map(text -> limits(reactor, text)).toList(),
                Optional.ofNullable(horizon).map(Integer::valueOf), mismatch));
    }

    private static PredictiveChoice.Kept limits(Component reactor, String text) {
        if (!text.matches("[^=]+=[^=:]*:[^=:]*")) {
            throw new InputException("write --keep as OUTPUT=MIN:MAX, where one limit may be empty, such as X=:4 or "
                    + "S=0.5:3, not '" + text + "'");
        }
        String name = Bounds.name(text).strip();
        Bounds bounds = Bounds.after(text, reactor.variable(name)).orElseThrow();
        return new PredictiveChoice.Kept(name, bounds.min(), bounds.max());
    }

    List<String> objections() {
        List<String> found = new ArrayList<>();
        if (predictive && linearized != null) {
            found.add("give --linearize or --predictive, not both");
        } else if (predictive) {
            addPredictiveObjections(found);
        } else if (tracked != null || maximized != null || !kept.isEmpty() || horizon != null) {
            found.add("--track, --maximize, --keep and --horizon need --predictive");
        } else if (linearized == null && !moved.isEmpty()) {
            found.add("--by needs --linearize OUTPUT or --predictive");
        } else if (linearized != null && moved.size() != 1) {
            found.add(moved.isEmpty() ? "--linearize OUTPUT and --by INPUT go together"
                    : "--linearize moves one input; for several, take --predictive");
        }
        return found;
    }

    private void addPredictiveObjections(List<String> found) {
        if (moved.isEmpty()) {
            found.add("--predictive needs --by with the inputs that it moves");
        }
        if ((tracked == null) == (maximized == null)) {
            found.add("--predictive needs either --track OUTPUT or --maximize OUTPUT");
        }
        if (horizon != null && !horizon.matches("-?\\d{1,9}")) {
            found.add("--horizon is a whole number of sample periods, such as 20, not '" + horizon
                    + "'; their length is set by --set samplePeriod=DURATION");
        }
    }
}
