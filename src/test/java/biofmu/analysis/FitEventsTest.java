package biofmu.analysis;

import static biofmu.Checks.assertRelative;
import static org.junit.jupiter.api.Assertions.assertEquals;

import biofmu.analysis.FitResult.Estimate;
import biofmu.simulation.DrawAndFill;
import biofmu.simulation.Simulation;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** The logs are synthetic: the model's own run with mumax = 0.2 and Vmax = 2, read every 2 h for 200 h. */
class FitEventsTest {
    private static FitResult fit(double noise, double level, String... measured) {
        double[] seconds = IntStream.rangeClosed(0, 100).mapToDouble(row -> 7200.0 * row).toArray();
        var log = new Measurements(seconds);
        var random = new Random(1);
        for (String name : measured) {
            var truth = new Simulation(DrawAndFill.create());
            double[] values = new double[seconds.length];
            for (int row = 0; row < values.length; row++) {
                if (row > 0) {
                    truth.advanceTo(seconds[row]);
                }
                values[row] = truth.get(name) + noise * random.nextGaussian();
            }
            log = log.output(name, values);
        }
        return new Fit(DrawAndFill.create().with(Map.of("mumax", 0.15, "Vmax", level)), log)
                .estimate("mumax", 0.05, 0.5).estimate("Vmax", 1.2, 3).run();
    }

    @Test
    void aRateConstantAndTheDrawLevelComeFromConcentrationsAlone() {
        FitResult result = fit(0, 1.8, "X", "S");
        assertRelative(0.2, result.estimates().get(0).value(), 1e-6);
        assertRelative(2, result.estimates().get(1).value(), 1e-6);
        assertEquals(List.of(), result.warnings());
    }

    /** The volume jumps, so the sum of squares has a step wherever a draw passes a row. */
    @Test
    void aNoisyLogOfTheVolumeGivesTheLevelFromAGuessFarOff() {
        FitResult result = fit(0.02, 2.5, "X", "S", "V");
        Estimate growth = result.estimates().get(0);
        Estimate level = result.estimates().get(1);
        assertEquals(0.2, growth.value(), 3 * growth.standardError());
        assertEquals(2, level.value(), 3 * level.standardError());
        assertRelative(2, level.value(), 1e-3);
        assertEquals(List.of(), result.warnings());
    }
}
