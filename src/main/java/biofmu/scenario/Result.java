package biofmu.scenario;

import biofmu.InputException;
import biofmu.internal.Internal;
import biofmu.internal.Names;
import biofmu.model.Changes;
import biofmu.scenario.Course.Knot;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleConsumer;
import java.util.function.DoubleSupplier;
import java.util.stream.Stream;

/**
 * A finished run: every output and driven input at the recorded times, and the metrics.
 *
 * <p>A master sees a sampled block's answer one step after the sample. {@link #values} keeps that delay; metrics and
 * {@link #aligned} do not, for which the run takes one step past its end.
 */
public final class Result {
    private static final long MAX_VALUES = 50_000_000;
    private static final long MAX_KNOTS = 2_000_000;

    final boolean repeatable;
    private final Scenario scenario;
    private final Scenario wired;
    private final List<Port> ports;
    private final RunWarnings warnings = new RunWarnings();
    private final Map<Port, Signal> readings = new LinkedHashMap<>();
    private final long evaluations;
    private final double[] times;
    private final double[][] values;
    private final double[][] aligned;
    private final Map<String, Double> metrics = new LinkedHashMap<>();
    private final EventLog events = new EventLog();
    /** By port. */
    private final List<List<Knot>> knots;
    private long keptKnots;

    private record Gauge(String name, Tally tally, Probe of, Probe reference) {
    }

    Result(Scenario scenario, double tolerance, long maxEvaluations, DoubleConsumer progress) {
        this.scenario = scenario;
        wired = scenario.wired();
        ports = Stream.concat(scenario.instances().stream().flatMap(each -> each.component().outputs().stream()
                .map(output -> new Port(each.name(), output.name()))),
                Stream.concat(scenario.drives().stream().map(Scenario.Drive::to), scenario.sensors().stream()
                        .flatMap(link -> link.inputs(scenario.instance(link.to().instance()).component()).stream())))
                .toList();
        long rows = (scenario.steps() - 1) / scenario.stepsPerRecord() + 2;
        long size = rows * (1 + ports.size() + ports.stream().filter(this::isLate).count())
                + scenario.metrics().stream().mapToLong(metric -> Tally.windowLength(scenario, metric)).sum();
        if (size > MAX_VALUES) {
            throw new InputException(scenario.name() + ": the run would keep " + size + " values, and the limit is "
                    + MAX_VALUES + "; record at a longer interval");
        }
        times = new double[(int) rows];
        values = new double[ports.size()][times.length];
        aligned = new double[ports.size()][];
        for (int i = 0; i < aligned.length; i++) {
            aligned[i] = isLate(ports.get(i)) ? new double[times.length] : values[i];
        }
        knots = ports.stream().<List<Knot>>map(port -> new ArrayList<>()).toList();
        var master = new Master(scenario, tolerance);
        master.limitEvaluations(maxEvaluations);
        master.onWarning(warnings::add);
        Map<Port, Arrivals> arrivals = new LinkedHashMap<>();
        for (SensorLink link : scenario.sensors()) {
            if (link instanceof SensorLink.Logged logged) {
                readings.put(link.to(), logged.log().asDrawn());
            } else {
                arrivals.put(link.to(), new Arrivals(master, link));
            }
        }
        run(master, List.copyOf(arrivals.values()), progress);
        arrivals.forEach((port, each) -> each.signal().ifPresent(signal -> readings.put(port, signal)));
        evaluations = master.evaluations();
        repeatable = master.isRepeatable();
    }

    public Scenario scenario() {
        return scenario;
    }

    /** The outputs in stepping order, then the driven inputs. */
    public List<Port> ports() {
        return ports;
    }

    /** In seconds. */
    public double[] times() {
        return times.clone();
    }

    /** What a master reads at each of the times, before it steps on. */
    public double[] values(String name) {
        return values[column(name)].clone();
    }

    /** The same, but a sampled block's outputs stand at the time of their sample. */
    public double[] aligned(String name) {
        return aligned[column(name)].clone();
    }

    /** The {@link #aligned} rows with both sides of each event, as far as {@link #hasAllJumps} says. */
    @Internal
    public Course course(String name) {
        int column = column(name);
        return Course.of(times, aligned[column], knots.get(column));
    }

    /** False if there were so many events that the courses show the later ones in their rows only. */
    @Internal
    public boolean hasAllJumps() {
        return keptKnots < MAX_KNOTS;
    }

    @Internal
    public EventLog events() {
        return events;
    }

