package biofmu.simulation;

import biofmu.model.Component;
import biofmu.model.Switch;
import java.util.Arrays;
import java.util.Optional;

/** Looks at each stop of the solver for a switch that chatters and for events that pile up. */
final class EndlessSwitching {
    /** So many stops in a row, each within this many slacks of the last, are a pile-up. */
    private static final int MOST_IN_A_ROW = 100;
    private static final double CROWDED = 100;
    private static final int MOST_STOPS = 1_000_000;
    /** A slope is rounding if it moves its argument by less than this share of its terms within the slack. */
    private static final double FLAT = 1e-20;

    private final SwitchArguments arguments;
    private final StateEquations equations;
    private final int firstSwitch;
    private final double[] before;
    private final double[] rates;
    /** For each switch watched: its argument at the stop, and the side on which that has left its bounds, or 0. */
    private final double[] reached;
    private final int[] sides;
    /** The same sides for the switches that an event has sent back, and that have yet to get there. */
    private final int[] bounced;
    private final double[] slopes;
    private final double[] oldSlopes;
    private final double[] sizes;
    private String culprit;
    private boolean culpritIsEvent;
    private int inARow;
    private int stops;

    EndlessSwitching(Component component, SwitchArguments arguments, StateEquations equations) {
        this.arguments = arguments;
        this.equations = equations;
        before = new double[component.slots()];
        firstSwitch = component.switching().switches().stream().map(Switch::symbol).mapToInt(component::slot).min()
                .orElse(before.length);
        rates = new double[equations.indices.length];
        reached = new double[arguments.count()];
        sides = new int[reached.length];
        bounced = new int[reached.length];
        slopes = new double[reached.length];
        oldSlopes = new double[reached.length];
        sizes = new double[reached.length];
    }

    void reset() {
        Arrays.fill(bounced, 0);
        culprit = null;
        culpritIsEvent = false;
        inARow = 0;
    }

    /** A communication step begins. */
    void beginStep() {
        stops = 0;
    }

    /** Something else than the solver has changed the values, so what a bounce promised no longer holds. */
    void forgetBounces() {
        Arrays.fill(bounced, 0);
    }

    /** Takes the values at a stop, before it is settled. Returns the cause of a failure. */
    Optional<String> arrive(double[] values) {
        arguments.readAt(values);
        System.arraycopy(values, 0, before, 0, before.length);
        for (int i = 0; i < sides.length; i++) {
            reached[i] = arguments.argument(i);
            sides[i] = arguments.side(i);
        }
        for (int i = 0; i < sides.length; i++) {
            if (bounced[i] != 0 && sides[i] == 0) {
                measure(values, slopes);
                // The bounce was lost in rounding, and the ball is on its way through the floor.
                if (slopes[i] * bounced[i] > 0) {
                    return pileUp();
                }
            }
            bounced[i] = sides[i] == 0 ? bounced[i] : 0;
        }
        return Optional.empty();
    }

    /**
     * Takes the values once the stop is settled. Returns the cause of a failure.
     *
     * @param span since the stop before
     * @param early whether the stop came before the end that the solver was asked for
     */
    Optional<String> leave(double[] values, Events events, double span, boolean early) {
        boolean crowded = span < CROWDED * arguments.slack();
        if (events.acted != null || events.changed != null && !(crowded && culpritIsEvent)) {
            culpritIsEvent = events.acted != null;
            culprit = culpritIsEvent ? "the event " + events.acted.title() : "the condition " + events.changed.title();
        }
        inARow = !crowded ? 0 : early ? inARow + 1 : inARow;
        if (inARow > MOST_IN_A_ROW) {
            return pileUp();
        }
        if (early && ++stops > MOST_STOPS) {
            return Optional.of(culprit() + " stops the solver more than " + MOST_STOPS + " times in one step");
        }
        return events.changed == null ? Optional.empty() : turnsBack(values);
    }

    private Optional<String> turnsBack(double[] values) {
        if (Arrays.stream(sides).allMatch(side -> side == 0)) {
            return Optional.empty();
        }
        measure(values, slopes);
        boolean any = false;
        for (int i = 0; i < sides.length; i++) {
            boolean back = arguments.argument(i) == reached[i]
                    && -sides[i] * slopes[i] * arguments.slack() > FLAT * sizes[i];
            sides[i] = back ? sides[i] : 0;
            any |= back;
        }
        if (any) {
            // What the events have done, with the switches as they were.
            System.arraycopy(values, 0, before, 0, firstSwitch);
            measure(before, oldSlopes);
        }
        for (int i = 0; i < sides.length; i++) {
            if (sides[i] * oldSlopes[i] > 0) {
                return Optional.of("the condition " + arguments.switches.get(i).title() + " switches back and forth "
                        + "without end: the rates push towards it from both sides. Give it a band, such as "
                        + "m.hysteresis(\"heating\", \"Heater is on\", \"T < 34.5\", \"T > 35.5\"), or smooth it with "
                        + "tanh");
            }
            bounced[i] = sides[i] == 0 ? bounced[i] : sides[i];
        }
        return Optional.empty();
    }

    private void measure(double[] values, double[] into) {
        equations.ratesAt(values, rates);
        arguments.readAt(values);
        arguments.slopes(rates, into, sizes);
    }

    private Optional<String> pileUp() {
        return Optional.of(culprit() + " comes again and again, ever sooner: events pile up without end");
    }

    private String culprit() {
        return culprit == null ? "a condition on the time" : culprit;
    }
}
