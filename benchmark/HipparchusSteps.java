import java.util.Arrays;
import org.hipparchus.ode.ODEState;
import org.hipparchus.ode.OrdinaryDifferentialEquation;
import org.hipparchus.ode.nonstiff.DormandPrince54Integrator;

/** The hydrogen reactor in plain Java, stepped by Hipparchus. Arguments: count, repeats, level, swing. */
public class HipparchusSteps implements OrdinaryDifferentialEquation {
    private static final double STEP = 1.0 / 3600;

    private double dilution;

    @Override
    public int getDimension() {
        return 4;
    }

    @Override
    public double[] computeDerivatives(double time, double[] x) {
        double mu = 0.4 * x[0] / (10 + x[0]);
        double production = (5 * mu + 16) * x[1];
        return new double[] {
            dilution * (10 - x[0]) - mu * x[1] / 0.7, (mu - dilution) * x[1], production - dilution * x[2], production,
        };
    }

    public static void main(String[] arguments) {
        double[] numbers = Arrays.stream(arguments).mapToDouble(Double::parseDouble).toArray();
        var reactor = new HipparchusSteps();
        var integrator = new DormandPrince54Integrator(0, STEP, 1e-12, 1e-8);
        integrator.setInitialStepSize(STEP);
        double best = Double.MAX_VALUE;
        double[] x = null;
        for (int run = 0; run < numbers[1]; run++) {
            x = new double[] {4.5, 0.1, 0.05, 0};
            long begun = System.nanoTime();
            for (int n = 0; n < numbers[0]; n++) {
                reactor.dilution = numbers[2] + numbers[3] * ((n * 37 & 127) / 127.0 - 0.5);
                x = integrator.integrate(reactor, new ODEState(0, x), STEP).getPrimaryState();
            }
            best = Math.min(best, (System.nanoTime() - begun) / numbers[0]);
        }
        System.out.println("{\"ns\": " + best + ", \"outputs\": " + Arrays.toString(x) + "}");
    }
}
