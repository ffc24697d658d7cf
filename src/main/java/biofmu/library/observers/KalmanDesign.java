package biofmu.library.observers;

import biofmu.InputException;
import biofmu.model.Component;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/** The choices that make a reactor's Kalman filter; {@link KalmanFilter#design} begins them. */
public final class KalmanDesign {
    final String name;
    final Component reactor;
    final List<String> measured;
    final List<String> outputs = new ArrayList<>();
    final Set<String> slowBiases = new LinkedHashSet<>();
    final Set<String> fastBiases = new LinkedHashSet<>();
    final Set<String> logScales = new LinkedHashSet<>();
    double maxAge;

    KalmanDesign(String name, Component reactor, List<String> measured) {
        this.name = name;
        this.reactor = reactor;
        this.measured = List.copyOf(measured);
    }

    /** The calculated outputs to estimate. Without this call, all are. */
    public KalmanDesign estimate(String... names) {
        outputs.addAll(List.of(names));
        return this;
    }

    /** Lets the model be wrong about this sensor by a random walk, the state {@code <sensor>Bias}. */
    public KalmanDesign bias(String sensor) {
        slowBiases.add(sensor(sensor, "a bias"));
        return this;
    }

    /** Lets it be wrong by an amount that dies away, the state {@code <sensor>FastBias}. */
    public KalmanDesign fastBias(String sensor) {
        fastBiases.add(sensor(sensor, "a bias"));
        return this;
    }

    /** The filter sees the logarithm of this sensor, so its noise and its biases are shares of the value. */
    public KalmanDesign logScale(String sensor) {
        logScales.add(sensor(sensor, "a log scale"));
        return this;
    }

    /** Gives each sensor an input {@code age_<sensor>}, and keeps this many seconds of history for late readings. */
    public KalmanDesign maxAge(double seconds) {
        if (!(seconds > 0 && Double.isFinite(seconds))) {
            throw new InputException(reactor + ": the greatest age of a reading must be positive");
        }
        maxAge = seconds;
        return this;
    }

    public Component build() {
        return KalmanFilter.of(this);
    }

    /** Whether it has no bias, no log scale and no history. */
    boolean isPlain() {
        return slowBiases.isEmpty() && fastBiases.isEmpty() && logScales.isEmpty() && maxAge == 0;
    }

    private String sensor(String sensor, String wanted) {
        if (!measured.contains(sensor)) {
            throw new InputException(reactor + ": " + sensor + " is not measured, so it cannot have " + wanted
                    + "; the sensors are " + String.join(", ", measured));
        }
        return sensor;
    }
}
