package biofmu.simulation;

import biofmu.InputException;
import biofmu.expr.Tape;
import biofmu.internal.Durations;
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
    private static final double MAX_SAMPLES_PER_STEP = 1e7;
    /** Instants closer than this share of the time elapsed are one. */
    private static final double SLACK = 1e-11;

    private final Component component;
    private final List<Variable> variables;
    private final double[] values;
    private final double tolerance;
    private final Assignments initial;
    private final Assignments updates;
    private final Assignments calculated;
    private final Tape requirements;
    private final MissingInputs missing;
    private final Events events;
    /** The switches as the outputs read them, in values of their own: a reading must not change the run. */
    private final SwitchValues shownSwitches;
    private final double[] shown;
    private final double secondsPerUnit;
    private final int timeSlot;
    private final int slackSlot;
    private final int sampleTimeSlot;
    private final int periodIndex;
    private Integrator integrator;
    private Sensitivities sensitivities;
    private Kernel.Sampler kernel;
    private Consumer<String> warnings = text -> { };
    private double time;
    private long samples;
    private boolean started;
    private boolean stale;
    private boolean staleSensitivities;
    private boolean unchecked;
    private boolean unsettled;
    /** While a kernel goes through the past again, where no input is missing and no event is news. */
    private boolean replaying;

    public Simulation(Component component) {
        this(component, DEFAULT_TOLERANCE);
    }

    public Simulation(Component component, double tolerance) {
        this.component = component;
        variables = component.variables();
        values = new double[component.slots()];
        Switching switching = component.switching();
        this.tolerance = tolerance;
        integrator = new Integrator(component, tolerance, plainEquations());
        initial = new Assignments(component, variables.stream()
                .filter(each -> each.role() == Role.STATE || each.role() == Role.MEMORY).toList(), component::initial);
        updates = new Assignments(component,
                variables.stream().filter(each -> component.update(each).isPresent()).toList(),
                each -> switching.held(component.update(each).orElseThrow()));
        calculated = new Assignments(component, component.variables(Role.CALCULATED),
                each -> switching.held(component.value(each)));
        requirements = component.compile(component.requirements().stream().map(Requirement::condition).toList());
        missing = new MissingInputs(component);
        events = new Events(component);
        shownSwitches = new SwitchValues(component);
        shown = switching.switches().isEmpty() ? values : new double[values.length];
        secondsPerUnit = component.timeUnit().factor();
        timeSlot = component.slot(Component.TIME);
        slackSlot = component.slot(Switching.AHEAD);
        sampleTimeSlot = component.slot(Component.SAMPLE_TIME);
        periodIndex = component.isSampled() ? index(Component.SAMPLE_PERIOD) : -1;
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
        moveTo(0);
        samples = 0;
        missing.clear();
        integrator.reset();
        initial.reset();
        updates.reset();
        calculated.reset();
        events.reset();
        shownSwitches.reset();
        requirements.forgetRoots();
        if (sensitivities != null) {
            sensitivities.reset();
            events.jumps.reset();
        }
        started = false;
        stale = true;
        unchecked = true;
        unsettled = true;
    }

    public Component component() {
        return component;
    }

    public double time() {
        return time;
    }

    /** How many samples were taken, which is also the number of the next. */
    @Internal
    public long samples() {
        return samples;
    }

    /** How often the rates were evaluated since time 0: the solver's work, in a measure that no machine changes. */
    @Internal
    public long evaluations() {
        return integrator.equations.evaluations;
    }

    /** Tells the listener of each event that acts and each switch that changes, in this and later runs. */
    @Internal
    public void onEvent(Consumer<Occurrence> listener) {
        events.announcer = new Announcer(component, calculated, listener);
    }

    /** Tells the listener what an FMU would log as a warning, in this and later runs. */
    @Internal
    public void onWarning(Consumer<String> listener) {
        warnings = listener;
    }

    /** Whether the implicit method is at work. */
    boolean isStiff() {
        return integrator.isStiff();
    }

    /** Makes this and later runs fail once they take more {@link #evaluations}, so that a search can move on. */
    @Internal
    public void limitEvaluations(long most) {
        integrator.limit = most;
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
        long limit = integrator.limit;
        if (indices.length == 0) {
            sensitivities = null;
        } else {
            var moving = new Dependents(component, indices);
            InputException.throwIfAny(component.name(), moving.objection().stream().toList());
            sensitivities = new Sensitivities(component, indices, moving, List.of(initial, updates, calculated));
        }
        integrator = new Integrator(component, tolerance, sensitivities == null ? plainEquations()
                : new SensitivityEquations(component, tolerance, sensitivities));
        integrator.limit = limit;
        events.jumps = sensitivities == null ? null
                : new Jumps(component, sensitivities, integrator.equations, events.actions);
        stale = true;
    }

    /** The present derivative of the variable at this index by the k-th of those given to {@link #differentiateBy}. */
    @Internal
    public double sensitivity(int index, int k) {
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
            failIf(Optional.of("the sensitivity of " + variables.get(index) + " to "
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
        unsettled = true;
    }

    /** Takes one communication step, which ends at the given time. */
    public void advanceTo(double end) {
        if (!(end > time && Double.isFinite(end))) {
            throw new InputException(component + ": cannot step from " + time + " s to " + end + " s");
        }
        prepare();
        stale = true;
        integrator.endless.beginStep();
        if (unsettled) {
            settleInPlace();
        }
        if (periodIndex >= 0) {
            double period = values[periodIndex];
            double step = end - time;
            if (step > MAX_SAMPLES_PER_STEP * period) {
                failIf(Optional.of("samplePeriod is too short for a step of " + Durations.format(step)));
            }
            // A sample this close to a communication point belongs to it, whatever rounding did to either.
            double slack = 1e-3 * Math.min(step, period);
            for (double due = samples * period; due < end - slack; due = samples * period) {
                if (due > time + slack) {
                    integrateTo(due);
                }
                sample(due);
            }
        }
        integrateTo(end);
    }

    private void prepare() {
        if (unchecked) {
            double[] met = requirements.evaluate(values);
            for (int i = 0; i < met.length; i++) {
                if (met[i] == 0) {
                    failIf(Optional.of(component.requirements().get(i).message()));
                }
            }
            unchecked = false;
        }
        if (!started) {
            refresh();
            events.start(values);
            kernel = component.kernel().map(each -> each.start(component, values, new KernelRun())).orElse(null);
            started = true;
        }
    }

    private void sample(double due) {
        values[sampleTimeSlot] = due;
        failIf(missing.check(Job.SAMPLE, values));
        if (sensitivities != null) {
            sensitivities.sample(values);
        }
        if (kernel != null) {
            Announcer announcer = events.announcer;
            try {
                kernel.sample(samples, values);
            } finally {
                events.announcer = announcer;
                replaying = false;
            }
        }
        endSample(samples);
        samples++;
    }

    private void endSample(long index) {
        values[sampleTimeSlot] = index * values[periodIndex];
        failIf(updates.apply(values));
        settleInPlace();
    }

    /** Lets the switches and the events answer to the start, to what was set, or to a sample. */
    private void settleInPlace() {
        if (!events.isEmpty()) {
            requireInputsOfRates();
            failIf(events.settle(values, time, false));
            integrator.endless.forgetBounces();
        }
        unsettled = false;
    }

    private void requireInputsOfRates() {
        if (!replaying) {
            failIf(missing.check(Job.RATES, values));
        }
    }

    private void integrateTo(double end) {
        if (kernel != null && !replaying) {
            kernel.elapse(end - time, values);
        }
        integrator.allowWork();
        do {
            double span = (end - time) / secondsPerUnit;
            requireInputsOfRates();
            failIf(integrator.advance(values, span));
            boolean early = integrator.done < span;
            if (!events.isEmpty()) {
                failIf(integrator.endless.arrive(values));
            }
            double solversTime = values[timeSlot];
            moveTo(early ? Math.min(end, time + integrator.done * secondsPerUnit) : end);
            if (integrator.crossed && integrator.equations.symbols.contains(Component.TIME)) {
                // Putting its last bits right could take the crossing back.
                values[timeSlot] = solversTime;
            }
            if (!events.isEmpty()) {
                failIf(events.settle(values, time, true));
                failIf(integrator.endless.leave(values, events, integrator.done, early));
            }
        } while (time < end);
    }

    private void moveTo(double seconds) {
        time = seconds;
        values[timeSlot] = seconds / secondsPerUnit;
        values[slackSlot] = SLACK * Math.max(seconds, component.stepSize()) / secondsPerUnit;
    }

    private void refresh() {
        if (stale) {
            if (!started) {
                failIf(missing.check(Job.START, values));
                failIf(initial.apply(values));
                if (sensitivities != null) {
                    sensitivities.start(values);
                }
            }
            failIf(missing.check(Job.OUTPUTS, values));
            if (shown != values) {
                System.arraycopy(values, 0, shown, 0, values.length);
                shownSwitches.assign(shown);
            }
            failIf(calculated.apply(shown));
            stale = false;
            staleSensitivities = true;
        }
    }

    private void failIf(Optional<String> cause) {
        if (cause.isPresent()) {
            throw new SimulationException(component + " at " + Durations.format(time) + ": " + cause.get());
        }
    }

    private final class KernelRun implements Kernel.Run {
        @Override
        public double time() {
            return time;
        }

        @Override
        public boolean isMissing(int slot) {
            return missing.contains(slot);
        }

        @Override
        public void warn(String text) {
            warnings.accept(component + " at " + Durations.format(time) + ": " + text);
        }

        @Override
        public void fail(String cause) {
            failIf(Optional.of(cause));
        }

        @Override
        public void goBackTo(double seconds) {
            replaying = true;
            events.announcer = null;
            time = seconds;
            integrator.resume();
            events.resume(values);
        }

        @Override
        public void endSample(long index) {
            Simulation.this.endSample(index);
        }

        @Override
        public void settle() {
            settleInPlace();
        }

        @Override
        public void integrateTo(double seconds) {
            Simulation.this.integrateTo(seconds);
        }
    }
}
