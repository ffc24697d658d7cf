package biofmu.library.controllers;

import static biofmu.Checks.assertRelative;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import biofmu.cli.loading.Components;
import biofmu.library.reactors.Adm1Digester;
import biofmu.model.Component;
import biofmu.model.Variable;
import biofmu.model.Variable.Role;
import biofmu.simulation.Simulation;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import org.hipparchus.optim.InitialGuess;
import org.hipparchus.optim.MaxEval;
import org.hipparchus.optim.PointValuePair;
import org.hipparchus.optim.SimpleBounds;
import org.hipparchus.optim.nonlinear.scalar.GoalType;
import org.hipparchus.optim.nonlinear.scalar.ObjectiveFunction;
import org.hipparchus.optim.nonlinear.scalar.noderiv.BOBYQAOptimizer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The JVM engine's plans against those of other solvers. */
class PredictiveOptimumTest {
    static final Component REACTOR = Components.load("examples/MyReactor.java");
    static final double OPEN = Double.POSITIVE_INFINITY;
    private static final double PERIOD = 1800;

    /** From IPOPT at 1e-10, with 20 Runge-Kutta steps per period. */
    @ParameterizedTest
    @CsvSource({"S, , 0, 0.056484, 0.111554, 0.164821, 1.000000, 4.499622",
        "S, X, 4, 0.047366, 0.392280, 0.241445, 1.991044, 4.004460",
        "CO2, S, 2.5, 0.208670, -35.83346, 0.265490, 2.500075, 3.749960"})
    void meetsIpoptAtFirstAndInClosedLoop(String aim, String kept, double limit, double move, double cost, double d,
            double s, double x) {
        PredictiveDesign design = PredictiveController.design("Mpc", REACTOR, "D").horizon(20);
        design = "S".equals(aim) ? design.track(aim) : design.maximize(aim);
        var controller = new Simulation((kept == null ? design : design.keep(kept, -OPEN, limit)).build()
                .with(Map.of("samplePeriod", PERIOD, "Dmax", 0.4)));
        if ("S".equals(aim)) {
            controller.set("setPoint", 1);
        }
        var plant = new Simulation(REACTOR);
        closeLoop(controller, plant, "D", 1);
        assertEquals(move, controller.get("D"), 1e-6);
        assertRelative(cost, controller.get("cost"), 5e-6);
        closeLoop(controller, plant, "D", 99);
        assertEquals(d, controller.get("D"), 1e-6);
        assertEquals(s, plant.get("S"), 2e-6);
        assertEquals(x, plant.get("X"), 2e-6);
    }

    @Test
    void movesTwoInputs() {
        var controller = new Simulation(PredictiveController.design("Mpc", REACTOR, "D", "Sin").maximize("CO2")
                .keep("S", 1, 2.2).keep("X", -OPEN, 3.3).horizon(3).build().with(Map.of("samplePeriod", PERIOD)));
        assertOptimal(controller, REACTOR, List.of("D", "Sin"), 3, plant -> -plant.get("CO2") / 0.2
                + penalty(plant, "S", 1, 2.2) + penalty(plant, "X", -OPEN, 3.3));
    }

    @Test
    void steersAStiffReactorByAnImplicitOutput() {
        Component digester = Adm1Digester.create();
        var controller = new Simulation(PredictiveController.design("Mpc", digester, "Q").maximize("Q_ch4")
                .keep("pH", 7.4, OPEN).horizon(3).build());
        assertOptimal(controller, digester, List.of("Q"), 3,
                plant -> -plant.get("Q_ch4") / digester.variable("Q_ch4").nominal() + penalty(plant, "pH", 7.4, OPEN));
    }

    /** Each is far narrower than a period, and lies in the second. The last one's edge is that period's end. */
    @ParameterizedTest
    @ValueSource(strings = {"if time > 0.7 and time < 0.702 then 300 else 0", "300*max(0, 1 - abs(time - 0.7)/0.002)",
        "if clock > 0.7 and clock < 0.702 then 300 else 0", "if time > 0.998 and time < 1 then 300 else 0"})
    void foreseesAPulseInTime(String pulse) {
        var m = Component.builder("Pulsed", "A tank with a dose").timeUnit("h").experiment("10 h", "0.5 h");
        m.input("D", "1/h", "Dilution rate").nonNegative().chosen(0.5);
        m.state("S", "g/L", "Substrate").nonNegative().chosen(1);
        m.state("clock", "h", "Age").chosen(0);
        m.rate("clock", "1");
        m.rate("S", "D*(2 - S) - 0.5*S^2 + (" + pulse + ")");
        Component tank = m.build();
        var controller = new Simulation(PredictiveController.design("Mpc", tank, "D").track("S").horizon(4).build());
        assertOptimal(controller, tank, List.of("D"), 4, plant -> Math.pow(plant.get("S") - 1, 2));
        assertTrue(controller.get("D") < 0.4, "without the pulse, D would stay at 0.5");
    }

