package biofmu.simulation;

import biofmu.expr.Tape;
import biofmu.model.Component;
import biofmu.model.SolverHints;
import biofmu.model.Variable;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import org.hipparchus.exception.MathRuntimeException;
import org.hipparchus.ode.ODEState;
import org.hipparchus.ode.OrdinaryDifferentialEquation;
import org.hipparchus.ode.nonstiff.DormandPrince853Integrator;

/** Moves a component's states on with Dormand-Prince 8(5,3), all other variables held. */
final class Integrator implements OrdinaryDifferentialEquation {
    private static final int MAX_EVALUATIONS = 5_000_000;

    private final List<Variable> states;
    private final int[] indices;
    private final Tape rates;
    private final double secondsPerUnit;
    private final double[] point;
    private final double[] floors;
    private final DormandPrince853Integrator method;
    private int notFinite;
    /** Evaluations of the rates so far, and the most that a run may take. */
    long evaluations;
    long limit = Long.MAX_VALUE;

    Integrator(Component component, double tolerance) {
        states = component.variables(Variable.Role.STATE);
        indices = states.stream().mapToInt(component.variables()::indexOf).toArray();
        rates = component.compile(states.stream().map(component::rate).toList());
        secondsPerUnit = component.timeUnit().factor();
        point = new double[component.variables().size()];
        floors = states.stream().mapToDouble(state -> SolverHints.errorFloor(component, state)).toArray();
        method = new DormandPrince853Integrator(0, SolverHints.longestStep(component),
                Arrays.stream(floors).map(floor -> tolerance * floor).toArray(),
                states.stream().mapToDouble(state -> tolerance).toArray());
    }

    /** Updates the states in {@code values}, or leaves them and returns the cause of the failure. */
    Optional<String> advance(double[] values, double seconds) {
        if (indices.length == 0 || seconds <= 0) {
            return Optional.empty();
        }
        System.arraycopy(values, 0, point, 0, point.length);
        double[] start = new double[indices.length];
        Arrays.setAll(start, i -> values[indices[i]]);
        notFinite = -1;
        method.setMaxEvaluations((int) Math.max(0, Math.min(MAX_EVALUATIONS, limit - evaluations)));
        try {
            double[] end = method.integrate(this, new ODEState(0, start), seconds / secondsPerUnit).getPrimaryState();
            if (notFinite < 0 || Arrays.stream(end).allMatch(Double::isFinite)) {
                for (int i = 0; i < end.length; i++) {
                    values[indices[i]] = floors[i] == SolverHints.EXTINCT && Math.abs(end[i]) < floors[i] ? 0 : end[i];
                }
                return Optional.empty();
            }
        } catch (MathRuntimeException e) {
            if (notFinite < 0) {
                return Optional.of("the solver gave up, because a state runs away or the equations are too stiff for "
                        + "the JVM engine (" + e.getMessage(Locale.ROOT) + ")");
            }
        }
        return Optional.of("the rate of " + states.get(notFinite) + " is not finite");
    }

    @Override
    public int getDimension() {
        return indices.length;
    }

    @Override
    public double[] computeDerivatives(double time, double[] state) {
        evaluations++;
        for (int i = 0; i < state.length; i++) {
            point[indices[i]] = state[i];
        }
        double[] derivatives = rates.evaluate(point);
        for (int i = 0; i < derivatives.length && notFinite < 0; i++) {
            notFinite = Double.isFinite(derivatives[i]) ? -1 : i;
        }
        return derivatives;
    }
}
