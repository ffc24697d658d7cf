package biofmu.library.controllers;

import biofmu.InputException;
import biofmu.model.Component;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** The choices that make a reactor's predictive controller; {@link PredictiveController#design} begins them. */
public final class PredictiveDesign {
    private static final int MOST_PERIODS = 2000;

    /** An infinite limit is none. */
    record Limits(double min, double max) {
    }

    final String name;
    final Component reactor;
    final List<String> moved;
    final Map<String, Limits> kept = new LinkedHashMap<>();
    final Set<String> biases = new LinkedHashSet<>();
    final Set<String> logScales = new LinkedHashSet<>();
    String aim;
    boolean tracks;
    int horizon = 20;

    PredictiveDesign(String name, Component reactor, List<String> moved) {
        this.name = name;
        this.reactor = reactor;
        this.moved = List.copyOf(moved);
    }

    /** Holds this state or output at the input {@code setPoint}. */
    public PredictiveDesign track(String variable) {
        return aim(variable, true);
    }

    /** Makes the sum of this state or output over the horizon as large as it can be. */
    public PredictiveDesign maximize(String variable) {
        return aim(variable, false);
    }

    /** Keeps a state or an output between soft limits. One of them may be infinite, which means none. */
    public PredictiveDesign keep(String variable, double min, double max) {
        if (!(min <= max) || !Double.isFinite(min) && !Double.isFinite(max)) {
            throw new InputException(reactor + ": to keep " + variable + " within limits, give at least one, and "
                    + "no lower limit above the upper");
        }
        if (kept.put(variable, new Limits(min, max)) != null) {
            throw new InputException(reactor + ": the limits of " + variable + " are given twice");
        }
        return this;
    }

    /** How many sample periods the controller looks ahead; 20 without this call. */
    public PredictiveDesign horizon(int periods) {
        if (periods < 1 || periods > MOST_PERIODS) {
            throw new InputException(reactor + ": the horizon must be 1 to " + MOST_PERIODS + " sample periods, not "
                    + periods);
        }
        horizon = periods;
        return this;
    }

    /** Adds the input {@code <variable>Bias}, for what a Kalman filter with that bias finds the model has wrong. */
    public PredictiveDesign bias(String variable) {
        biases.add(variable);
        return this;
    }

    /** This variable's bias, if it has one, is one of its logarithm, as in a Kalman filter with that log scale. */
    public PredictiveDesign logScale(String variable) {
        logScales.add(variable);
        return this;
    }

    public Component build() {
        return PredictiveController.of(this);
    }

    private PredictiveDesign aim(String variable, boolean tracking) {
        if (aim != null) {
            throw new InputException(reactor + ": a predictive controller tracks or maximizes one variable, not both "
                    + aim + " and " + variable);
        }
        aim = variable;
        tracks = tracking;
        return this;
    }
}
