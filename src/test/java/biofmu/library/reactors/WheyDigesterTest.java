package biofmu.library.reactors;

import static biofmu.library.Runs.HOUR;
import static org.junit.jupiter.api.Assertions.assertEquals;

import biofmu.library.Runs;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Expected values are those of an independent solver, with its tolerances. */
class WheyDigesterTest {
    @ParameterizedTest
    @CsvSource({
        "'', 45, 6.992952 41.352619 3.040657 3.077964 0.343038 147.670979 7.852436",
        "'', 120, 0.274008 2.919685 3.839986 17.863651 0.346092 587.869457 14.936580",
        "pH=6.5 T=35 D=0.01, 120, 5.400124 41.314456 2.529606 2.776959 0.104717 165.057930 9.192532",
    })
    void states(String settings, double hours, String expected) {
        var run = Runs.start("WheyDigester", settings);
        run.advanceTo(hours * HOUR);
        Runs.assertStates(run, expected, 1e-5, 0);
    }

    @Test
    void theFactsOfTheBatch() {
        var run = Runs.start("WheyDigester", "");
        double cod = run.get("COD");
        double vfa = run.get("VFA");
        double substrate = run.get("S1") + run.get("S2");
        double peak = 0;
        double peakTime = 0;
        for (int n = 1; n <= 12_000; n++) {
            run.advanceTo(n * 36);
            peakTime = run.get("S2") > peak ? n / 100.0 : peakTime;
            peak = Math.max(peak, run.get("S2"));
        }
        assertEquals(34.771, 100 * (1 - run.get("COD") / cod), 0.01);
        assertEquals(29.625, run.get("VFA") - vfa, 0.01);
        assertEquals(3414.8, run.get("biogas"), 0.5);
        assertEquals(44.02, peakTime, 0.1);
        assertEquals(41.357, peak, 0.001);
        assertEquals(5.65, 100 * (run.get("S1") + run.get("S2")) / substrate, 0.01);
        run.advanceTo(125 * HOUR);
        assertEquals(0.069, run.get("S2"), 0.01);
    }

    @ParameterizedTest
    @CsvSource({"pH=7.5 T=40, 1", "pH=6.5, 0.857143", "T=33, 0.810180", "pH=4.5, 0", "pH=0 T=0, 0", "T=55, 0"})
    void inhibitionScalesMethane(String settings, double expected) {
        assertEquals(expected, Runs.rates(Runs.start("WheyDigester", settings))[6]
                / Runs.rates(Runs.start("WheyDigester", ""))[6], 1e-6);
    }

    @Test
    void codIsConservedWithoutDecay() {
        var run = Runs.start("WheyDigester", "Kdh=0 Kda=0 Kdm=0");
        for (int hour = 1; hour <= 120; hour++) {
            run.advanceTo(hour * HOUR);
            assertEquals(64.948410,
                    run.get("COD") + run.get("Xh") + run.get("Xa") + run.get("Xm") + 0.064 * run.get("CH4"), 1e-5);
        }
    }

    @Test
    void withoutDosingTheDigesterSours() {
        var run = Runs.start("WheyDosedDigester", "");
        double vfa = run.get("VFA");
        assertEquals(7.5, run.get("pH"), 1e-7);
        run.advanceTo(120 * HOUR);
        assertEquals(4.987, run.get("pH"), 0.005);
        assertEquals(9.66, run.get("VFA") - vfa, 0.02);
    }
}
