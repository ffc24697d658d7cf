package biofmu.export.ssp;

import biofmu.expr.Expr;
import biofmu.expr.Schedule;
import biofmu.model.Component;
import biofmu.model.ComponentBuilder;
import biofmu.model.Declaration;
import biofmu.model.Variable;
import biofmu.model.Variable.Role;
import biofmu.scenario.Port;
import biofmu.scenario.Scenario;
import biofmu.scenario.Signal;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A component that feeds a scenario's inputs, since SSP has no tables and keeps inputs out of parameter sets
 * (section 5.2.3). Each sample prepares the values for the next one, so a master that reads the outputs at a time
 * gets the signals at that time.
 */
final class SignalSource {
    /** Leaves room for a prefix and {@code _start} within the longest name that a variable may have. */
    private static final int MAX_STEM = 85;

    private SignalSource() {
    }

    /** The inputs that need the source: those that follow a signal, then those that are given a constant. */
    static List<Port> inputs(Scenario scenario) {
        return Stream.concat(scenario.drives().stream().map(Scenario.Drive::to), constants(scenario).stream()).toList();
    }

    /** The name of the output that feeds this input. */
    static String output(Scenario scenario, Port input) {
        String stem = input.variable().substring(0, Math.min(input.variable().length(), MAX_STEM));
        return "y" + (inputs(scenario).indexOf(input) + 1) + "_" + stem;
    }

    static Component of(Scenario scenario, String name) {
        var m = Component.builder(name, "Plays the input signals of the scenario " + scenario.name() + ".")
                .experiment(scenario.steps() * scenario.step(), scenario.step()).generatedFrom();
        Expr next = Component.SAMPLE_TIME.plus(m.sampled(scenario.step())).named("t");
        for (Scenario.Drive drive : scenario.drives()) {
            Expr output = feed(m, scenario, drive.to()).is(Expr.constant(scenario.valueAt(drive, 0)));
            m.update(output, value(scenario, drive, next));
        }
        for (Port port : constants(scenario)) {
            // A constant is a start value, so that it can be changed in the importer.
            Expr output = feed(m, scenario, port).valueOf(scenario.variable(port));
            m.update(output, output);
        }
        return m.build();
    }

    private static List<Port> constants(Scenario scenario) {
        return scenario.instances().stream()
                .flatMap(instance -> instance.changed().stream().map(name -> new Port(instance.name(), name)))
                .filter(port -> scenario.variable(port).role() == Role.INPUT && scenario.sourceOf(port).isEmpty())
                .toList();
    }

    private static Declaration feed(ComponentBuilder m, Scenario scenario, Port port) {
        Variable input = scenario.variable(port);
        return m.memory(output(scenario, port), input.unit().toString(), "Feeds " + port).like(input);
    }

    private static Expr value(Scenario scenario, Scenario.Drive drive, Expr time) {
        Signal signal = drive.signal();
        double[] times = signal.times();
        if (signal.mode() != Signal.Mode.FRESH) {
            return table(scenario, drive, Arrays.stream(times), Arrays.stream(signal.values()))
                    .at(time, justAfter(time));
        }
        // How many samples have arrived. The first row stands for the time before any.
        Schedule arrived = table(scenario, drive, DoubleStream.concat(DoubleStream.of(times[0]), Arrays.stream(times)),
                IntStream.rangeClosed(0, times.length).asDoubleStream());
        return arrived.at(justAfter(time)).above(arrived.at(justAfter(time.minus(scenario.readingInterval(drive)))));
    }

    private static Schedule table(Scenario scenario, Scenario.Drive drive, DoubleStream times, DoubleStream values) {
        return new Schedule("signal" + (scenario.drives().indexOf(drive) + 1), "", "Feeds " + drive.to(),
                times.boxed().toList(), values.boxed().toList(), drive.signal().mode() == Signal.Mode.LINEAR, 0);
    }

    /** A little later, so that a sample counts from its own time whatever rounding did to either. */
    private static Expr justAfter(Expr time) {
        return time.plus(time.abs().times(1e-12)).plus(1e-9);
    }
}
