package biofmu.cli.options;

import biofmu.InputException;
import biofmu.cli.loading.LoadedModels;
import biofmu.model.Component;
import biofmu.scenario.SensorLog;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** The options that turn a reactor into an observer or a controller of it; a picocli mixin. */
public final class DerivationOptions {
    @Spec(Spec.Target.MIXEE)
    private CommandSpec command;

    @Mixin
    private ObserverOptions observer;

    @Mixin
    private MismatchOptions mismatch;

    @Mixin
    private ControllerOptions controller;

    @Option(names = "--name", paramLabel = "NAME", order = 80,
            description = "The name of the result; default: the reactor's, then the kind of observer or controller.")
    private String name;

    /** Whether any of these options was given, for a command to refuse them where they cannot apply. */
    public boolean isGiven() {
        return observer.isWanted() || controller.isWanted() || name != null || !delays().isEmpty()
                || !objections().isEmpty();
    }

    /** The seconds of {@code --delay}, by sensor. */
    public Map<String, Double> delays() {
        return observer.delays();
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
        if (controller.isWanted()) {
            return controller.design(reactor, mismatch.choice());
        }
        return observer.isWanted() ? observer.design(reactor, mismatch.choice(), command.commandLine().getErr())
                : reactor;
    }

    private List<String> objections() {
        List<String> found = new ArrayList<>(observer.objections());
        found.addAll(mismatch.objections(observer, controller));
        found.addAll(controller.objections());
        if (observer.isWanted() && controller.isWanted()) {
            found.add("give --observer or " + (controller.isPredictive() ? "--predictive" : "--linearize")
                    + ", not both; make each by itself, and wire them in a scenario");
        }
        return found;
    }
}
