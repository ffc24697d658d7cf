package biofmu.rig;

import biofmu.InputException;
import biofmu.internal.Durations;
import biofmu.internal.Internal;
import biofmu.internal.Numbers;
import biofmu.model.Range;
import biofmu.scenario.Master;
import biofmu.scenario.RunWarnings;
import biofmu.scenario.Scenario;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.DoubleSupplier;

/**
 * A scenario paced to the wall clock behind Modbus TCP. A step is computed when the clock reaches its end, with the
 * inputs written until then, so a client that answers within a step closes the loop as a co-simulation master would.
 */
@Internal
public final class Rig implements AutoCloseable {
    /** How often, in seconds, a waiting rig looks at the silence, the events and a wish to stop. */
    private static final double POLL = 0.02;

    /**
     * Times are in seconds, and infinite for never.
     *
     * @param address port 0 takes a free one
     * @param speed seconds of the plant per second of the clock
     * @param stop in the plant's time; the scenario's own stop time does not count
     * @param silence on the clock: how long without an accepted write before the safe inputs apply
     * @param awaitsWrite whether the plant stays at time 0 until the first accepted write
     * @param safe by input; the others fall back to their start values
     * @param ranges by input; they narrow the declared ranges
     * @param folder for serve.csv and serve-events.csv, or null
     * @param scales counts per unit, by input or output; the others get a suitable scale. Null for no scaled registers
     */
    public record Settings(InetSocketAddress address, boolean lowWordFirst, double speed, double stop, double silence,
            boolean awaitsWrite, Map<String, Double> safe, Map<String, Range> ranges, Path folder,
            Map<String, Double> scales) {
        /** Without scaled registers. */
        public Settings(InetSocketAddress address, boolean lowWordFirst, double speed, double stop, double silence,
                boolean awaitsWrite, Map<String, Double> safe, Map<String, Range> ranges, Path folder) {
            this(address, lowWordFirst, speed, stop, silence, awaitsWrite, safe, ranges, folder, null);
        }

        public Settings {
            if (address.isUnresolved()) {
                throw new InputException("'" + address.getHostString() + "' is not an address of this computer");
            }
            if (!(speed > 0 && Double.isFinite(speed))) {
                throw new InputException("the speed must be a finite number above 0, not " + Numbers.exact(speed));
            }
            if (!(stop > 0 && silence > 0)) {
                throw new InputException("the " + (stop > 0 ? "silence" : "stop time") + " must be above 0");
            }
            if (scales != null) {
                scales.forEach((name, scale) -> {
                    if (!(scale > 0 && Double.isFinite(scale))) {
                        throw new InputException("the scale of " + name + " must be a finite number above 0");
                    }
                });
            }
        }
    }

    private final Settings settings;
    private final Clock clock;
    private final Master master;
    private final RegisterMap map;
    private final List<DoubleSupplier> outputs;
    private final Events events;
    private final Registers registers;
    private final ModbusServer server;
    private final RunLog log;
    private final List<Handshake> handshakes;
    private final RunWarnings warnings = new RunWarnings();
    private double[] applied;
    private long overruns;
    private boolean used;
    private volatile boolean stopping;

    /** Takes the port and begins the log. Clients are answered once {@link #run} is called. */
    public Rig(Scenario scenario, Settings settings) {
        this(scenario, settings, Clock.SYSTEM);
    }

    Rig(Scenario scenario, Settings settings, Clock clock) {
        this.settings = settings;
        this.clock = clock;
        map = new RegisterMap(scenario, settings);
        if (settings.awaitsWrite() && map.inputs().isEmpty()) {
            throw new InputException(scenario.name() + " has no free input, so it would wait for a write for ever");
        }
        master = new Master(scenario);
        // A trial step finds impossible parameters now, and loads the solver before the clock counts.
        master.step();
        master.reset();
        outputs = map.outputs().stream().map(output -> master.reader(output.port())).toList();
        events = new Events(clock);
        master.onEvent(each -> events.add(each.time(), each.isSwitch() ? "switch" : "model",
                (scenario.instances().size() > 1 ? each.instance() + ": " : "") + each.title()
                        + (each.isSwitch() ? " is now " + Numbers.exact(each.value()) : "")));
        master.onWarning(text -> {
            if (warnings.add(text)) {
                events.add("warning", text);
            }
        });
        handshakes = Handshake.of(master, map);
        registers = new Registers(map, clock, events);
        registers.publish(0, 0, 0, readOutputs());
        applied = registers.snapshot().inputs();
        // The port comes first: a second rig started by mistake must not replace the log of the first.
        server = new ModbusServer(settings.address(), new Responder(registers, events), events);
        try {
            log = new RunLog(settings.folder(), map);
        } catch (RuntimeException e) {
            server.close();
            throw e;
        }
    }

