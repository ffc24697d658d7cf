package biofmu.scenario;

import biofmu.InputException;
import biofmu.internal.Internal;
import biofmu.scenario.Course.Knot;
import biofmu.simulation.Simulation;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.DoubleSupplier;

/**
 * Steps a scenario as a fixed-step co-simulation master would. Between steps, the driven inputs already have their
 * values for the coming step. It may go on past the stop time. Not thread-safe.
 */
public final class Master {
    private record Slot(Simulation simulation, int index) implements DoubleSupplier {
        @Override
        public double getAsDouble() {
            return simulation.get(index);
        }

        void set(double value) {
            simulation.set(index, value);
        }
    }

    private record Wire(Slot from, Slot to) {
    }

    private record Feed(Slot to, Signal signal, double interval) {
    }

    private final Scenario scenario;
    private final Scenario wired;
    private final Simulation[] simulations;
    private final List<EventListeners> listeners;
    /** The wires into each instance. */
    private final Wire[][] wires;
    private final List<Feed> feeds;
    private final Wire[] allWires;
    private final double[] exchanged;
    private long steps;

    public Master(Scenario scenario) {
        this(scenario, Simulation.DEFAULT_TOLERANCE);
    }

    public Master(Scenario scenario, double tolerance) {
        this.scenario = scenario;
        wired = scenario.wired();
        simulations = wired.instances().stream().map(each -> new Simulation(each.component(), tolerance))
                .toArray(Simulation[]::new);
        listeners = Arrays.stream(simulations).map(EventListeners::new).toList();
        wires = wired.instances().stream().map(each -> wired.connections().stream()
                .filter(wire -> wire.to().instance().equals(each.name()))
                .map(wire -> new Wire(slot(wire.from()), slot(wire.to()))).toArray(Wire[]::new)).toArray(Wire[][]::new);
        allWires = Arrays.stream(wires).flatMap(Arrays::stream).toArray(Wire[]::new);
        exchanged = new double[allWires.length];
        feeds = wired.drives().stream()
                .map(drive -> new Feed(slot(drive.to()), drive.signal(), scenario.readingInterval(drive))).toList();
        reset();
    }

    /** Goes back to time 0 and the scenario's values. */
    public void reset() {
        Arrays.stream(simulations).forEach(Simulation::reset);
        steps = 0;
        feed();
        settle();
    }

    public Scenario scenario() {
        return scenario;
    }

    /** The number of steps taken. */
    public long steps() {
        return steps;
    }

    /** In seconds: steps x step. */
    public double time() {
        return steps * scenario.step();
    }

    public double get(String name) {
        return reader(scenario.port(name)).getAsDouble();
    }

    /** Reads one variable without looking up its name again. */
    public DoubleSupplier reader(Port port) {
        return slot(port);
    }

    /** Sets a parameter, or an input that is neither wired nor driven. */
    public void set(String name, double value) {
        slot(scenario.settable(name)).set(value);
        if (steps == 0) {
            settle();
        }
    }

    public void step() {
        double end = (steps + 1) * scenario.step();
        boolean parallel = scenario.coupling() == Scenario.Coupling.PARALLEL;
        if (parallel) {
            exchange(allWires);
        }
        for (int i = 0; i < simulations.length; i++) {
            if (!parallel) {
                exchange(wires[i]);
            }
            try {
                simulations[i].advanceTo(end);
            } catch (InputException e) {
                throw simulations.length == 1 ? e
                        : new InputException(wired.instances().get(i).name() + ": " + e.getMessage(), e);
            }
        }
        steps++;
        feed();
    }

    /** Tells the listener of each event and switch. Within a step, one instance's come before the next one's. */
    @Internal
    public void onEvent(Consumer<LoggedEvent> listener) {
        for (int i = 0; i < simulations.length; i++) {
            String instance = wired.instances().get(i).name();
            listeners.get(i).add(each -> listener.accept(new LoggedEvent(each.seconds(), instance, each.title(),
                    each.isEvent() ? Double.NaN : each.value())));
        }
    }

    /** Tells the listener what the instances' FMUs would log as warnings. */
    @Internal
    public void onWarning(Consumer<String> listener) {
        for (int i = 0; i < simulations.length; i++) {
            String prefix = scenario.instances().size() == 1 ? "" : wired.instances().get(i).name() + ": ";
            simulations[i].onWarning(text -> listener.accept(prefix + text));
        }
    }

    /** How many samples the port's instance has taken. */
    @Internal
    public long samples(Port port) {
        return simulations[position(port)].samples();
    }

    /** Tells the listener of a variable's values around each event and switch of its instance. */
    void onKnot(Port port, Consumer<Knot> listener) {
        int index = slot(port).index;
        listeners.get(position(port)).add(each -> {
            double after = each.after()[index];
            // At a switch, the branch that ends there may just have ceased to have a value.
            double before = Double.isFinite(each.before()[index]) ? each.before()[index] : after;
            if (Double.isFinite(after)) {
                listener.accept(new Knot(each.seconds(), before, after));
            }
        });
    }

    /** The work of the busiest instance's solver. */
    long evaluations() {
        return Arrays.stream(simulations).mapToLong(Simulation::evaluations).max().orElseThrow();
    }

    boolean isRepeatable() {
        return Arrays.stream(simulations).allMatch(Simulation::isRepeatable);
    }

    void limitEvaluations(long most) {
        Arrays.stream(simulations).forEach(simulation -> simulation.limitEvaluations(most));
    }

    /** Start values may depend on inputs, and those on other start values, through a chain of all instances. */
    private void settle() {
        for (int round = 0; round < simulations.length; round++) {
            Arrays.stream(wires).forEach(this::exchange);
        }
    }

    /** Reads all before it writes any, since an output may follow an input at once. */
    private void exchange(Wire[] group) {
        for (int i = 0; i < group.length; i++) {
            exchanged[i] = group[i].from.getAsDouble();
        }
        for (int i = 0; i < group.length; i++) {
            group[i].to.set(exchanged[i]);
        }
    }

    private void feed() {
        for (Feed feed : feeds) {
            feed.to.set(feed.signal.at(time(), feed.interval));
        }
    }

    private Slot slot(Port port) {
        Simulation simulation = simulations[position(port)];
        return new Slot(simulation, simulation.index(port.variable()));
    }

    private int position(Port port) {
        return wired.instances().indexOf(wired.instance(port.instance()));
    }
}
