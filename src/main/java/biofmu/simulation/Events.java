package biofmu.simulation;

import biofmu.expr.Tape;
import biofmu.model.Component;
import biofmu.model.Event;
import biofmu.model.Switch;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;

/** Settles an instant: works out the switches and lets events act, until nothing changes any more. */
final class Events {
    private static final int MOST_ROUNDS = 100;

    /** What each event does. */
    final List<Assignments> actions;
    /** Null unless someone listens, or the run carries sensitivities. */
    Announcer announcer;
    Jumps jumps;
    /** The last event that acted and the first switch that changed at the last instant settled, or null. */
    Event acted;
    Switch changed;
    private final List<Event> events;
    private final List<Switch> switches;
    private final SwitchValues switchValues;
    private final Tape conditions;
    private final double[] truths;
    private final boolean[] wasTrue;
    private final boolean[] due;

    Events(Component component) {
        events = component.events();
        switches = component.switching().switches();
        switchValues = new SwitchValues(component);
        conditions = component.compile(events.stream().map(Event::condition).map(component.switching()::held).toList());
        actions = events.stream().map(event -> new Assignments(component,
                event.values().keySet().stream().map(symbol -> component.variable(symbol.name())).toList(),
                variable -> component.switching().held(event.values().get(variable.symbol())))).toList();
        truths = new double[events.size()];
        wasTrue = new boolean[events.size()];
        due = new boolean[events.size()];
    }

    boolean isEmpty() {
        return events.isEmpty() && switches.isEmpty();
    }

    void reset() {
        Arrays.fill(wasTrue, false);
        switchValues.reset();
        conditions.forgetRoots();
        actions.forEach(Assignments::reset);
    }

    /** The switches' first values are no changes. */
    void start(double[] values) {
        switchValues.assign(values);
    }

    /** Goes on from values that were settled earlier. */
    void resume(double[] values) {
        look(values);
    }

    /**
     * Returns the cause of a failure.
     *
     * @param arrived whether the solver led here; if not, the start, an input or a sample did, which nothing can move
     */
    Optional<String> settle(double[] values, double seconds, boolean arrived) {
        acted = null;
        changed = null;
        if (announcer != null) {
            announcer.begin();
        }
        if (jumps != null) {
            jumps.begin(values, arrived);
        }
        updateSwitches(values, seconds);
        for (int round = 0; look(values); round++) {
            for (int i = 0; i < due.length; i++) {
                Optional<String> failure = !due[i] ? Optional.empty() : round < MOST_ROUNDS ? act(i, values, seconds)
                        : Optional.of("the event " + events.get(i).title() + " is set off again and again at one "
                                + "instant: the events have not come to rest after " + MOST_ROUNDS + " rounds");
                if (failure.isPresent()) {
                    return failure;
                }
            }
        }
        if (jumps != null) {
            jumps.end(values);
        }
        if (announcer != null) {
            announcer.end(values);
        }
        return Optional.empty();
    }

    /** Whether any event is due. */
    private boolean look(double[] values) {
        conditions.evaluate(values, truths);
        boolean any = false;
        for (int i = 0; i < due.length; i++) {
            due[i] = truths[i] != 0 && !wasTrue[i];
            wasTrue[i] = truths[i] != 0;
            any |= due[i];
            if (due[i] && jumps != null) {
                jumps.due(i);
            }
        }
        return any;
    }

    private Optional<String> act(int index, double[] values, double seconds) {
        acted = events.get(index);
        if (jumps != null) {
            jumps.beforeEvent(index, values);
        }
        if (announcer != null) {
            announcer.add(seconds, acted.title(), true, 1, values);
        }
        Optional<String> failure = actions.get(index).apply(values);
        if (failure.isPresent()) {
            return Optional.of(failure.get() + " after the event " + acted.title());
        }
        updateSwitches(values, seconds);
        return failure;
    }

    private void updateSwitches(double[] values, double seconds) {
        double[] next = switchValues.at(values);
        for (int i = 0; i < next.length; i++) {
            int slot = switchValues.slots[i];
            if (next[i] != values[slot]) {
                if (jumps != null) {
                    jumps.beforeSwitch(i, next[i], values);
                }
                if (announcer != null) {
                    announcer.add(seconds, switches.get(i).title(), false, next[i], values);
                }
                values[slot] = next[i];
                changed = changed == null ? switches.get(i) : changed;
            }
        }
    }
}
