package biofmu.analysis;

import static biofmu.library.Runs.DAY;

import biofmu.library.reactors.AcetateDigester;
import biofmu.simulation.Simulation;
import java.util.Random;

/** Synthetic gas flow of the acetate digester under four one-day pulses, with the paper's estimates as the truth. */
public record AcetatePulses(double[] seconds, double[] inlet, double[] gas) {
    private static final double[] PULSES = {0, 40, 60, 80, 120, 0};

    public static AcetatePulses withNoise(double deviation, long seed) {
        var data = new AcetatePulses(new double[201], new double[201], new double[201]);
        var run = new Simulation(AcetateDigester.create());
        var random = new Random(seed);
        for (int row = 0; row <= 200; row++) {
            data.seconds[row] = row * DAY / 4;
            data.inlet[row] = row % 40 < 4 ? PULSES[row / 40] : 0;
            data.gas[row] = run.get("Q") + deviation * random.nextGaussian();
            run.set("S2in", data.inlet[row]);
            run.advanceTo((row + 1) * DAY / 4);
        }
        return data;
    }

    Measurements measurements() {
        return new Measurements(seconds).input("S2in", inlet).output("Q", gas);
    }
}
