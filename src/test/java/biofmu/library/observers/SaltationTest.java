package biofmu.library.observers;

import static biofmu.library.Runs.HOUR;
import static org.junit.jupiter.api.Assertions.assertEquals;

import biofmu.library.FedBatches;
import biofmu.model.Component;
import biofmu.model.ComponentBuilder;
import biofmu.model.Variable;
import biofmu.model.Variable.Role;
import biofmu.simulation.Simulation;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Without noise and corrections P = Phi P0 Phi', where Phi comes from central differences of the reactor's runs. */
class SaltationTest {
    private static Component pair(Consumer<ComponentBuilder> equations) {
        var m = Component.builder("Pair", "Two states").timeUnit("h").experiment("4.3 h", "0.1 h");
        m.state("a", "", "First").chosen(1);
        m.state("b", "", "Second").chosen(0.5);
        equations.accept(m);
        return m.build();
    }

    private static Named<Component> pair(String title, String rateOfA, String rateOfB,
            Consumer<ComponentBuilder> events) {
        return Named.of(title, pair(m -> {
            m.rate("a", rateOfA);
            m.rate("b", rateOfB);
            events.accept(m);
        }));
    }

    static Stream<Named<Component>> reactors() {
        Map<String, Double> product = Map.of("P_start", 0.1);
        return Stream.of(Named.of("draws", FedBatches.withEvent().with(product)),
                Named.of("polled draws", FedBatches.polled().with(product)),
                Named.of("exchanges", FedBatches.exchanged().with(product)),
                pair("a switch", "if a < 2 then a*b else 0.3", "0.1*a", m -> { }),
                pair("a mod and a floor", "b", "0.2*mod(a, 0.9) + 0.1*floor(a + 0.3)", m -> { }),
                pair("a bound and a value that read the time", "b + 0.2*sin(time)", "0.1*a",
                        m -> m.on("a*a > 3 + 0.3*time").set("a", "a*b/2 + 0.1*time").set("b", "b + 0.1*a")),
                pair("a timed event", "a*b", "-0.1*a", m -> m.on("time >= 1.234").set("a", "a*b")),
                pair("a switch and an event on one bound", "if a < 2 then b else 2*b", "if a >= 2 then a else 0.1",
                        m -> m.on("a >= 2").set("b", "b*a/3")),
                pair("one event that sets off another", "b + phase", "0.1*a", m -> {
                    m.memory("phase", "", "Phase").integer().chosen(0);
                    m.on("phase > 0.5").set("b", "b*b").set("a", "a - b");
                    m.on("a > 2").set("phase", 1);
                }),
                pair("a delay after a crossing", "b", "if time > since + 0.7 then -b else 0.1*a", m -> {
                    m.memory("since", "h", "Time of the crossing").chosen(100);
                    m.on("a > 2").set("since", "time");
                }),
                pair("a sampled controller", "u - 0.3*a", "a - b", m -> {
                    m.memory("u", "", "Held output").chosen(0);
                    m.sampled("0.25 h");
                    m.update("u", "u + samplePeriod/3600*(2 - b*b) + sampleTime/36000");
                }));
    }

    @ParameterizedTest
    @MethodSource("reactors")
    void covarianceFollowsTheFlowThroughJumps(Component reactor) {
        double end = Math.min(reactor.stopTime(), 50 * HOUR) + 60;
        List<Variable> states = reactor.variables(Role.STATE);
        Component filter = KalmanFilter.of("Filter", reactor, List.of(states.get(0).name()));
        var run = new Simulation(filter);
        run.set("valid", 0);
        run.set("samplePeriod", 0.37 * HOUR);
        states.forEach(state -> run.set("Q_" + state, 0));
        run.advanceTo(end);

        List<Variable> carried = Stream.concat(states.stream(), reactor.variables(Role.MEMORY).stream())
                .filter(each -> filter.find(each + "Prior").isPresent()).toList();
        double[][] expected = new double[carried.size()][carried.size()];
        for (Variable state : states) {
            Simulation up = moved(reactor, state, 1e-5, end);
            Simulation down = moved(reactor, state, -1e-5, end);
            double[] column = carried.stream().mapToDouble(each -> (up.get(each.name()) - down.get(each.name()))
                    / 2e-5 * Math.sqrt(run.get("P0_" + state))).toArray();
            for (int i = 0; i < column.length; i++) {
                for (int j = 0; j < column.length; j++) {
                    expected[i][j] += column[i] * column[j];
                }
            }
        }
        Simulation plant = moved(reactor, states.get(0), 0, end);
        for (int i = 0; i < carried.size(); i++) {
            assertEquals(plant.get(carried.get(i).name()), run.get(carried.get(i) + "Prior"), 1e-6);
            for (int j = i; j < carried.size(); j++) {
                String name = "P_" + carried.get(i) + "_" + carried.get(j);
                assertEquals(expected[i][j], run.get(name), 1e-4 * Math.sqrt(expected[i][i] * expected[j][j]) + 1e-10,
                        name);
            }
        }
    }

    private static Simulation moved(Component reactor, Variable state, double by, double end) {
        var run = new Simulation(reactor);
        run.set(state + "_start", run.get(state + "_start") + by);
        run.advanceTo(end);
        return run;
    }

    @Test
    void aCorrectionOrAnInputThatSetsAnEventOffGivesThePlainJacobian() {
        Component reactor = pair(m -> {
            m.input("level", "", "Bound").chosen(1.2);
            m.rate("a", 0.01);
            m.rate("b", 0);
            m.on("a > level").set("b", "3*b + a");
        });
        Component filter = KalmanFilter.of("Filter", reactor, List.of("a"))
                .with(Map.of("P0_a", 1.0, "P0_b", 2.0, "R_a", 1.0, "Q_a", 0.0, "Q_b", 0.0));
        var corrected = new Simulation(filter);
        corrected.set("a", 2);
        corrected.advanceTo(60);
        assertEquals(9 * 2 + 0.5, corrected.get("P_b_b"), 1e-9);

        var lowered = new Simulation(filter);
        lowered.set("valid", 0);
        lowered.advanceTo(60);
        lowered.set("level", 0.5);
        lowered.advanceTo(120);
        assertEquals(9 * 2 + 1, lowered.get("P_b_b"), 1e-9);
    }
}
