package biofmu.library.controllers;

import static biofmu.Checks.assertRefused;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import biofmu.cli.loading.Components;
import biofmu.library.observers.Drift;
import biofmu.model.Component;
import biofmu.model.ComponentBuilder;
import biofmu.model.Provenance;
import biofmu.model.Range;
import biofmu.model.Variable;
import biofmu.model.Variable.Role;
import biofmu.simulation.Simulation;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The variables of a predictive controller, and what they stand for. */
class PredictiveDesignTest {
    private static final double DAY = 86_400;
    private static final Component REACTOR = Components.load("examples/MyReactor.java");

    private static List<String> names(List<Variable> variables) {
        return variables.stream().map(Variable::name).toList();
    }

    private static ComponentBuilder builder() {
        return Component.builder("Tank", "A test model").timeUnit("h").experiment("100 h", "1 h");
    }

    private static double firstMove(Component controller, String output, Map<String, Double> values) {
        var run = new Simulation(controller.with(values));
        run.advanceTo(1);
        assertEquals(1, run.get("converged"));
        return run.get(output);
    }

    @Test
    void hasTheDocumentedVariables() {
        Component controller = PredictiveController.design("Control", Drift.of(REACTOR, "mumax"), "D").track("S")
                .keep("X", Double.NEGATIVE_INFINITY, 4).keep("CO2", 0.1, 0.5).bias("CO2").build();
        assertEquals(List.of("S", "X", "mumax", "Sin", "CO2Bias", "setPoint"), names(controller.variables(Role.INPUT)));
        assertEquals(List.of("D", "cost", "converged", "iterations"), names(controller.outputs()));
        assertEquals(List.of("samplePeriod", "tOn", "moveWeight", "penalty", "maxIterations", "D0", "Dmin", "Dmax",
                "Xmax", "CO2min", "CO2max", "Ks", "Ki", "Y", "kGas"), names(controller.variables(Role.PARAMETER)));
        Map.of("setPoint", "g/L", "Xmax", "g/L", "CO2min", "1/h", "CO2Bias", "1/h", "Dmax", "1/h", "D", "1/h")
                .forEach((name, unit) -> assertEquals(unit, controller.variable(name).unit().toString(), name));
        Map.of("setPoint", 2.0, "mumax", 0.5, "samplePeriod", 360.0, "D0", 0.1, "Dmin", 0.0, "Dmax", 10.0, "Xmax", 4.0)
                .forEach((name, value) -> assertEquals(value, controller.variable(name).start(), name));
        assertRefused(() -> controller.with(Map.of("CO2min", 0.6)), "CO2min must not exceed CO2max");
        assertRefused(() -> controller.with(Map.of("Dmin", -1.0)), "Dmin must be >= 0");
    }

    @ParameterizedTest
    @CsvSource({"WheyDigester, pH, biogas", "WheyDosedDigester, pump, VFA", "OneStageDigester, D, Q",
        "TwoStageDigester, D1, Q", "AcetateDigester, D2, S2", "Adm1Digester, Q, Q_ch4", "HydrogenReactor, D, S",
        "CadmiumReactor, D, sulfide", "crosscheck/models/Inoculated.java, Xin, S",
        "models/measured/Am2Digester.java, D, Q", "models/yeast/OverflowYeast.java, F, E"})
    void takesEachReactorWithItsValuesAndNoFurtherWarning(String name, String input, String output) {
        Component reactor = Components.load(name);
        Component controller = PredictiveController.design("Control", reactor, input).maximize(output).build();
        assertEquals(reactor.warnings(), controller.warnings());
        assertFalse(controller.find("setPoint").isPresent());
        var start = new Simulation(reactor);
        for (Variable state : reactor.variables(Role.STATE)) {
            Variable port = controller.variable(state.name());
            assertEquals(start.get(state.name()), port.start(), 1e-9 * state.nominal());
            assertEquals(List.of(Role.INPUT, state.unit().toString(), state.nominal(), Range.ANY),
                    List.of(port.role(), port.unit().toString(), port.nominal(), port.range()));
            assertEquals(reactor.find(state + "_start").map(Variable::provenance).orElse(Provenance.DERIVED),
                    port.provenance());
        }
        assertEquals(reactor.variable(input).provenance(), controller.variable(input + "0").provenance());
    }

