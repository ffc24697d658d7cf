package biofmu.library.reactors;

import static biofmu.Checks.assertRelative;
import static biofmu.library.Runs.HOUR;
import static org.junit.jupiter.api.Assertions.assertEquals;

import biofmu.library.Runs;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Expected values are those of an independent solver, with its tolerances. */
class HydrogenReactorTest {
    @Test
    void openLoop() {
        var run = Runs.start("HydrogenReactor", "");
        run.advanceTo(16.9 * HOUR);
        assertRelative(6.153, run.get("S"), 1e-3);
        assertEquals(0, Runs.rates(run)[0], 0.005, "the peak of S");
        run.advanceTo(50 * HOUR);
        assertRelative(1.1945, run.get("S"), 1e-3);
        run.advanceTo(250 * HOUR);
        Runs.assertStates(run, "0.9590 6.3281 2921.1 21963", 1e-3, 0);
    }

    @ParameterizedTest
    @CsvSource({"2, 55, 1 6.3 2803.5", "2, 105, 0.5 6.65 5619.25"})
    void equilibria(double numerator, double denominator, String expected) {
        var run = Runs.start("HydrogenReactor", "D=" + numerator / denominator);
        run.advanceTo(2000 * HOUR);
        Runs.assertStates(run, expected, 1e-6, 0);
    }
}
