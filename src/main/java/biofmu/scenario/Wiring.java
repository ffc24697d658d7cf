package biofmu.scenario;

import biofmu.InputException;
import biofmu.internal.Durations;
import biofmu.model.Component;
import biofmu.scenario.Scenario.Connection;
import biofmu.scenario.Scenario.Drive;
import java.util.ArrayList;
import java.util.List;

/** A scenario's parts, with its sensors spelt out as signals, delay lines and connections that any master can run. */
final class Wiring {
    final List<Instance> instances;
    final List<Connection> connections;
    final List<Drive> drives;

    Wiring(Scenario scenario) {
        instances = new ArrayList<>(scenario.instances());
        connections = new ArrayList<>(scenario.connections());
        drives = new ArrayList<>(scenario.drives());
        for (SensorLink link : scenario.sensors()) {
            Instance filter = scenario.instance(link.to().instance());
            double period = filter.component().variable(Component.SAMPLE_PERIOD).start();
            if (!Scenario.isMultiple(period, scenario.step())) {
                throw new InputException("the samplePeriod of " + filter.name() + ", " + Durations.format(period)
                        + ", must be a multiple of the step, " + Durations.format(scenario.step())
                        + ", for each reading to count once");
            }
            if (link instanceof SensorLink.Logged logged) {
                logged.log().signals(filter.component()).forEach((name, signal) ->
                        drives.add(new Drive(new Port(filter.name(), name), signal, link.source())));
            } else {
                draw((SensorLink.Drawn) link, filter, period);
            }
        }
    }

    /** The line steps just after its filter, and so reads what a connection to the filter would pass. */
    private void draw(SensorLink.Drawn link, Instance filter, double period) {
        String name = unused(filter.name() + "_" + link.to().variable());
        instances.add(instances.indexOf(filter) + 1,
                Instance.of(name, DelayLine.of(link, filter.component().variable(link.to().variable()), period)));
        List<Port> sources = List.of(DelayLine.lag(link, period) == 0 ? link.of() : new Port(name, "y"),
                new Port(name, "valid"), new Port(name, "age"));
        List<Port> inputs = link.inputs(filter.component());
        connections.add(new Connection(link.of(), new Port(name, "u")));
        for (int i = 0; i < inputs.size(); i++) {
            connections.add(new Connection(sources.get(i), inputs.get(i)));
        }
    }

    private String unused(String name) {
        return instances.stream().anyMatch(each -> each.name().equalsIgnoreCase(name)) ? unused(name + "_") : name;
    }
}
