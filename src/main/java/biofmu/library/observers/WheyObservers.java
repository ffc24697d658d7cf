package biofmu.library.observers;

import biofmu.analysis.ObserverGain;
import biofmu.library.reactors.WheyDigester;
import biofmu.model.Component;
import biofmu.model.Provenance;
import java.util.List;
import java.util.Map;

/** The three observers of the whey digester, which estimate its states from cumulative methane. */
public final class WheyObservers {
    private WheyObservers() {
    }

    public static Component luenberger() {
        Component whey = WheyDigester.create();
        return LuenbergerObserver.of("WheyLuenbergerObserver", whey, gain(whey), "COD", "VFA");
    }

    public static Component slidingMode() {
        Component whey = WheyDigester.create();
        return SlidingModeObserver.of("WheySlidingModeObserver", whey, gain(whey), "COD", "VFA");
    }

    public static Component kalman() {
        return KalmanFilter.of("WheyKalmanFilter", WheyDigester.create(), List.of("CH4"), "COD", "VFA")
                .with(Map.of("R_CH4", 0.01, "P0_CH4", 0.01), Provenance.CHOSEN, "a deviation of 0.1 mmol/L");
    }

    /** Designed at the end of the batch: designs at 115 h or earlier make the estimate of S2 worse than none. */
    private static ObserverGain gain(Component whey) {
        return ObserverGain.design(whey, List.of("CH4"), whey.stopTime(), Map.of("Xm", 0.25));
    }
}
