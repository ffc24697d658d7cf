package biofmu.cli.loading;

import biofmu.InputException;
import biofmu.library.controllers.PredictiveController;
import biofmu.library.controllers.PredictiveDesign;
import biofmu.library.observers.Drift;
import biofmu.library.observers.KalmanDesign;
import biofmu.library.observers.KalmanFilter;
import biofmu.model.Component;
import biofmu.scenario.Derivation;
import biofmu.scenario.FilterChoice;
import biofmu.scenario.Mismatch;
import biofmu.scenario.PredictiveChoice;

/** Makes the Kalman filter or the predictive controller that options or a scenario file ask for. */
public final class Derivations {
    private Derivations() {
    }

    public static Component of(Component reactor, Derivation choice) {
        return choice instanceof FilterChoice filter ? filter(reactor, filter)
                : controller(reactor, (PredictiveChoice) choice);
    }

    /** The reactor with what an observer is to estimate beside its states. */
    public static Component drifting(Component reactor, Mismatch mismatch) {
        Component plant = reactor;
        for (String each : mismatch.factors()) {
            plant = Drift.factor(plant, each);
        }
        for (String each : mismatch.drifts()) {
            plant = Drift.of(plant, each);
        }
        return plant;
    }

    private static Component filter(Component reactor, FilterChoice choice) {
        KalmanDesign design = KalmanFilter.design(reactor + "KalmanFilter", drifting(reactor, choice.mismatch()),
                choice.measured());
        choice.mismatch().biases().forEach(design::bias);
        choice.fastBiases().forEach(design::fastBias);
        choice.mismatch().logScales().forEach(design::logScale);
        return (choice.maxAge() == 0 ? design : design.maxAge(choice.maxAge())).build();
    }

    private static Component controller(Component reactor, PredictiveChoice choice) {
        InputException.throwIfAny(reactor.name(), choice.moved().stream().filter(choice.mismatch().drifts()::contains)
                .map(input -> "the controller moves " + input + ", so it cannot drift; for an actuator that is off, "
                        + "give it a drift factor").toList());
        PredictiveDesign design = PredictiveController.design(reactor + "PredictiveController",
                drifting(reactor, choice.mismatch()), choice.moved().toArray(String[]::new));
        choice.kept().forEach(each -> design.keep(each.variable(), each.min(), each.max()));
        choice.horizon().ifPresent(design::horizon);
        choice.mismatch().biases().forEach(design::bias);
        choice.mismatch().logScales().forEach(design::logScale);
        return (choice.tracks() ? design.track(choice.aim()) : design.maximize(choice.aim())).build();
    }
}
