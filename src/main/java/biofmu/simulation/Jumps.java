package biofmu.simulation;

import biofmu.expr.Expr;
import biofmu.expr.Graph;
import biofmu.model.Component;
import biofmu.model.Switch;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;

/**
 * Carries sensitivities through an instant at which switches change and events act.
 *
 * <p>Each change has a delay: the derivative of its time by the chosen variables. Where an argument g runs into its
 * bound, that is -(g_x S + g_p) / g'. A change that another sets off has the delay of that one, so changes that merely
 * fall together keep their own. While a change is made, the sensitivities are those at its moving instant,
 * S + f delay, to which the chain rule applies; afterwards the new rates times the delay are taken off again.
 */
final class Jumps {
    private final Sensitivities sensitivities;
    private final StateEquations equations;
    private final ChainRule arguments;
    private final List<Sensitivities.Stage> actions;
    private final int timeSlot;
    private final int[] switchSlots;
    /** The slots that each switch's argument and each event's condition read. */
    private final int[][] switchReads;
    private final int[][] eventReads;
    /** For each slot, the count of changes when it last changed at this instant, or 0, and that change's delay. */
    private final int[] changedAt;
    private final double[][] delays;
    private final double[][] eventDelays;
    private final double[] none;
    private final double[] rates;
    private final double[] arrival;
    /** Each switch's delay if it has run into its bound; null until the first change of an instant. */
    private double[][] ownDelays;
    private double[] applied;
    private boolean arrived;
    private int changes;

    Jumps(Component component, Sensitivities sensitivities, StateEquations equations, List<Assignments> events) {
        this.sensitivities = sensitivities;
        this.equations = equations;
        List<Switch> switches = component.switching().switches();
        arguments = new ChainRule(component, switches.stream().map(Switch::argument).toList(),
                Stream.concat(sensitivities.moving.symbols().stream(), equations.symbols.stream()).distinct().toList());
        actions = events.stream().map(sensitivities::stage).toList();
        timeSlot = component.slot(Component.TIME);
        switchSlots = switches.stream().map(Switch::symbol).mapToInt(component::slot).toArray();
        switchReads = reads(component, switches.stream().map(Switch::argument));
        eventReads = reads(component,
                component.events().stream().map(event -> component.switching().held(event.condition())));
        changedAt = new int[component.slots()];
        delays = new double[component.slots()][];
        eventDelays = new double[events.size()][];
        none = new double[sensitivities.chosen.length];
        rates = new double[equations.indices.length];
        arrival = new double[component.slots()];
    }

    private static int[][] reads(Component component, Stream<Expr> expressions) {
        return expressions.map(each -> Graph.symbols(List.of(each)).stream().mapToInt(component::slot).toArray())
                .toArray(int[][]::new);
    }

    void reset() {
        arguments.tape.forgetRoots();
        actions.forEach(action -> action.rule().tape.forgetRoots());
    }

    void begin(double[] values, boolean bySolver) {
        Arrays.fill(changedAt, 0);
        System.arraycopy(values, 0, arrival, 0, arrival.length);
        arrived = bySolver;
        applied = none;
        ownDelays = null;
        changes = 0;
    }

    void beforeSwitch(int index, double next, double[] values) {
        if (arrived && changes == 0) {
            findOwnDelays();
        }
        double[] delay = inherited(switchReads[index], ownDelays == null ? none : ownDelays[index]);
        // A tank that drains with the root of its level arrives at no speed, and its rates do not jump.
        if (Arrays.stream(delay).allMatch(Double::isFinite) || changesRates(switchSlots[index], next, values)) {
            shiftTo(delay, values);
        }
        mark(switchSlots[index], delay);
    }

    void due(int event) {
        eventDelays[event] = inherited(eventReads[event], none);
    }

    void beforeEvent(int event, double[] values) {
        shiftTo(eventDelays[event], values);
        sensitivities.apply(actions.get(event), values);
        for (int slot : actions.get(event).targets()) {
            mark(slot, eventDelays[event]);
        }
    }

    void end(double[] values) {
        shiftTo(none, values);
    }

    private void findOwnDelays() {
        equations.ratesAt(arrival, rates);
        double[] direction = new double[arrival.length];
        for (int i = 0; i < rates.length; i++) {
            direction[equations.indices[i]] = rates[i];
        }
        arguments.evaluate(arrival);
        ownDelays = new double[switchSlots.length][none.length];
        for (int i = 0; i < switchSlots.length; i++) {
            double slope = arguments.apply(i, direction);
            for (int k = 0; k < none.length; k++) {
                double moved = arguments.apply(i, sensitivities.byChosen[k]);
                ownDelays[i][k] = moved == 0 ? 0 : -moved / slope;
            }
        }
    }

    private boolean changesRates(int slot, double next, double[] values) {
        double[] changed = values.clone();
        changed[slot] = next;
        double[] after = new double[rates.length];
        equations.ratesAt(changed, after);
        equations.ratesAt(values, rates);
        for (int i = 0; i < rates.length; i++) {
            if (rates[i] != after[i]) {
                return true;
            }
        }
        return false;
    }

    /** The delay of the latest change among these slots. */
    private double[] inherited(int[] slots, double[] otherwise) {
        double[] delay = otherwise;
        int latest = 0;
        for (int slot : slots) {
            if (changedAt[slot] > latest) {
                latest = changedAt[slot];
                delay = delays[slot];
            }
        }
        return delay;
    }

    private void mark(int slot, double[] delay) {
        changedAt[slot] = ++changes;
        delays[slot] = delay;
    }

    private void shiftTo(double[] delay, double[] values) {
        if (Arrays.equals(delay, applied)) {
            return;
        }
        equations.ratesAt(values, rates);
        for (int k = 0; k < delay.length; k++) {
            double[] derivatives = sensitivities.byChosen[k];
            double shift = delay[k] - applied[k];
            for (int i = 0; i < rates.length && shift != 0; i++) {
                derivatives[equations.indices[i]] += rates[i] * shift;
            }
            derivatives[timeSlot] = delay[k];
        }
        applied = delay;
    }
}
