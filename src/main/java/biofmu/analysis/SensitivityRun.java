package biofmu.analysis;

import biofmu.InputException;
import biofmu.internal.Durations;
import biofmu.model.Component;
import biofmu.model.ReactorCopy;
import biofmu.model.Variable;
import biofmu.model.Variable.Role;
import biofmu.numerics.Newton.Local;
import biofmu.simulation.Simulation;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleConsumer;
import java.util.function.DoubleFunction;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.simple.SimpleMatrix;
import org.hipparchus.analysis.integration.gauss.GaussIntegrator;
import org.hipparchus.analysis.integration.gauss.GaussIntegratorFactory;
import org.hipparchus.exception.MathRuntimeException;
import org.hipparchus.ode.ODEState;
import org.hipparchus.ode.OrdinaryDifferentialEquation;
import org.hipparchus.ode.nonstiff.DormandPrince853Integrator;
import org.hipparchus.ode.sampling.ODEStateInterpolator;

/** A run at constant inputs together with Phi, the states' derivative by their start values; all in nominals. */
final class SensitivityRun implements OrdinaryDifferentialEquation {
    /** {@code slopes} is C, with a row for each of the reactor's outputs; {@code readings} is their Phi. */
    record Sample(double[] point, SimpleMatrix jacobian, SimpleMatrix slopes, SimpleMatrix transition,
            SimpleMatrix readings) {
    }

    private static final double TOLERANCE = 1e-8;
    private static final double LARGE_TOLERANCE = 1e-4;
    private static final int MOST_EVALUATIONS = 200_000;
    private static final GaussIntegrator QUADRATURE = new GaussIntegratorFactory().legendre(4, 0, 1);

    private final Linearization rates;
    private final Linearization outputs;
    private final double[] start;
    private final int size;
    private final List<Sample> samples = new ArrayList<>();
    /** Per output, a triangle R with R'R = its Gramian. The Gramian itself would lose its small eigenvalues. */
    private final double[][][] factors;
    private final boolean summed;
    private final double step;

    private SensitivityRun(Component reactor, double seconds, int intervals, boolean summed) {
        List<Variable> states = Reactors.states(reactor);
        size = states.size();
        rates = new Linearization(reactor, Linearization.rates(reactor, states), states);
        outputs = new Linearization(reactor,
                reactor.outputs().stream().map(each -> reactor.value(each).over(each.nominal())).toList(), states);
        start = new Simulation(reactor).values();
        factors = new double[reactor.outputs().size()][summed ? 0 : size][size];
        this.summed = summed;
        step = seconds / intervals / reactor.timeUnit().factor();
    }

    /**
     * A small, smooth reactor runs by an explicit method, whose dense output gives the Gramian's integral. Any other,
     * and one on which that method gives up, runs on the engine.
     */
    static SensitivityRun of(Component reactor, double seconds, int intervals, boolean large, DoubleConsumer progress) {
        boolean smooth = !Reactors.jumps(reactor) && Reactors.readerOfTime(reactor).isEmpty();
        if (smooth && !large) {
            try {
                var run = new SensitivityRun(reactor, seconds, intervals, false);
                return run.collect(reactor, seconds, intervals, run.explicitly(), progress);
            } catch (MathRuntimeException tooStiff) {
                progress.accept(0);
            }
        }
        var run = new SensitivityRun(reactor, seconds, intervals, true);
        return run.collect(reactor, seconds, intervals, run.onEngine(reactor, large), progress);
    }

    private SensitivityRun collect(Component reactor, double seconds, int intervals, DoubleFunction<Sample> next,
            DoubleConsumer progress) {
        for (int k = 0; k <= intervals; k++) {
            Sample sample = next.apply(k * seconds / intervals);
            if (sample.jacobian.hasUncountable() || sample.transition.hasUncountable()) {
                throw new InputException(reactor + " at " + Durations.format(k * seconds / intervals)
                        + ": a rate has no finite derivative by the states");
            }
            samples.add(sample);
            progress.accept((double) k / intervals);
        }
        return this;
    }

    private DoubleFunction<Sample> explicitly() {
        var method = new DormandPrince853Integrator(0, Double.POSITIVE_INFINITY, 1e-11, 1e-9);
        method.setMaxEvaluations(MOST_EVALUATIONS);
        method.addStepHandler(this::accumulate);
        return seconds -> {
            if (seconds == 0) {
                return sample(start, SimpleMatrix.identity(size));
            }
            Sample last = samples.get(samples.size() - 1);
            double[] state = method.integrate(this,
                    new ODEState(0, join(rates.unknowns(last.point), last.transition)), step).getPrimaryState();
            return sample(rates.moved(start, state), transition(state));
        };
    }

