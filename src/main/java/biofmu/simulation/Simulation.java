package biofmu.simulation;

import biofmu.InputException;
import biofmu.expr.Tape;
import biofmu.internal.Internal;
import biofmu.model.Component;
import biofmu.model.InputNeeds.Job;
import biofmu.model.Kernel;
import biofmu.model.Requirement;
import biofmu.model.Switching;
import biofmu.model.Variable;
import biofmu.model.Variable.Role;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;

/**
 * One running instance of a component, which behaves as its FMU does in co-simulation: inputs hold over a step, and
 * a sample at the beginning of a step shows when that step returns. An event at its end shows then, too. Time is in
 * seconds from 0. Not thread-safe.
 */
public final class Simulation {
    /** The relative tolerance of reference trajectories. */
    public static final double DEFAULT_TOLERANCE = 1e-11;

    private final Component component;
    private final List<Variable> variables;
    private final double[] values;
    private final double tolerance;
    private final Assignments initial;
    private final Assignments calculated;
    private final Tape requirements;
    private final MissingInputs missing;
    private final Timeline timeline;
    /** The switches as the outputs read them, in values of their own: a reading must not change the run. */
    private final SwitchValues shownSwitches;
    private final double[] shown;
    private boolean started;
    private boolean stale;
    private boolean staleSensitivities;
    private boolean unchecked;

    public Simulation(Component component) {
        this(component, DEFAULT_TOLERANCE);
    }

    public Simulation(Component component, double tolerance) {
        this.component = component;
        variables = component.variables();
        values = new double[component.slots()];
        Switching switching = component.switching();
        this.tolerance = tolerance;
        initial = new Assignments(component, variables.stream()
                .filter(each -> each.role() == Role.STATE || each.role() == Role.MEMORY).toList(), component::initial);
        calculated = new Assignments(component, component.variables(Role.CALCULATED),
                each -> switching.held(component.value(each)));
        requirements = component.compile(component.requirements().stream().map(Requirement::condition).toList());
        missing = new MissingInputs(component);
        timeline = new Timeline(component, values, missing, new Integrator(component, tolerance, plainEquations()));
        shownSwitches = new SwitchValues(component);
        shown = switching.switches().isEmpty() ? values : new double[values.length];
        reset();
    }

    private StateEquations plainEquations() {
        return component.kernel().flatMap(Kernel::covariance)
                .<StateEquations>map(covariance -> new CovarianceEquations(component, tolerance, covariance))
                .orElseGet(() -> new StateEquations(component, tolerance));
    }

    /** Goes back to time 0 and the component's defaults. Much cheaper than a new instance. */
    public void reset() {
        for (int i = 0; i < variables.size(); i++) {
            values[i] = variables.get(i).isSettable() ? variables.get(i).start() : 0;
        }
        Arrays.fill(values, variables.size(), values.length, 0);
        timeline.reset();
        missing.clear();
        initial.reset();
        calculated.reset();
        shownSwitches.reset();
        requirements.forgetRoots();
        started = false;
        stale = true;
        unchecked = true;
    }

    public Component component() {
        return component;
    }

    public double time() {
        return timeline.time();
    }

    /** How many samples were taken, which is also the number of the next. */
    @Internal
    public long samples() {
        return timeline.samples();
    }

    /** How often the rates were evaluated since time 0: the solver's work, in a measure that no machine changes. */
    @Internal
    public long evaluations() {
        return timeline.integrator().equations.evaluations;
    }

    /** False once a kernel has put out what another solver would not, as after a search that did not converge. */
    @Internal
    public boolean isRepeatable() {
        return timeline.repeatable;
    }

    /** Tells the listener of each event that acts and each switch that changes, in this and later runs. */
    @Internal
    public void onEvent(Consumer<Occurrence> listener) {
        timeline.events.announcer = new Announcer(component, calculated, listener);
    }

    /** Tells the listener what an FMU would log as a warning, in this and later runs. */
    @Internal
    public void onWarning(Consumer<String> listener) {
        timeline.warnings = listener;
    }

    /** Whether the implicit method is at work. */
    boolean isStiff() {
        return timeline.integrator().isStiff();
    }

    /** Makes this and later runs fail once they take more {@link #evaluations}, so that a search can move on. */
    @Internal
    public void limitEvaluations(long most) {
        timeline.integrator().limit = most;
    }

    /** Why {@link #differentiateBy} would refuse these variables, if it would. */
    @Internal
    public static Optional<String> whyNoSensitivities(Component component, int... indices) {
        return new Dependents(component, indices).objection();
    }

