package biofmu.library.reactors;

import static biofmu.Checks.assertRelative;
import static biofmu.library.Runs.DAY;
import static org.junit.jupiter.api.Assertions.assertEquals;

import biofmu.library.Runs;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Expected values are those of an independent solver, with its tolerances. */
class DigestersTest {
    @ParameterizedTest
    @CsvSource({
        "OneStageDigester, D=0.1, 10, 0.967687 0.916495, 1.62129",
        "TwoStageDigester, D1=0.1 D2=0.01 S2in=25, 10, 1.00118 0.337235 1.03126 0.816122, 0.556076",
        "OneStageDigester, D=0.179570, 3000, 0.742784 2.42335, 2.24081",
        "TwoStageDigester, D1=0.14, 3000, 1.01493 0.7 0.727549 1.04910, 0.443080",
    })
    void statesAndGas(String name, String settings, double days, String states, double gas) {
        var run = Runs.start(name, settings);
        run.advanceTo(days * DAY);
        Runs.assertStates(run, states, 1e-4, 0);
        assertRelative(gas, run.get("Q"), 1e-4);
    }

    @ParameterizedTest
    @ValueSource(strings = {"OneStageDigester", "TwoStageDigester"})
    void theDefaultStartIsAnEquilibrium(String name) {
        for (double rate : Runs.rates(Runs.start(name, ""))) {
            assertEquals(0, rate, 1e-6);
        }
    }

    @Test
    void acetatePulses() {
        var expected = Map.of(10, 0.154296, 11, 0.365623, 21, 0.442929, 31, 0.519004, 41, 0.651131, 50, 0.154882);
        var pulses = Map.of(10, 40.0, 20, 60.0, 30, 80.0, 40, 120.0);
        var run = Runs.start("AcetateDigester", "");
        assertEquals(0.207148, run.get("Q"), 1e-5);
        for (int day = 1; day <= 50; day++) {
            run.set("S2in", pulses.getOrDefault(day - 1, 0.0));
            run.advanceTo(day * DAY);
            if (expected.containsKey(day)) {
                assertEquals(expected.get(day), run.get("Q"), 1e-5);
            }
        }
    }
}