    @Test
    void theBenchmarkPlantIsTakenWithAWarningOfItsSettler() {
        Component controller = PredictiveController.design("Control", Components.load("examples/Bsm1.java"), "Qa")
                .track("XS1").build();
        assertTrue(controller.warnings().stream().anyMatch(text -> text.matches(".*jump at 'TSS_L\\d <= Xt'.*")));
    }

    @Test
    void aNameThatTheReactorUsesGetsASuffix() {
        ComponentBuilder m = builder();
        m.input("u", "", "Moved").chosen(1);
        m.state("x", "", "Level").chosen(1);
        List<String> taken = List.of("setPoint", "cost", "converged", "iterations", "tOn", "moveWeight", "penalty",
                "maxIterations", "u0", "umin", "umax", "xmax", "xBias");
        taken.forEach(name -> m.parameter(name, "", "The reactor's own").chosen(1));
        m.parameter("cost_controller", "", "Taken too").chosen(1);
        m.rate("x", "u - x*cost_controller*" + String.join("*", taken));
        Component controller = PredictiveController.design("Control", m.build(), "u").track("x").bias("x")
                .keep("x", Double.NEGATIVE_INFINITY, 4).build();
        for (String name : taken) {
            assertEquals("The reactor's own", controller.variable(name).description());
            assertTrue(controller.find(name + "_controller").isPresent(), name);
        }
        assertTrue(controller.variable("cost_controller_controller").isOutput());
    }

    @Test
    void theDefaultLimitsHoldTheInputsDefaultAndAvoidAnOpenEnd() {
        ComponentBuilder m = builder();
        m.input("stay", "", "Divides").positive().chosen(2);
        m.input("hot", "", "Far from its nominal").range(300, Double.POSITIVE_INFINITY).nominal(1).chosen(310);
        m.input("free", "", "Unbounded").chosen(0);
        m.state("x", "", "Level").chosen(1);
        m.rate("x", "hot + free - x/stay");
        Component controller = PredictiveController.design("Control", m.build(), "stay", "hot", "free").track("x")
                .build();
        Map.of("staymin", 0.002, "staymax", 200.0, "hotmin", 300.0, "hotmax", 620.0, "freemin", -100.0)
                .forEach((name, value) -> assertEquals(value, controller.variable(name).start(), name));
        assertRefused(() -> controller.with(Map.of("staymin", 0.0)), "staymin must be > 0");
    }

    /** At rest, x = pumps*u if the valve is open, else half of it. */
    @Test
    void readsBooleanAndIntegerInputsAndHiddenVariables() {
        ComponentBuilder m = builder();
        m.input("u", "", "Moved").chosen(1);
        m.input("open", "", "A valve").bool().chosen(1);
        m.input("pumps", "", "How many run").integer().range(1, 4).chosen(1);
        m.state("x", "", "Level").hidden().chosen(6);
        m.state("total", "", "Bears on nothing").chosen(0);
        m.output("y", "", "The level again").hidden().is("root(h^3 - x^3, h, 0, 100)");
        m.rate("x", "pumps*u - (if open then x else 2*x)");
        m.rate("total", "x");
        Component controller = PredictiveController.design("Control", m.build(), "u").track("y").build()
                .with(Map.of("moveWeight", 0.0));
        assertEquals(Variable.Type.BOOLEAN, controller.variable("open").type());
        assertEquals(Variable.Type.INTEGER, controller.variable("pumps").type());
        assertTrue(controller.variable("total").description().endsWith("not needed"));
        assertEquals(6, firstMove(controller, "u", Map.of()), 1e-5);
        assertEquals(4, firstMove(controller, "u", Map.of("open", 0.0, "pumps", 3.0)), 1e-5);
    }

    /** The model's states are x = 3 and k = 2, and it is at its set point, so u = k x holds it there. */
    @ParameterizedTest
    @CsvSource({"x, false, 4, 2, 4", "x, true, 6, 2, 6", "k, false, 3, 3, 3", "k, true, 3, 4, 3"})
    void aBiasIsTakenOffAStateAndAddedToItsPrediction(String biased, boolean log, double x, double k, double goal) {
        ComponentBuilder m = builder();
        m.input("u", "", "Moved").chosen(1);
        m.state("x", "", "Level").chosen(1);
        m.state("k", "", "A constant").chosen(1);
        m.rate("x", "u - k*x");
        m.rate("k", 0);
        PredictiveDesign design = PredictiveController.design("Control", m.build(), "u").track("x").bias(biased);
        Component controller = (log ? design.logScale(biased) : design).build();
        assertEquals(6, firstMove(controller, "u", Map.of("moveWeight", 0.0, "x", x, "k", k, "setPoint", goal,
                biased + "Bias", log ? Math.log(2) : 1)), 1e-5);
    }

