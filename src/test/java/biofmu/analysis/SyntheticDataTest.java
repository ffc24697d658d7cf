package biofmu.analysis;

import static biofmu.library.Runs.DAY;
import static org.junit.jupiter.api.Assertions.assertEquals;

import biofmu.internal.Numbers;
import biofmu.internal.OutputFiles;
import biofmu.library.reactors.TwoStageDigester;
import biofmu.simulation.Simulation;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;

/** Makes the shipped synthetic data anew, in target/synthetic, and holds the shipped files to them. */
class SyntheticDataTest {
    @Test
    void theAcetatePulses() throws IOException {
        var exact = AcetatePulses.withNoise(0, 0);
        var noisy = AcetatePulses.withNoise(0.01, 1);
        var text = new StringBuilder("time [d],S2in [g/L],Q [L/d],noise-free [L/d]\n");
        for (int row = 0; row < exact.gas().length; row++) {
            text.append(line(6, row / 4.0, exact.inlet()[row], noisy.gas()[row], exact.gas()[row]));
        }
        check("acetate-pulses-synthetic.csv", text);
    }

    /**
     * A two-stage digester that differs from the catalogue's in three values. The gas has 0.005 L/d of noise. The acids
     * are analysed on two days of seven, to 0.02 g/L. After day 120 the feed gets stronger and then weaker, unrecorded.
     */
    @Test
    void thePlantLog() throws IOException {
        var plant = new Simulation(TwoStageDigester.create().with(Map.of("mu2max", 0.3, "kS2", 1.2, "k4", 5.0)));
        double[] dilution = {0.03, 0.06, 0.1, 0.05, 0.12, 0.08, 0.1, 0.1, 0.07, 0.11, 0.11};
        var random = new Random(1);
        var text = new StringBuilder("time [d],dilution [1/d],gas [L/d],acids [g/L]\n");
        for (int day = 0; day <= 200; day++) {
            double gas = plant.get("Q") + 0.005 * random.nextGaussian();
            double acids = plant.get("S2") + 0.02 * random.nextGaussian();
            text.append(line(4, day, dilution[day / 20], gas, day % 7 == 1 || day % 7 == 4 ? acids : Double.NaN));
            plant.set("D1", dilution[day / 20]);
            plant.set("S1in", day < 125 ? 7.5 : day < 165 ? 11 : 5);
            plant.advanceTo((day + 1) * DAY);
        }
        check("plant-log-synthetic.csv", text);
    }

    private static String line(int digits, double... values) {
        return Arrays.stream(values).mapToObj(value -> Double.isNaN(value) ? "" : Numbers.rounded(value, digits))
                .collect(Collectors.joining(",", "", "\n"));
    }

    private static void check(String name, StringBuilder text) throws IOException {
        OutputFiles.write(Path.of("target", "synthetic", name), text.toString());
        assertEquals(text.toString(), Files.readString(Path.of("models", "digesters", name)));
    }
}
