package biofmu.cli.run;

import biofmu.model.Component;
import biofmu.model.Unit;
import biofmu.model.Variable;
import biofmu.report.Chart;
import biofmu.scenario.Course;
import biofmu.scenario.Port;
import biofmu.scenario.Result;
import biofmu.scenario.Scenario;
import biofmu.scenario.Scenario.Connection;
import biofmu.scenario.SensorLog;
import biofmu.scenario.Signal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * One chart per quantity: the same variable of several plants, its estimates and its measurements share axes, and a
 * generic block's port joins what it is wired to. Quantities that have a metric come first.
 */
final class RunCharts {
    private final Result result;
    private final Scenario scenario;
    private final double[] times;
    private final Map<Port, Signal> readings;

    private record Quantity(String name, String unit) {
    }

    RunCharts(Result result, Map<Port, Signal> readings) {
        this.readings = readings;
        this.result = result;
        scenario = result.scenario();
        times = inTimeUnit(result.times());
    }

    List<Chart> charts(Map<String, Signal> measured) {
        Map<Quantity, List<Port>> groups = new LinkedHashMap<>();
        scenario.metrics().forEach(metric -> groups.putIfAbsent(quantity(metric.of()), new ArrayList<>()));
        measured.keySet().forEach(name -> groups.putIfAbsent(quantity(scenario.port(name)), new ArrayList<>()));
        readings.keySet().forEach(port -> groups.putIfAbsent(quantity(port), new ArrayList<>()));
        result.ports().stream().filter(port -> !isShownWithAnother(port))
                .forEach(port -> groups.computeIfAbsent(quantity(port), key -> new ArrayList<>()).add(port));
        groups.values().removeIf(List::isEmpty);
        return groups.entrySet().stream().map(group -> chart(group.getKey(), group.getValue(), measured)).toList();
    }

    private Chart chart(Quantity quantity, List<Port> ports, Map<String, Signal> measured) {
        var chart = new Chart(scenario.variable(namesake(ports.get(0))).description(),
                Chart.label("time", scenario.timeUnit().toString()), Chart.label(quantity.name, quantity.unit));
        List<Signal> drawn = new ArrayList<>();
        for (Port port : ports) {
            Signal log = scenario.drives().stream().filter(drive -> drive.to().equals(port))
                    .filter(drive -> !"steps".equals(drive.source()) || isSensor(port)).map(Scenario.Drive::signal)
                    .findFirst().orElse(null);
            if (isSensor(port) && (readings.containsKey(port) || log == null)) {
                points(chart, "readings", readings.get(port), drawn);
            } else if (log != null && ports.stream().anyMatch(other -> scenario.variable(other).isOutput())
                    && scenario.variable(port).type() == Variable.Type.REAL) {
                points(chart, "samples", log, drawn);
            } else {
                line(chart, port, ports);
                points(chart, "samples", measured.get(port.variable()), drawn);
            }
        }
        scenario.metrics().stream().filter(metric -> quantity(metric.of()).equals(quantity))
                .flatMap(metric -> metric.reference().stream())
                .filter(port -> scenario.variable(port).isSettable() && !result.ports().contains(port)
                        && !result.isLate(port)).map(port -> scenario.variable(port).start()).distinct()
                .forEach(value -> chart.dashed("set point", new double[] {0, times[times.length - 1]},
                        new double[] {value, value}));
        new RunEvents(result).mark(chart, ports);
        return chart;
    }

    private void line(Chart chart, Port port, List<Port> beside) {
        boolean alone = beside.stream().filter(other -> other.instance().equals(port.instance())
                && scenario.variable(other).isOutput()).count() <= 1;
        String name = alone && scenario.instances().size() > 1 ? port.instance() : scenario.label(port);
        Course course = result.course(port.toString());
        if (result.isLate(port) && !port.variable().endsWith("Hat") || !scenario.variable(port).isOutput()) {
            chart.steps(name, inTimeUnit(course.times()), course.values());
        } else {
            chart.line(name, inTimeUnit(course.times()), course.values());
        }
        var deviation = new Port(port.instance(), port.variable().replaceFirst("Hat$", "Std"));
        Port sensor = new Port(port.instance(), port.variable().replaceFirst("Hat$", ""));
        if (port.variable().endsWith("Hat") && band(sensor).size() == 2) {
            chart.band("95 % of readings", times, result.aligned(band(sensor).get(0).toString()),
                    result.aligned(band(sensor).get(1).toString()));
        } else if (port.variable().endsWith("Hat") && result.ports().contains(deviation)) {
            double[] values = result.aligned(port.toString());
            double[] spread = result.aligned(deviation.toString());
            chart.band("1 standard deviation", times,
                    IntStream.range(0, times.length).mapToDouble(i -> values[i] - spread[i]).toArray(),
                    IntStream.range(0, times.length).mapToDouble(i -> values[i] + spread[i]).toArray());
        }
    }

    private void points(Chart chart, String name, Signal log, List<Signal> drawn) {
        if (log != null && drawn.stream().noneMatch(other -> Arrays.equals(other.values(), log.values()))) {
            double[] at = Arrays.stream(inTimeUnit(log.times()))
                    .filter(time -> time <= times[times.length - 1] * (1 + 1e-9)).toArray();
            chart.points(name, at, Arrays.copyOf(log.values(), at.length));
            drawn.add(log);
        }
    }

    /** Deviations and bands go with their estimate, and a sensor's points show its flag and its age. */
    private boolean isShownWithAnother(Port port) {
        Component filter = scenario.instance(port.instance()).component();
        return isDeviation(port) || SensorLog.sensors(filter).stream().map(name -> new Port(port.instance(), name))
                .filter(this::isSensor).anyMatch(sensor -> band(sensor).contains(port)
                        || port.variable().equals(SensorLog.flag(filter, sensor.variable()))
                        || SensorLog.hasAge(filter, sensor.variable())
                                && port.variable().equals(SensorLog.age(filter, sensor.variable())));
    }

    private boolean isSensor(Port port) {
        return SensorLog.hasFlag(scenario.instance(port.instance()).component(), port.variable());
    }

    /** The ends of the band in which a sensor's readings should lie; none for another variable. */
    private List<Port> band(Port sensor) {
        Component filter = scenario.instance(sensor.instance()).component();
        return Stream.of("Low", "High")
                .map(end -> new Port(sensor.instance(), SensorLog.own(filter, sensor.variable() + end)))
                .filter(end -> isSensor(sensor) && result.ports().contains(end)).toList();
    }

    private boolean isDeviation(Port port) {
        return port.variable().endsWith("Std")
                && result.ports().contains(new Port(port.instance(), port.variable().replaceFirst("Std$", "Hat")));
    }

    private Quantity quantity(Port port) {
        return new Quantity(namesake(port).variable().replaceFirst("Hat$", ""), scenario.unit(port).toString());
    }

    /** The port itself, or for a generic block's output the input that it feeds. */
    private Port namesake(Port port) {
        return scenario.variable(port).unit() != Unit.NONE ? port : scenario.paths().stream()
                .filter(wire -> wire.from().equals(port)).map(Connection::to).findFirst().orElse(port);
    }

    private double[] inTimeUnit(double[] seconds) {
        double length = scenario.timeUnit().factor();
        return Arrays.stream(seconds).map(time -> time / length).toArray();
    }
}
