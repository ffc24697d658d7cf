package biofmu.cli.loading;

import biofmu.library.observers.Drift;
import biofmu.library.observers.KalmanDesign;
import biofmu.library.observers.KalmanFilter;
import biofmu.model.Component;
import biofmu.scenario.FilterChoice;
import java.util.List;

/** Makes the Kalman filter that options or a scenario file ask for. */
public final class Filters {
    private Filters() {
    }

    public static Component of(Component reactor, FilterChoice choice) {
        KalmanDesign design = KalmanFilter.design(reactor + "KalmanFilter",
                drifting(reactor, choice.drifts(), choice.factors()), choice.measured());
        choice.biases().forEach(design::bias);
        choice.fastBiases().forEach(design::fastBias);
        choice.logScales().forEach(design::logScale);
        return (choice.maxAge() == 0 ? design : design.maxAge(choice.maxAge())).build();
    }

    /** The reactor with what an observer is to estimate beside its states. */
    public static Component drifting(Component reactor, List<String> drifts, List<String> factors) {
        Component plant = reactor;
        for (String each : factors) {
            plant = Drift.factor(plant, each);
        }
        for (String each : drifts) {
            plant = Drift.of(plant, each);
        }
        return plant;
    }
}
