package biofmu.cli.options;

import static biofmu.Checks.assertRefused;
import static biofmu.Checks.assertRelative;
import static biofmu.library.Runs.HOUR;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import biofmu.cli.loading.Components;
import biofmu.model.Component;
import biofmu.model.Variable;
import biofmu.model.Variable.Role;
import biofmu.simulation.Simulation;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

/** Observers and controllers derived from the user's example reactor. The truth is always the simulated plant. */
class ObserverOptionsTest {
    private static final Component REACTOR = Components.load("examples/MyReactor.java");
    private static final Map<String, Double> WRONG_START = Map.of("SHat_start", 4.0, "XHat_start", 1.5);

    @Command
    private static final class Host {
        @Mixin
        private DerivationOptions options;
    }

    private static Component derive(String arguments) {
        var host = new Host();
        new CommandLine(host).setErr(new PrintWriter(new StringWriter())).parseArgs(arguments.split(" "));
        return host.options.apply(REACTOR);
    }

    /** Runs both for some hours; each input of the block takes the plant's variable of the same name. */
    private static void follow(Simulation plant, Simulation block, int hours, List<String> fedBack) {
        List<String> wired = block.component().variables(Role.INPUT).stream().map(Variable::name)
                .filter(name -> REACTOR.find(name).isPresent()).toList();
        for (int step = 1; step <= 10 * hours; step++) {
            wired.forEach(name -> block.set(name, plant.get(name)));
            block.advanceTo(step * HOUR / 10);
            fedBack.forEach(name -> plant.set(name, block.get(name)));
            plant.advanceTo(step * HOUR / 10);
        }
    }

    private static double error(Component observer, int hours) {
        var plant = new Simulation(REACTOR);
        var estimate = new Simulation(observer);
        follow(plant, estimate, hours, List.of());
        return Math.hypot(estimate.get("SHat") - plant.get("S"), estimate.get("XHat") - plant.get("X"));
    }

    /**
     * A chemostat forgets its start by itself, so an observer must also be well ahead of the uncorrected model. The
     * gas alone gains least, about half, since it hardly shows the sum of biomass and substrate.
     */
    @ParameterizedTest
    @CsvSource({"kalman --measure CO2", "kalman --measure S", "'kalman --measure S,CO2'",
        "luenberger --measure S --weight X=1", "'luenberger --measure S,X --weight X=1'",
        "sliding-mode --measure S --weight X=1", "'sliding-mode --measure S,X --weight X=1'",
        "luenberger --measure X", "sliding-mode --measure X"})
    void anObserverConvergesFromAWrongStart(String arguments) {
        Component observer = derive("--observer " + arguments).with(WRONG_START);
        if (observer.isSampled()) {
            // A Kalman filter is told how wrong its start may be.
            observer = observer.with(Map.of("P0_S", 4.0, "P0_X", 2.25));
        }
        Component uncorrected = derive("--observer luenberger --measure S").with(WRONG_START)
                .with(Map.of("L_S", 0.0, "L_X", 0.0));
        double open = error(uncorrected, 20);
        double corrected = error(observer, 20);
        assertTrue(corrected < 0.6 * open, corrected + " against " + open + " without correction");
        assertEquals(0, error(observer, 150), 1e-5);
    }

    @ParameterizedTest
    @CsvSource({"kalman --measure CO2 --drift Sin, Sin, 13, SinHat, 13",
        "kalman --measure CO2 --drift-factor Sin, Sin, 13, SinFactorHat, 1.3",
        "'kalman --measure S,CO2 --drift mumax', mumax, 0.4, mumaxHat, 0.4",
        "luenberger --measure X --drift Sin, Sin, 13, SinHat, 13",
        "'sliding-mode --measure S,X --drift Y', Y, 0.45, YHat, 0.45"})
    void aDriftingValueIsFound(String arguments, String name, double truth, String estimate, double expected) {
        var plant = new Simulation(REACTOR.with(Map.of(name, truth)));
        var observer = new Simulation(derive("--observer " + arguments), 1e-8);
        plant.advanceTo(500 * HOUR);
        // The plant is at rest, so its sensors are constant. The observer keeps the wrong default of the value.
        observer.component().variables(Role.INPUT).stream().map(Variable::name)
                .filter(List.of("S", "X", "CO2")::contains).forEach(sensor -> observer.set(sensor, plant.get(sensor)));
        observer.advanceTo(400 * HOUR);
        assertRelative(expected, observer.get(estimate), 1e-3);
        assertRelative(plant.get("S"), observer.get("SHat"), 1e-3);
    }

    /** By D the relative degree is 1; by Sin, X has degree 2. The plant grows 10 % slower than the model. */
    @ParameterizedTest
    @CsvSource({"S, D, 1.0", "X, Sin, 3.5"})
    void theLinearizingControllerRegulates(String output, String input, double setPoint) {
        var plant = new Simulation(REACTOR.with(Map.of("mumax", 0.45)));
        var controller = new Simulation(derive("--linearize " + output + " --by " + input)
                .with(Map.of("setPoint", setPoint)));
        follow(plant, controller, 200, List.of(input));
        assertRelative(setPoint, plant.get(output), 1e-4);
    }

    @Test
    void theDesignFollowsTheOptions() {
        Component plain = derive("--observer luenberger --measure S");
        assertEquals("MyReactorLuenbergerObserver", plain.name());
        Component early = derive("--observer luenberger --measure S --design-time 1h --name Early");
        assertEquals("Early", early.name());
        assertNotEquals(plain.variable("L_S").start(), early.variable("L_S").start());
    }

    @ParameterizedTest
    @CsvSource(quoteCharacter = '"', value = {"--observer kalmann --measure S, 'kalman'",
        "--observer kalman, needs --measure", "--drift Sin, need --observer",
        "--observer kalman --measure S --weight S=1, Q_<state>", "--linearize S, go together",
        "--observer kalman --measure C02, 'CO2'", "--observer kalman --measure S --measure S, named once",
        "--observer kalman --measure S --drift X_start, cannot drift",
        "--observer kalman --measure S --drift X, cannot drift",
        "--observer luenberger --measure S --design-time=-1h, 0 or later",
        "--observer kalman --measure S --linearize S --by D, not both"})
    void mistakesAreNamed(String arguments, String cause) {
        assertRefused(() -> derive(arguments), cause);
    }
}
