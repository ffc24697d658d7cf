package biofmu.analysis;

import static biofmu.Checks.assertRefused;
import static biofmu.Checks.assertRelative;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import biofmu.library.observers.WheyObservers;
import biofmu.library.reactors.HydrogenReactor;
import biofmu.library.reactors.WheyDigester;
import biofmu.model.Component;
import biofmu.model.Variable.Role;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class ObserverGainTest {
    /** The expected gain is that of an independent Riccati solver, which an SDP solver confirmed. */
    @Test
    void theWheyGainAndItsCertificate() {
        Component whey = WheyDigester.create();
        var design = ObserverGain.design(whey, List.of("CH4"), 120 * 3600, Map.of("Xm", 0.25));
        double[] expected = {-3.803e-4, 1.603e-2, -1.688e-3, -2.979e-2, 9.126e-3, -5.245, 0.1152};
        for (int i = 0; i < expected.length; i++) {
            String state = whey.variables(Role.STATE).get(i).name();
            assertRelative(expected[i], design.gain(state, "CH4"), 1e-3);
            assertRelative(expected[i], WheyObservers.luenberger().variable("L_" + state).start(), 1e-3);
            assertRelative(expected[i], WheyObservers.slidingMode().variable("K_" + state).start(), 1e-3);
        }
        assertEquals(-1.6e-6, design.certificate(), 0.05e-6);
    }

    @Test
    void statesThatReachNoSensorGetNoGain() {
        var design = ObserverGain.design(HydrogenReactor.create(), List.of("S"));
        assertEquals(0, design.gain("H2cum", "S"));
        assertTrue(design.gain("S", "S") > 0);
    }

    @Test
    void anUnstableHiddenModeIsRefused() {
        var m = Component.builder("Twins", "").timeUnit("s").experiment("1 s", "1 s");
        var a = m.state("a", "1", "").chosen(1);
        var b = m.state("b", "1", "").chosen(1);
        m.rate(a, a);
        m.rate(b, b);
        m.output("y", "1", "").is(a.plus(b));
        assertRefused(() -> ObserverGain.design(m.build(), List.of("y")), "no gain can be certified");
    }
}
