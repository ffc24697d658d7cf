package biofmu.simulation;

import biofmu.internal.Durations;
import biofmu.model.Component;
import biofmu.model.InputNeeds.Job;
import biofmu.model.Kernel;
import biofmu.model.Switching;
import java.util.Optional;
import java.util.function.Consumer;

/** Carries the values of a {@link Simulation} through time: from sample to sample, and from event to event. */
final class Timeline {
    private static final double MAX_SAMPLES_PER_STEP = 1e7;
    /** Instants closer than this share of the time elapsed are one. */
    static final double SLACK = 1e-11;

    final Assignments updates;
    final Events events;
    Consumer<String> warnings = text -> { };
    boolean repeatable;

    private final Component component;
    private final double[] values;
    private final MissingInputs missing;
    private final double secondsPerUnit;
    private final int timeSlot;
    private final int slackSlot;
    private final int sampleTimeSlot;
    private final int periodIndex;
    private Integrator integrator;
    private Sensitivities sensitivities;
    private Kernel.Sampler kernel;
    private double time;
    private long samples;
    private boolean unsettled;
    /** While a kernel goes through the past again, where no input is missing and no event is news. */
    private boolean replaying;

    Timeline(Component component, double[] values, MissingInputs missing, Integrator integrator) {
        this.component = component;
        this.values = values;
        this.missing = missing;
        this.integrator = integrator;
        updates = new Assignments(component,
                component.variables().stream().filter(each -> component.update(each).isPresent()).toList(),
                each -> component.switching().held(component.update(each).orElseThrow()));
        events = new Events(component);
        secondsPerUnit = component.timeUnit().factor();
        timeSlot = component.slot(Component.TIME);
        slackSlot = component.slot(Switching.AHEAD);
        sampleTimeSlot = component.slot(Component.SAMPLE_TIME);
        periodIndex = component.isSampled()
                ? component.variables().indexOf(component.variable(Component.SAMPLE_PERIOD)) : -1;
    }

    double time() {
        return time;
    }

    long samples() {
        return samples;
    }

    Integrator integrator() {
        return integrator;
    }

    /** Null unless they are carried. */
    Sensitivities sensitivities() {
        return sensitivities;
    }

    /** From now on, carries these sensitivities, or none if they are null, with an integrator that suits them. */
    void carry(Sensitivities chosen, Integrator suited) {
        suited.limit = integrator.limit;
        integrator = suited;
        sensitivities = chosen;
        events.jumps = chosen == null ? null : new Jumps(component, chosen, suited.equations, events.actions);
    }

    void reset() {
        moveTo(0);
        samples = 0;
        repeatable = true;
        integrator.reset();
        updates.reset();
        events.reset();
        if (sensitivities != null) {
            sensitivities.reset();
            events.jumps.reset();
        }
        unsettled = true;
    }

    /** Begins a run from the start values. */
    void start() {
        events.start(values);
        kernel = component.kernel().map(each -> each.start(component, values, new KernelRun())).orElse(null);
    }

    /** A value was set, to which the events have yet to answer. */
    void unsettle() {
        unsettled = true;
    }

    void advanceTo(double end) {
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

    void failIf(Optional<String> cause) {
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
        public void spend(long evaluations) {
            failIf(integrator.spend(evaluations));
        }

        @Override
        public void markUnrepeatable() {
            repeatable = false;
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
            Timeline.this.endSample(index);
        }

        @Override
        public void settle() {
            settleInPlace();
        }

        @Override
        public void integrateTo(double seconds) {
            Timeline.this.integrateTo(seconds);
        }
    }
}