    private DoubleFunction<Sample> onEngine(Component reactor, boolean large) {
        Component shifted = ReactorCopy.withShiftedStarts(reactor);
        int count = shifted.variables().size();
        var run = new Simulation(shifted, large ? LARGE_TOLERANCE : TOLERANCE);
        run.differentiateBy(IntStream.range(count - size, count).toArray());
        List<Variable> memories = reactor.variables(Role.MEMORY);
        Linearization byMemories = new Linearization(reactor,
                reactor.outputs().stream().map(each -> reactor.value(each).over(each.nominal())).toList(), memories);
        return seconds -> {
            double[] point = start.clone();
            if (seconds > 0) {
                run.advanceTo(seconds);
                reactor.variables().stream().filter(each -> !each.isSettable())
                        .forEach(each -> point[reactor.indexOf(each)] = run.get(each.name()));
                point[reactor.slot(Component.TIME)] = seconds / reactor.timeUnit().factor();
            }
            Sample sample = sample(point, sensitivities(run, reactor.variables(Role.STATE)));
            return memories.isEmpty() ? sample : new Sample(point, sample.jacobian, sample.slopes, sample.transition,
                    sample.readings.plus(byMemories.at(point).jacobian().mult(sensitivities(run, memories))));
        };
    }

    private SimpleMatrix sensitivities(Simulation run, List<Variable> variables) {
        var matrix = new SimpleMatrix(variables.size(), size);
        for (int i = 0; i < variables.size(); i++) {
            int index = run.index(variables.get(i).name());
            for (int k = 0; k < size; k++) {
                matrix.set(i, k, run.sensitivity(index, k) / variables.get(i).nominal());
            }
        }
        return matrix;
    }

    /** Whether the Gramian is the trapezoidal sum over the samples. */
    boolean isSummed() {
        return summed;
    }

    List<Sample> samples() {
        return samples;
    }

    SimpleMatrix gramianFactor(int output) {
        if (summed) {
            double[][] triangle = new double[size][size];
            for (int k = 0; k < samples.size(); k++) {
                SimpleMatrix row = samples.get(k).readings().getRow(output)
                        .scale(Math.sqrt(k == 0 || k == samples.size() - 1 ? step / 2 : step));
                if (!row.hasUncountable()) {
                    rotateInto(triangle, row.getDDRM().data);
                }
            }
            return new SimpleMatrix(triangle);
        }
        return new SimpleMatrix(factors[output]);
    }

    @Override
    public int getDimension() {
        return size + size * size;
    }

    /** x' = f(x) and Phi' = J Phi. */
    @Override
    public double[] computeDerivatives(double time, double[] state) {
        Local local = rates.at(rates.moved(start, state));
        return join(local.values().getDDRM().data, local.jacobian().mult(transition(state)));
    }

    private double[] join(double[] states, SimpleMatrix transition) {
        double[] joined = Arrays.copyOf(states, getDimension());
        System.arraycopy(transition.getDDRM().data, 0, joined, size, size * size);
        return joined;
    }

    private SimpleMatrix transition(double[] state) {
        return SimpleMatrix.wrap(DMatrixRMaj.wrap(size, size, Arrays.copyOfRange(state, size, state.length)));
    }

    private Sample sample(double[] point, SimpleMatrix transition) {
        SimpleMatrix slopes = outputs.at(point).jacobian();
        return new Sample(point, rates.at(point).jacobian(), slopes, transition, slopes.mult(transition));
    }

    private void accumulate(ODEStateInterpolator step) {
        double from = step.getPreviousState().getTime();
        double length = step.getCurrentState().getTime() - from;
        for (int k = 0; k < QUADRATURE.getNumberOfPoints(); k++) {
            double[] state = step.getInterpolatedState(from + length * QUADRATURE.getPoint(k)).getPrimaryState();
            double[][] rows = outputs.at(rates.moved(start, state)).jacobian().mult(transition(state))
                    .scale(Math.sqrt(length * QUADRATURE.getWeight(k))).toArray2();
            for (int output = 0; output < rows.length; output++) {
                // A last step may go backwards by a rounding error, and a sensor may lack a slope at a point.
                if (Arrays.stream(rows[output]).allMatch(Double::isFinite)) {
                    rotateInto(factors[output], rows[output]);
                }
            }
        }
    }

    /** Givens rotations, after which R'R has gained row' row. */
    private static void rotateInto(double[][] triangle, double[] row) {
        for (int i = 0; i < row.length; i++) {
            double length = Math.sqrt(triangle[i][i] * triangle[i][i] + row[i] * row[i]);
            double cos = triangle[i][i] / length;
            double sin = row[i] / length;
            for (int j = i; j < row.length && length != 0; j++) {
                double upper = triangle[i][j];
                triangle[i][j] = cos * upper + sin * row[j];
                row[j] = cos * row[j] - sin * upper;
            }
        }
    }
}
