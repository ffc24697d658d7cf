package biofmu.library.observers;

import biofmu.analysis.ObserverGain;
import biofmu.model.Component;
import java.util.List;

/**
 * The sliding-mode observer of any reactor (Flores-Mejia et al. 2021, eq. 14): x' = f(x) + K g(e), with
 * g(e) = e (e^2 + eps^2)^((1/p - 1)/2). The paper's sign(e) |e|^(1/p) is the case eps = 0, whose infinite slope at
 * e = 0 makes any error-controlled solver crawl.
 */
public final class SlidingModeObserver {
    private SlidingModeObserver() {
    }

    /** Estimates the states, and the calculated {@code outputs} (all of them if none is named). */
    public static Component of(String name, Component reactor, ObserverGain gain, String... outputs) {
        var plant = new ObservedReactor(name, "Sliding-mode observer", reactor, gain.measured(), List.of(outputs));
        var p = plant.parameter("p", "1", "The correction grows as the p-th root of the error")
                .range(1, 99).chosen(3);
        var eps = plant.parameter("eps", plant.sensors().size() > 1 ? "" : plant.sensors().get(0).unit()
                .toString(), "Error below which the correction is linear").nonNegative().chosen(0.01);
        return InjectionObserver.build(plant, gain, "K",
                error -> error.times(error.squared().plus(eps.squared()).positivePow(p.inverse().minus(1).over(2))));
    }
}