    /** What the components warned of while they ran: each kind once, with its count. */
    public List<String> warnings() {
        return warnings.lines();
    }

    /** The readings of each of the scenario's sensors that had any, at the times at which they were drawn. */
    @Internal
    public Map<Port, Signal> readings() {
        return Collections.unmodifiableMap(readings);
    }

    /** By name, in the scenario's order. NaN stands for a span that the run did not cover, or for never settling. */
    public Map<String, Double> metrics() {
        return Collections.unmodifiableMap(metrics);
    }

    public double metric(String name) {
        if (!metrics.containsKey(name)) {
            throw new InputException(Names.unknown("metric", name, metrics.keySet()));
        }
        return metrics.get(name);
    }

    /** How often the busiest instance's rates were evaluated. */
    @Internal
    public long evaluations() {
        return evaluations;
    }

    private void run(Master master, List<Arrivals> arrivals, DoubleConsumer progress) {
        DoubleSupplier[] readers = ports.stream().map(master::reader).toArray(DoubleSupplier[]::new);
        Probe[] columns = ports.stream().map(port -> probe(master, port)).toArray(Probe[]::new);
        Gauge[] gauges = scenario.metrics().stream().map(metric -> new Gauge(metric.name(), new Tally(scenario, metric),
                probe(master, metric.of()), metric.reference().map(port -> probe(master, port))
                .orElseGet(() -> new Probe(metric.reference::constant, false)))).toArray(Gauge[]::new);
        Probe[] measured = Stream.of(gauges).flatMap(gauge -> Stream.of(gauge.of, gauge.reference))
                .toArray(Probe[]::new);
        Probe[] all = Stream.concat(Stream.of(columns), Stream.of(measured)).toArray(Probe[]::new);
        List<LoggedEvent> occurred = new ArrayList<>();
        master.onEvent(occurred::add);
        boolean anyLate = Stream.concat(ports.stream(), scenario.metrics().stream().flatMap(Metric::ports))
                .anyMatch(this::isLate);
        long steps = scenario.steps();
        long stride = scenario.stepsPerRecord();
        int row = 0;
        for (long n = 0; n <= steps; n++) {
            boolean recorded = n % stride == 0 || n == steps;
            for (int i = 0; recorded && i < readers.length; i++) {
                values[i][row] = readers[i].getAsDouble();
            }
            for (Probe probe : measured) {
                probe.beforeStep(n * scenario.step(), true);
            }
            for (Probe probe : columns) {
                probe.beforeStep(n * scenario.step(), recorded);
            }
            if (n < steps || anyLate) {
                master.step();
                for (Arrivals each : arrivals) {
                    each.afterStep(n);
                }
            }
            for (Probe probe : all) {
                probe.afterStep();
            }
            for (Gauge gauge : gauges) {
                gauge.tally.add(n, gauge.of, gauge.reference);
            }
            if (n < steps && !occurred.isEmpty()) {
                keep(occurred, columns);
            }
            for (int i = 0; recorded && i < columns.length; i++) {
                aligned[i][row] = columns[i].value();
            }
            if (recorded) {
                times[row++] = n * scenario.step();
            }
            if (n < 64 || n % 64 == 0) {
                progress.accept((double) n / steps);
            }
        }
        for (Gauge gauge : gauges) {
            metrics.put(gauge.name, gauge.tally.value());
        }
    }

    /** Takes over what occurred in one step, in which the instances have gone one after the other. */
    private void keep(List<LoggedEvent> occurred, Probe[] columns) {
        occurred.sort(Comparator.comparingDouble(LoggedEvent::time));
        occurred.forEach(events::add);
        occurred.clear();
        for (int i = 0; i < columns.length; i++) {
            for (Knot knot : columns[i].knots()) {
                if (hasAllJumps()) {
                    knot.appendTo(knots.get(i));
                    keptKnots++;
                }
            }
        }
    }

    private Probe probe(Master master, Port port) {
        return Probe.of(master, port, isLate(port));
    }

    /** True for what samples change and nothing moves between them, and for a wired input, set within the step. */
    @Internal
    public boolean isLate(Port port) {
        return wired.connections().stream().anyMatch(wire -> wire.to().equals(port)) || Changes
                .isHeldBetweenSamples(scenario.instance(port.instance()).component(), scenario.variable(port));
    }

    private int column(String name) {
        int column = ports.indexOf(scenario.port(name));
        if (column < 0) {
            throw new InputException(name + " is not recorded: it is neither an output nor a driven input");
        }
        return column;
    }
}