    /** Where it listens, such as {@code 127.0.0.1:5020}. */
    public String address() {
        return ModbusServer.text(server.address());
    }

    /** The register map as a table for people. The first row holds the headings. */
    public List<List<String>> registerMap() {
        return MapListing.of(map);
    }

    /** What to add to an input register's address to read it as a holding register. */
    public int mirror() {
        return map.mirror();
    }

    /**
     * Serves until the stop time, {@link #stop} or an interrupt, and tells each event as a line, on the calling thread.
     * A rig runs once.
     *
     * @throws InputException if the solver fails or the log cannot be written
     */
    public void run(Consumer<String> listener) {
        if (used) {
            throw new IllegalStateException("a rig runs once");
        }
        used = true;
        server.start();
        InputException failure = null;
        try {
            pace(listener);
        } catch (InputException e) {
            failure = e;
        }
        server.close();
        events.endMinute();
        warnings.repeated().forEach(text -> events.add("warning", text));
        if (failure != null) {
            events.add("failed", failure.getMessage());
        }
        events.add("stopped", "steps " + master.steps() + ", overruns " + overruns + ", refused requests "
                + registers.refused());
        report(listener);
        if (failure != null) {
            throw failure;
        }
    }

    /** Makes {@link #run} return after the step in hand. Any thread may call it. */
    public void stop() {
        stopping = true;
    }

    @Override
    public void close() {
        server.close();
        log.close();
    }

    private void pace(Consumer<String> listener) {
        while (settings.awaitsWrite() && registers.status() == Registers.Status.START && !isStopping()) {
            report(listener);
            clock.sleep(POLL);
        }
        Scenario scenario = master.scenario();
        double period = scenario.step() / settings.speed();
        double lastStep = Math.max(1, Math.ceil(settings.stop() / scenario.step() - 1e-6));
        events.add("started", "steps of " + Durations.format(scenario.step()) + ", one every "
                + Durations.format(period) + " of the clock");
        double began = clock.now();
        while (master.steps() < lastStep && !isStopping()) {
            registers.watch(began, settings.silence());
            report(listener);
            double due = began + (master.steps() + 1) * period;
            double left = due - clock.now();
            if (left > 0) {
                clock.sleep(Math.min(left, POLL));
            } else {
                step(due + period);
            }
        }
        log.add(registers.snapshot());
    }

    /** A row holds the outputs at its time and the inputs from then on. The row before a failure is always kept. */
    private void step(double nextDue) {
        Registers.Snapshot before = registers.snapshot();
        boolean recorded = master.steps() % master.scenario().stepsPerRecord() == 0;
        if (recorded) {
            log.add(before);
        }
        double[] values;
        try {
            apply(before.inputs());
            master.step();
            values = readOutputs();
        } catch (InputException e) {
            if (!recorded) {
                log.add(before);
            }
            throw e;
        }
        handshakes.forEach(each -> each.afterStep(before.inputs(), registers, events));
        double late = clock.now() - nextDue;
        overruns += late > 0 ? 1 : 0;
        registers.publish(master.time(), master.steps(), overruns, values);
        if (late > 0) {
            events.add("overrun", "the step ended " + Numbers.rounded(late, 3) + " s after the next was due");
        }
    }

    private void apply(double[] inputs) {
        for (int i = 0; i < inputs.length; i++) {
            if (inputs[i] != applied[i]) {
                master.set(map.inputs().get(i).port().toString(), inputs[i]);
            }
        }
        applied = inputs;
    }

    private double[] readOutputs() {
        return outputs.stream().mapToDouble(DoubleSupplier::getAsDouble).toArray();
    }

    private boolean isStopping() {
        return stopping || Thread.currentThread().isInterrupted();
    }

    private void report(Consumer<String> listener) {
        for (Events.Event event : events.take()) {
            listener.accept("At " + Durations.format(event.time()) + ", " + event.kind() + ": "
                    + event.detail().replaceAll("\\p{Cc}", " "));
            log.add(event);
        }
    }
}