    /** At rest x = k u, and k is at most 2. */
    @Test
    void aConstantStateOutsideItsRangeCountsAsItsEnd() {
        ComponentBuilder m = builder();
        m.input("u", "", "Moved").chosen(1);
        m.state("x", "", "Level").chosen(6);
        m.state("k", "", "A constant").range(0.5, 2).chosen(1);
        m.rate("x", "k*u - x");
        m.rate("k", 0);
        Component controller = PredictiveController.design("Control", m.build(), "u").track("x").build();
        Map.of(-1.0, 12.0, 1.5, 4.0, 5.0, 3.0).forEach((k, u) ->
                assertEquals(u, firstMove(controller, "u", Map.of("moveWeight", 0.0, "k", k)), 1e-5));
    }

    /** Both inputs are 0 at first, where neither has a slope. At rest x = u^3 v, and v goes no higher than 1. */
    @Test
    void startsInputsThatHaveNoSlope() {
        ComponentBuilder m = builder();
        m.input("u", "", "A stirrer").range(0, 2).chosen(0);
        m.input("v", "", "Its air").range(0, 1).chosen(0);
        m.state("x", "", "Level").chosen(1);
        m.rate("x", "u^3*v - x");
        Component controller = PredictiveController.design("Control", m.build(), "u", "v").maximize("x").build();
        assertEquals(2, firstMove(controller, "u", Map.of()));
        assertEquals(0, firstMove(controller, "u", Map.of("vmax", 0.0)));
    }

    @ParameterizedTest
    @CsvSource({"1e-6, 1, hardly counts", "1e6, 1, may outweigh", "1e-6, 1e-6, ", "1e6, 1e6, ", "0.1, 1, ", "0, 1, "})
    void warnsOfAnOutputFarFromTheDefaultNominal(double size, double nominal, String warning) {
        ComponentBuilder m = builder();
        m.input("u", "", "Moved").chosen(1);
        m.state("x", "", "Level").chosen(1);
        m.output("y", "", "Gas").nominal(nominal).is(size == 0 ? "x - 1" : size + "*x");
        m.rate("x", "u - x");
        List<String> warnings = PredictiveController.design("Control", m.build(), "u").maximize("y").keep("x", 0, 2)
                .build().warnings();
        assertEquals(warning == null ? 0 : 1, warnings.size());
        warnings.forEach(text -> assertTrue(text.contains("y is about") && text.contains(warning), text));
    }

    /** The peak is the largest gas flow of any steady state. */
    @ParameterizedTest
    @CsvSource({"1, 0.91", "5, 0.99", "20, 1"})
    void aShortHorizonSettlesBelowThePeak(int horizon, double share) {
        Component reactor = Components.load("TwoStageDigester");
        var plant = new Simulation(reactor);
        var controller = new Simulation(PredictiveController.design("Control", reactor, "D1").maximize("Q")
                .horizon(horizon).build().with(Map.of("samplePeriod", DAY, "D1max", 0.5)));
        for (int day = 1; day <= 200; day++) {
            names(reactor.variables(Role.STATE)).forEach(state -> controller.set(state, plant.get(state)));
            controller.advanceTo(day * DAY);
            plant.set("D1", controller.get("D1"));
            plant.advanceTo(day * DAY);
        }
        assertEquals(share, plant.get("Q") / 0.443080, 0.005);
    }

    /** So the controller takes the options of any filter. */
    @Test
    void aBiasOrALogScaleThatTheCostDoesNotReadChangesNothing() {
        Component plain = PredictiveController.design("Control", REACTOR, "D").track("S").build();
        Component biased = PredictiveController.design("Control", REACTOR, "D").track("S").bias("CO2").logScale("S")
                .build();
        assertTrue(biased.variable("CO2Bias").description().endsWith("not needed"));
        assertEquals(firstMove(plain, "D", Map.of()), firstMove(biased, "D", Map.of("CO2Bias", 0.3)));
    }
}