    /** Whether the time of an event may depend on the parameter or input at this index. */
    @Internal
    public static boolean movesEvents(Component component, int index) {
        return !component.events().isEmpty() && new Dependents(component, new int[] {index}).movesEvents();
    }

    /**
     * Makes this and later runs carry the exact derivatives of all variables by these parameters or inputs. That by an
     * input is the answer to a shift of its whole course. No indices turn them off.
     */
    @Internal
    public void differentiateBy(int... indices) {
        if (started) {
            throw new InputException(component + ": sensitivities cannot be chosen once the run has begun");
        }
        Sensitivities sensitivities = null;
        if (indices.length > 0) {
            var moving = new Dependents(component, indices);
            InputException.throwIfAny(component.name(), moving.objection().stream().toList());
            sensitivities = new Sensitivities(component, indices, moving,
                    List.of(initial, timeline.updates, calculated));
        }
        timeline.carry(sensitivities, new Integrator(component, tolerance, sensitivities == null ? plainEquations()
                : new SensitivityEquations(component, tolerance, sensitivities)));
        stale = true;
    }

    /** The present derivative of the variable at this index by the k-th of those given to {@link #differentiateBy}. */
    @Internal
    public double sensitivity(int index, int k) {
        Sensitivities sensitivities = timeline.sensitivities();
        if (sensitivities == null) {
            throw new IllegalStateException("no variables were chosen to differentiate by");
        }
        if (!started || variables.get(index).role() == Role.CALCULATED) {
            refresh();
            if (staleSensitivities) {
                sensitivities.calculate(shown);
                staleSensitivities = false;
            }
        }
        double sensitivity = sensitivities.byChosen[k][index];
        if (!Double.isFinite(sensitivity)) {
            timeline.failIf(Optional.of("the sensitivity of " + variables.get(index) + " to "
                    + variables.get(sensitivities.chosen[k]) + " is not finite"));
        }
        return sensitivity;
    }

    /** The variable's position in {@link Component#variables()}, for fast access in loops. */
    public int index(String name) {
        return variables.indexOf(component.variable(name));
    }

    public double get(String name) {
        return get(index(name));
    }

    public double get(int index) {
        if (!started || variables.get(index).role() == Role.CALCULATED) {
            refresh();
            return shown[index];
        }
        return values[index];
    }

    /** The variables, the time and the switches, as a tape from {@link Component#compile} takes them. */
    @Internal
    public double[] values() {
        refresh();
        return shown.clone();
    }

    public void set(String name, double value) {
        set(index(name), value);
    }

    /**
     * Sets an input or a parameter. A Real input may leave its range, and may be NaN while it is not used. A fixed
     * parameter is set before stepping.
     */
    public void set(int index, double value) {
        Variable variable = variables.get(index);
        boolean parameter = variable.role() == Role.PARAMETER;
        if (!variable.isSettable() || started && parameter && !variable.isTunable()) {
            throw new InputException(component + ": " + variable + " cannot be set"
                    + (parameter ? " once the run has begun" : ": it is neither a parameter nor an input"));
        }
        if (parameter || variable.type() != Variable.Type.REAL) {
            InputException.throwIfAny(component.name(), variable.objection(value).stream().toList());
        }
        missing.mark(index, !Double.isFinite(value));
        values[index] = Double.isFinite(value) ? value : values[index];
        stale = true;
        unchecked |= parameter;
        timeline.unsettle();
    }

    /** Takes one communication step, which ends at the given time. */
    public void advanceTo(double end) {
        if (!(end > time() && Double.isFinite(end))) {
            throw new InputException(component + ": cannot step from " + time() + " s to " + end + " s");
        }
        prepare();
        stale = true;
        timeline.advanceTo(end);
    }

    private void prepare() {
        if (unchecked) {
            double[] met = requirements.evaluate(values);
            for (int i = 0; i < met.length; i++) {
                if (met[i] == 0) {
                    timeline.failIf(Optional.of(component.requirements().get(i).message()));
                }
            }
            unchecked = false;
        }
        if (!started) {
            refresh();
            timeline.start();
            started = true;
        }
    }

    private void refresh() {
        if (stale) {
            if (!started) {
                timeline.failIf(missing.check(Job.START, values));
                timeline.failIf(initial.apply(values));
                if (timeline.sensitivities() != null) {
                    timeline.sensitivities().start(values);
                }
            }
            timeline.failIf(missing.check(Job.OUTPUTS, values));
            if (shown != values) {
                System.arraycopy(values, 0, shown, 0, values.length);
                shownSwitches.assign(shown);
            }
            timeline.failIf(calculated.apply(shown));
            stale = false;
            staleSensitivities = true;
        }
    }
}
