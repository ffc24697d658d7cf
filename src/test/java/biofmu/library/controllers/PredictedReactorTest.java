package biofmu.library.controllers;

import static biofmu.Checks.assertRefused;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import biofmu.expr.Expr;
import biofmu.expr.Graph;
import biofmu.library.Catalogue;
import biofmu.library.observers.Drift;
import biofmu.model.Component;
import biofmu.model.ComponentBuilder;
import biofmu.model.Variable;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Which reactors a predictive controller takes, and why it refuses the others. */
class PredictedReactorTest {
    /** The input u moves x and y, but not the state w. */
    private static ComponentBuilder tank(String outflow) {
        var m = Component.builder("Tank", "A test model").timeUnit("h").experiment("100 h", "1 h");
        m.input("u", "", "Moved").nonNegative().chosen(1);
        m.input("v", "", "Held").chosen(10);
        m.input("open", "", "A valve").bool().chosen(0);
        m.parameter("a", "", "A bound").chosen(1);
        m.parameter("b", "", "A higher bound").chosen(3);
        m.parameter("off", "", "A gain that is 0 by default").chosen(0);
        m.state("x", "", "Level").nonNegative().chosen(2);
        m.state("y", "", "Second level").nonNegative().chosen(1);
        m.state("w", "", "Beyond reach").chosen(1);
        m.state("clock", "", "Age").chosen(0);
        m.rate("x", "u - (" + outflow + ")");
        m.rate("y", "x - y");
        m.rate("w", "v - w");
        m.rate("clock", 1);
        return m;
    }

    private static PredictiveDesign design(ComponentBuilder m) {
        return PredictiveController.design("Control", m.build(), "u").track("x");
    }

    private static List<String> ownWarnings(PredictiveDesign design) {
        return design.build().warnings().stream().filter(text -> !design.reactor.warnings().contains(text)).toList();
    }