    @Test
    void judgesAnOutputAfterItsJumpAtAPeriodsEnd() {
        var m = Component.builder("Shifted", "A tank with a changing offset").timeUnit("h").experiment("7 h", "0.7 h");
        m.input("D", "1", "Feed").nonNegative().chosen(1);
        m.state("S", "1", "Substrate").nonNegative().chosen(1);
        m.rate("S", "D - S");
        m.output("y", "1", "Shown").is("S + (if time > 1.4 then 0.2 else 0) + (if time >= 2.1 then 1 else 0)");
        Component tank = m.build();
        var controller = new Simulation(PredictiveController.design("Mpc", tank, "D").track("y").horizon(3).build());
        assertOptimal(controller, tank, List.of("D"), 3, plant -> Math.pow(plant.get("y") - 1, 2));
    }

    /** The cost has no curvature but that of the equations, and the optimum has a closed form. */
    @ParameterizedTest
    @CsvSource({"200, 0.1", "200, 0"})
    void findsTheBestSteadyStateOverALongHorizon(int horizon, double moveWeight) {
        // With X = Y (Sin - S), the gas goes with mu(S) (Sin - S), whose slope is 0 here.
        double s = (Math.sqrt(4 + 20 * (1 + 10 / 30.0)) - 2) / (1 + 10 / 30.0);
        var controller = new Simulation(PredictiveController.design("Mpc", REACTOR, "D").maximize("CO2")
                .horizon(horizon).build().with(Map.of("samplePeriod", PERIOD, "moveWeight", moveWeight)));
        var plant = new Simulation(REACTOR.with(Map.of("S_start", s, "X_start", 0.5 * (10 - s))));
        closeLoop(controller, plant, "D", 40);
        assertEquals(0.5 * s / (2 + s + s * s / 30), controller.get("D"), 1e-4);
        assertTrue(controller.get("iterations") <= 3);
    }

    @Test
    void convergesOnAPlantOf145States() {
        Component works = Components.load("examples/Bsm1.java");
        var controller = new Simulation(PredictiveController.design("Mpc", works, "KLa5").track("SO5").horizon(5)
                .build().with(Map.of("setPoint", 2.0, "moveWeight", 0.0)));
        var plant = new Simulation(works);
        closeLoop(controller, plant, "KLa5", 1);
        assertEquals(2, plant.get("SO5"), 1e-6);
    }

    /** Each sample must converge. */
    private static void closeLoop(Simulation controller, Simulation plant, String moved, int samples) {
        for (int n = 0; n < samples; n++) {
            plant.component().variables(Role.STATE)
                    .forEach(each -> controller.set(each.name(), plant.get(each.name())));
            controller.advanceTo(controller.time() + controller.get("samplePeriod"));
            assertEquals(1, controller.get("converged"));
            plant.set(moved, controller.get(moved));
            plant.advanceTo(controller.time());
        }
    }

    private static double penalty(Simulation plant, String name, double min, double max) {
        double excess = Math.max(0, Math.max(min - plant.get(name), plant.get(name) - max));
        return 1000 * Math.pow(excess / plant.component().variable(name).nominal(), 2);
    }

    /** The first sample against Powell's search without derivatives, over plain runs of the reactor. */
    private static void assertOptimal(Simulation controller, Component reactor, List<String> moved, int horizon,
            ToDoubleFunction<Simulation> periodCost) {
        double period = controller.get("samplePeriod");
        List<Variable> inputs = moved.stream().map(reactor::variable).toList();
        int m = inputs.size();
        var plant = new Simulation(reactor);
        var cost = new ObjectiveFunction(plan -> {
            plant.reset();
            double sum = 0;
            for (int i = 0; i < plan.length; i++) {
                Variable input = inputs.get(i % m);
                sum += 0.1 * Math.pow(plan[i] - plant.get(input.name()) / input.nominal(), 2);
                plant.set(input.name(), plan[i] * input.nominal());
                if (i % m == m - 1) {
                    plant.advanceTo(plant.time() + period);
                    sum += periodCost.applyAsDouble(plant);
                }
            }
            return sum;
        });
        double[] ones = new double[horizon * m];
        Arrays.fill(ones, 1);
        PointValuePair best = new BOBYQAOptimizer((ones.length + 1) * (ones.length + 2) / 2, 0.2, 1e-7).optimize(cost,
                GoalType.MINIMIZE, new InitialGuess(ones), new MaxEval(20_000),
                new SimpleBounds(new double[ones.length], Arrays.stream(ones).map(one -> 100).toArray()));

        controller.advanceTo(period);
        assertEquals(1, controller.get("converged"));
        assertRelative(best.getValue(), controller.get("cost"), 1e-7);
        for (int i = 0; i < m; i++) {
            assertEquals(best.getPoint()[i], controller.get(moved.get(i)) / inputs.get(i).nominal(), 1e-5);
        }
    }
}
