package biofmu.cli.options;

import biofmu.scenario.Mismatch;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Option;

/** The options that say where a plant may differ from its model, for an observer or a predictive controller. */
final class MismatchOptions {
    @Option(names = "--drift", paramLabel = "NAME", split = ",", order = 52, description = "Parameters or unmeasured "
            + "inputs that the observer estimates too. A predictive controller takes the estimates as inputs.")
    private List<String> drifts = new ArrayList<>();

    @Option(names = "--drift-factor", paramLabel = "NAME", split = ",", order = 53,
            description = "Measured inputs on which the observer estimates a factor.")
    private List<String> factors = new ArrayList<>();

    @Option(names = "--bias", paramLabel = "OUTPUT", split = ",", order = 54,
            description = "Sensors about which the Kalman filter's model may be wrong, by an amount that drifts.")
    private List<String> biases = new ArrayList<>();

    @Option(names = "--log-scale", paramLabel = "OUTPUT", split = ",", order = 56,
            description = "Sensors whose noise and biases are shares of their value.")
    private List<String> logScales = new ArrayList<>();

    Mismatch choice() {
        return new Mismatch(drifts, factors, biases, logScales);
    }

    List<String> objections(ObserverOptions observer, ControllerOptions controller) {
        List<String> found = new ArrayList<>();
        if (!controller.isPredictive() && !observer.isWanted() && !(drifts.isEmpty() && factors.isEmpty())) {
            found.add("--drift and --drift-factor need --observer or --predictive");
        }
        if (!controller.isPredictive() && !observer.isKalman() && !(biases.isEmpty() && logScales.isEmpty())) {
            found.add("--bias and --log-scale need --observer kalman or --predictive");
        }
        return found;
    }
}
