package biofmu.library.reactors;

import static biofmu.library.Runs.HOUR;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import biofmu.library.Runs;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Expected values are those of an independent solver, with its tolerances. */
class CadmiumReactorTest {
    @Test
    void rightHandSide() {
        assertArrayEquals(new double[] {-84.959925, 56.060950, -33.643815, 11.255431, 1.507954, 2.091875, -0.110458,
            0.110458}, Runs.rates(Runs.start("CadmiumReactor", "")), 1e-6);
        var beyondEveryLimit = Runs.start("CadmiumReactor", "D=0.02 lactate_start=2000 acetate_start=1400 "
                + "sulfate_start=4900 sulfide_start=650 biomass_start=110 biofilm_start=120 cadmiumLiquid_start=300 "
                + "cadmiumBiofilm_start=260");
        assertArrayEquals(new double[] {4.087719, -0.895614, 22, -13, -3.235294, -2.4, -2.6, -5.2},
                Runs.rates(beyondEveryLimit), 1e-6);
    }

    @ParameterizedTest
    @CsvSource({
        "0, 48, 981.639 2170.289 4440.352 568.067 205.316 79.673 0",
        "0.015, 300, 1952.908 1521.879 4803.284 424.534 99.623 56.396 0.03493",
        "0.02, 300, 2159.193 1385.172 4871.675 400.152 108.851 54.027 0.04492",
        "0.03, 300, 2481.210 1171.824 4996.321 355.916 117.417 49.268 0.07012",
        "0.045, 300, 2834.597 937.705 5161.847 297.217 116.865 42.401 0.12954",
    })
    void constantDilutionAndItsConservationLaws(double d, int hours, String expected) {
        var run = Runs.start("CadmiumReactor", "D=" + d);
        for (int hour = 1; hour <= hours; hour++) {
            run.advanceTo(hour * HOUR);
            assertEquals(170, run.get("cadmiumLiquid") + run.get("cadmiumBiofilm"), 1e-8);
            assertEquals(0.25 * 6000 + 0.705 * 15 * Math.exp(-d * hour),
                    0.25 * run.get("sulfate") + 0.705 * run.get("sulfide"), 1e-7);
        }
        Runs.assertStates(run, expected, 1e-3, 1e-4);
    }

    @Test
    void theBatchRemovesCadmiumAndStopsAtTheSulfideLimit() {
        var run = Runs.start("CadmiumReactor", "D=0");
        run.advanceTo(15.89 * HOUR);
        assertTrue(run.get("cadmiumLiquid") > 0.17);
        run.advanceTo(16.09 * HOUR);
        assertTrue(run.get("cadmiumLiquid") < 0.17);
        run.advanceTo(150 * HOUR);
        assertEquals(609.83, run.get("sulfide"), 0.01);
    }

    @ParameterizedTest
    @CsvSource({"0.06, true", "0.08, false"})
    void washout(double d, boolean survives) {
        var run = Runs.start("CadmiumReactor", "D=" + d);
        run.advanceTo(2000 * HOUR);
        assertEquals(survives, run.get("biomass") > 1);
    }
}