    @ParameterizedTest
    @ValueSource(strings = {"min(x, a) + abs(x - b)", "if x > 0 then sqrt(x) else 0",
        "noEvent(if x > a then (x - a)^0.2 else 0)", "if 2*x > 1 then x - 0.5 else 0",
        "if x - a > 0 then b*x - b*a else 0", "if x*x > 9 then 3 else x",
        "if x < a then x elseif x < b then a else a + x - b", "(x > a)*x + (x <= a)*a",
        "if x > a then (if x > b then x else b) else (if a > b then a else b)", "if x > y then x else y",
        "if x > 0 then u/x else 0", "if x > 1e-9 then u/x else 0", "if x > 1e-12 then x/(a + x) else 0",
        "if x > 0 then log(x) else 0", "if x == 0 then 1 else sin(x)/x", "if x + y > 0 then x/(x + y) else 0",
        "if x > b then x - b else b - x", "if x < b then x else 3",
        "if x < -1 then 5 else x", "abs(mod(x, 2) - 1)", "if v > 5 then x else 2*x", "if open then x else 0",
        "if a > b then x else 0", "if mod(time, 24) < 1 then x else 0", "if clock > 5 then x else 0",
        "if time > v then x else 0", "noEvent(if time > 5 then x else 0)", "floor(time)*x",
        "root(h + (if h > 0 then h*h else 0) - x, h, -1, 100)", "root(h - (if x > a then x else a), h, -1, 100)"})
    void cornersGuardsAndSwitchesInTimeAreTaken(String outflow) {
        assertEquals(List.of(), ownWarnings(design(tank(outflow))));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', value = {"if x > 3 then 1 else 0 | 'x > 3'", "if x > 0 then a else 0 | 'x > 0'",
        "noEvent(if x > 3 then x else 0) | x > 3", "if u > 2 then x else 0 | 'u > 2'", "if u > 0 then a else 0 | u > 0",
        "if x > 5000 then 1 else x | x > 5000", "if x > 0 then 1 + sqrt(x) else 0 | x > 0", "floor(x) | floor(x)",
        "mod(y, 2) | mod(y, 2)", "if open and x > 3 then 1 else 0 | x > 3",
        "if x > 3 and x < 3.001 then 1 else 0 | x < 3.001",
        "if time > 10 and time < 10.01 and x > 3 then 1 else 0 | x > 3",
        "if w > 3 then x else 0 | w > 3", "if x > time then 1 else 0 | time < x", "x + 0.001*(x > 3) | x > 3",
        "root(h - (if x > 3 then 2 else 1), h, 0, 10) | x > 3",
        "root(h + (if h > 3 then 2 else 0) - x, h, -1, 100) | 'h > 3'",
        "root(h + (if h > 1e-7 then 1e-7 else 0) - 1e-8*x, h, 0, 1) | h > 1",
        "root(g - root(h - floor(g + x), h, -99, 99)/9, g, -9, 9) | floor(g + x)"})
    void aJumpIsRefusedAndQuoted(String outflow, String quote) {
        assertRefused(design(tank(outflow))::build, "the equations jump at", quote);
    }

    @Test
    void aJumpThatNeedsTwoVariablesFarFromTheStartIsAWarning() {
        List<String> warnings = ownWarnings(design(tank("if x > 10 and y > 5 then 1 else x")));
        assertEquals(1, warnings.size());
        assertTrue(warnings.get(0).contains("jump at 'x > 10' and 1 more"), warnings.get(0));
    }

    @Test
    void soIsOneThatAParameterSwitchesOff() {
        assertTrue(ownWarnings(design(tank("x + off*(x > 3)"))).get(0).contains("jump at 'x > 3'"));
    }

    @Test
    void aJumpCountsOnlyWhereTheCostReadsIt() {
        ComponentBuilder m = tank("x");
        m.output("price", "", "Rises by steps").is("floor(y)");
        design(m).build();
        assertRefused(design(m).keep("price", 0, 3)::build, "jump at 'floor(y)'");
    }

    @Test
    void anEventCountsOnlyWhereTheCostReadsIt() {
        ComponentBuilder m = tank("x");
        m.on("clock >= 24").named("draw").set("clock", 0).set("y", 0);
        var plant = new PredictedReactor(design(m));
        assertEquals(List.of("x"), plant.states.stream().map(Variable::name).toList());
        assertEquals(Expr.ONE, plant.quiet);
        assertRefused(design(m).keep("y", 0, 3)::build, "cannot foresee the event draw, which sets y");
    }

    @Test
    void samplesCountOnlyWhereTheCostReadsThem() {
        ComponentBuilder m = tank("x");
        m.sampled("2 h");
        m.update("y", "0");
        Component controller = design(m).build();
        assertEquals(3600, controller.variable("samplePeriod").start());
        assertFalse(controller.find("reactorSamplePeriod").isPresent());
        assertRefused(design(m).keep("y", 0, 3)::build, "cannot foresee the reactor's samples, which set y");
    }

    /** Otherwise the prediction could step over the pulse. */
    @Test
    void aTimeThatAnInputOrADriftGivesIsKnownInAdvance() {
        Component reactor = tank("if time > v and time < v + a then x else 0").build();
        for (Component each : List.of(reactor, Drift.of(reactor, "v"))) {
            var plant = new PredictedReactor(PredictiveController.design("Control", each, "u").track("x"));
            assertTrue(Graph.symbols(List.of(plant.quiet)).contains(Expr.symbol("v")));
        }
    }

    @Test
    void whatHasNoEquationsOrNoStatesIsRefused() {
        assertRefused(PredictiveController.design("C", Catalogue.get("WheyKalmanFilter"), "pH").track("XaHat")::build,
                "no equations", "cannot predict");
        assertRefused(PredictiveController.design("C", Catalogue.get("PiController"), "y").track("u")::build,
                "needs a reactor with states");
    }

    @Test
    void choicesWithoutEffectAreRefused() {
        ComponentBuilder m = tank("x");
        m.output("twice", "", "Follows at once").is("2*u");
        Component reactor = m.build();
        assertRefused(PredictiveController.design("C", reactor, "v").track("x")::build, "v has no effect on x");
        assertRefused(PredictiveController.design("C", reactor, "u", "v").track("x")::build, "v has no effect on x");
        assertRefused(design(m).keep("w", 0, 1)::build, "u has no effect on w");
        assertRefused(PredictiveController.design("C", reactor, "u").track("twice")::build, "nothing to predict");
        PredictiveController.design("C", reactor, "u").maximize("twice").keep("x", 0, 3).build();
        PredictiveController.design("C", reactor, "u", "v").track("x").keep("w", 0, 1).build();
    }

    @Test
    void variablesOfTheWrongKindAreRefused() {
        ComponentBuilder m = tank("x");
        m.hysteresis("full", "A flag", "x > 3", "x < 2");
        assertRefused(PredictiveController.design("C", m.build(), "open").track("x")::build, "not a Real input");
        assertRefused(PredictiveController.design("C", m.build(), "a").track("x")::build, "cannot move a");
        assertRefused(PredictiveController.design("C", m.build(), "u")::build, "to track or to maximize");
        assertRefused(PredictiveController.design("C", m.build()).track("x")::build, "the inputs that it moves");
        assertRefused(design(m).keep("full", 0, 0)::build, "full is neither");
        assertRefused(design(m).bias("v")::build, "v is neither");
        assertRefused(design(m).keep("u", 0, 1)::build, "umin and umax");
        assertRefused(() -> design(m).maximize("y"), "not both");
        assertRefused(() -> design(m).keep("y", Double.NaN, 1), "give at least one");
    }
}
