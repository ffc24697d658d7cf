package biofmu.library.observers;

import biofmu.analysis.ObserverGain;
import biofmu.model.Component;
import java.util.List;

/** The extended Luenberger observer of any reactor (Flores-Mejia et al. 2021, eq. 13): x' = f(x) + L e. */
public final class LuenbergerObserver {
    private LuenbergerObserver() {
    }

    /** Estimates the states, and the calculated {@code outputs} (all of them if none is named). */
    public static Component of(String name, Component reactor, ObserverGain gain, String... outputs) {
        var plant = new ObservedReactor(name, "Extended Luenberger observer", reactor, gain.measured(),
                List.of(outputs));
        return InjectionObserver.build(plant, gain, "L", error -> error);
    }
}
