package biofmu.scenario;

import biofmu.model.Component;
import java.util.List;
import java.util.Optional;
import java.util.function.DoubleSupplier;
import java.util.stream.DoubleStream;

/** Keeps the readings that a drawn sensor delivers during a run, at the times at which they were drawn. */
final class Arrivals {
    private final List<DoubleSupplier> inputs;
    private final long stepsPerSample;
    private final double step;
    private final DoubleStream.Builder times = DoubleStream.builder();
    private final DoubleStream.Builder values = DoubleStream.builder();

    Arrivals(Master master, SensorLink link) {
        Scenario scenario = master.scenario();
        Component filter = scenario.instance(link.to().instance()).component();
        inputs = link.inputs(filter).stream().map(master::reader).toList();
        stepsPerSample = scenario.stepsIn(filter.variable(Component.SAMPLE_PERIOD).start());
        step = scenario.step();
    }

    void afterStep(long number) {
        if (number % stepsPerSample == 0 && inputs.get(1).getAsDouble() != 0) {
            times.add(number * step - (inputs.size() > 2 ? inputs.get(2).getAsDouble() : 0));
            values.add(inputs.get(0).getAsDouble());
        }
    }

    /** Ends the collection. */
    Optional<Signal> signal() {
        double[] at = times.build().toArray();
        return at.length == 0 ? Optional.empty()
                : Optional.of(Signal.of(Signal.Mode.HOLD, at, values.build().toArray()));
    }
}
