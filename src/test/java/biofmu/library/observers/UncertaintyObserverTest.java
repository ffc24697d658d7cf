package biofmu.library.observers;

import static biofmu.Checks.assertRefused;
import static org.junit.jupiter.api.Assertions.assertEquals;

import biofmu.simulation.Simulation;
import java.util.Map;
import org.junit.jupiter.api.Test;

class UncertaintyObserverTest {
    /** An independent solver's root of Lip^2 p^2 - 2 K1 p + 1 + r = 0 at the defaults. */
    @Test
    void theRiccatiConditionHasItsRoot() {
        assertEquals(0.250078, new Simulation(UncertaintyObserver.create()).get("p"), 1e-6);
    }

    @Test
    void aGainBelowLipTimesRootTwoIsRefused() {
        assertEquals(0.1415, UncertaintyObserver.create().with(Map.of("K1", 0.1415)).variable("K1").start());
        assertRefused(() -> UncertaintyObserver.create().with(Map.of("K1", 0.1414)), "Riccati condition");
    }
}
