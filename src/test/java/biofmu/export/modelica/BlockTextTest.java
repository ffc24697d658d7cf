package biofmu.export.modelica;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import biofmu.InputException;
import biofmu.expr.Expr;
import biofmu.library.Catalogue;
import biofmu.model.Component;
import biofmu.model.ComponentBuilder;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;

/** The rules of the language that the compiler of the cross-check lets pass, and what a reader sees. */
class BlockTextTest {
    private static ComponentBuilder model() {
        var m = Component.builder("M", "").timeUnit("h").experiment("10 h", "1 h");
        m.state("x", "g/L", "").chosen(1);
        return m;
    }

    /** The block on one line. */
    private static String text(ComponentBuilder m) {
        return Modelica.block(m.build()).replaceAll("\\s+", " ");
    }

    private static void assertHas(String text, String... parts) {
        for (String part : parts) {
            assertTrue(text.contains(part), () -> part + " is not in " + text);
        }
    }

    @Test
    void onlyKernelsAreRefusedInTheCatalogue() {
        for (String name : Catalogue.names()) {
            Component component = Catalogue.get(name);
            Optional<String> objection = Modelica.objection(component);
            assertEquals(component.kernel().isPresent(), objection.isPresent(), name);
            if (objection.isPresent()) {
                assertHas(objection.get(), name, "use its FMU");
            } else {
                Modelica.block(component).lines().forEach(line -> assertTrue(line.length() <= 120, line));
            }
        }
    }

    @Test
    void termsAndOutputsKeepTheirNamesAndUnits() {
        var m = model();
        m.parameter("k", "1/h", "Decay").positive().printed(0.5);
        m.parameter("T", "degC", "").chosen(20);
        m.let("twice", "k + k");
        m.let("kelvin", "T + 273.15");
        m.let("decay", "twice*x");
        m.output("loss", "g/(L.h)", "").is("decay*kelvin/300");
        m.rate("x", "-loss");
        assertHas(text(m), "parameter Real k(unit=\"1/h\", min=0) = 0.5 \"Decay (printed)\";",
                "parameter Real twice(unit=\"1/h\") = k + k;", "parameter Real kelvin = ", "decay = twice*x;",
                "Real decay(unit=\"g/(h.L)\");", "der(x) = -loss/hour;", "assert(k > 0,");
    }

    @Test
    void usersNamesAndTextsStayWhatTheyAre() {
        var m = Component.builder("model", "<b>\"\\\n").timeUnit("h").experiment("10 h", "1 h");
        Expr end = m.parameter("end", "gO2/Nm3", "").chosen(1);
        Expr sin = m.parameter("sin", "%", "").chosen(1);
        m.rate(m.state("hour", "", "").chosen(0), end.times(sin.sin()));
        assertHas(text(m), "block 'model' \" <b>\\\"\\\\\\n\"", "end 'model';", "der(hour) = 'end'*sin('sin')/hour_2;",
                "Real 'end' = 1 \" (chosen) [gO2/Nm3]\"", "<p>&lt;b&gt;&quot;\\\\&#10;</p>");
    }

    @Test
    void typesAreConvertedAndRealsNeverTestedForEquality() {
        var m = model();
        m.parameter("on", "", "").bool().chosen(1);
        m.parameter("n", "", "").integer().chosen(3);
        m.parameter("k", "", "").integer().chosen(3);
        m.rate("x", "on + n*k*5000000000 + (if x then 1.5 else 2) + (if n then 1.5 else 2)");
        assertHas(text(m), "(if on then 1 else 0) + 1.0*n*k*5000000000.0", "if noEvent(abs(x) > 0)", "if n <> 0");
    }

    @Test
    void aTermThatMayFailStaysInItsBranch() {
        var m = model();
        m.let("outflow", "sqrt(x)");
        m.rate("x", "if x > 0 then -outflow else 0");
        String text = text(m);
        assertHas(text, "if noEvent(0 < x) then -sqrt(x) else 0", "stop1 = x > 0;");
        assertFalse(text.contains("outflow"));
    }

    @Test
    void aConditionUnderNoEventIsNoBooleanVariable() {
        var m = model();
        m.let("high", "noEvent(x > 2)");
        m.rate("x", "if high then 2 - x else 0");
        assertFalse(text(m).contains("Boolean high"));
    }

    @Test
    void aVariableIsSetInOneClauseOnly() {
        var m = model();
        m.rate("x", 1);
        m.memory("y", "", "").chosen(0);
        m.on("x > 2").named("first").set("x", "x/2");
        m.on("time > 2").named("second").set("x", "x - 1");
        m.on("time > 3").named("apart").set("y", 1);
        String text = text(m);
        assertEquals(2, text.split("reinit\\(x,").length);
        assertHas(text, "when {first, second} then", "when apart then y = 1; end when;");
    }

    @Test
    void anArraysAttributeIsGivenToEachElement() {
        var m = model();
        m.rate("x", m.table("F", "", "").at(0, 1).at(2, 3).held());
        assertHas(text(m), "F_times[:](each unit=\"h\") = {0, 2}");
    }

    @Test
    void aPeakInTimeHasAStopAtEachFoot() {
        var m = model();
        m.rate("x", "tanh(time - 5)");
        assertHas(text(m), "abs(min(t - 5, 0)) > 20;", "max(t - 5, 0) > 20;");
    }

    @Test
    void eachSideOfAWindowIsAVariable() {
        var m = model();
        m.rate("x", "if x > 2 and not x > 3 then 1 else -x");
        assertHas(text(m), "condition1 = x > 2;", "condition2 = x > 3;", "condition1 and not condition2");
    }

    @Test
    void aStateThatAConditionWatchesHasAStopWhereItTurns() {
        var m = model();
        m.rate("x", "if x > 2 then cos(time) else 1");
        assertHas(text(m), "der(x) = x_rate/hour;", "stop1 = x_rate > 0;");
        assertEquals(List.of(), Modelica.differences(m.build()));
    }

    @Test
    void aConditionThatNoStopProtectsGetsAWarning() {
        for (String condition : List.of("sin(time) + sin(3 * time) > 1", "sqrt(x) - x > 0.2")) {
            var m = model();
            m.rate("x", "if " + condition + " then 1 else x");
            assertHas(new ModelicaExporter().differences(m.build()).get(0), "may step over", condition);
            assertHas(text(m), "// May differ from the FMU: a Modelica solver may step over");
        }
    }

    private static List<String> warningsForEvents(String first, String second, String secondSets) {
        var m = model();
        m.rate("x", "x");
        m.memory("y", "", "").chosen(0);
        m.on("x > 9").set("y", 1);
        m.on(first).named("dose").set("x", "x + 1");
        m.on(second).named("draw").set(secondSets, 0);
        return Modelica.differences(m.build());
    }

    @Test
    void eventsThatRoundingMayPutInAnotherOrderGetAWarning() {
        assertHas(warningsForEvents("every(0.1)", "time >= 0.3", "x").get(0), "dose", "draw", "another order");
        assertEquals(List.of(), warningsForEvents("every(0.1)", "time >= 0.3", "y"));
        assertEquals(List.of(), warningsForEvents("every(0.1)", "every(0.1)", "x"));
        assertEquals(List.of(), warningsForEvents("time >= 0.1", "time >= 0.3", "x"));
    }

    @Test
    void anEventOnAClockThatMayMeetASampleGetsAWarning() {
        var m = model();
        m.rate("x", 1);
        m.sampled("1 h");
        m.update(m.memory("seen", "", "").chosen(0), "x");
        m.on("x >= 3").named("reset").set("x", 0);
        assertHas(Modelica.differences(m.build()).get(0), "reset", "after the sample");
    }

    @Test
    void onlyWhatHasASizeOfItsOwnHasANominal() {
        var m = model();
        m.input("u", "", "").nominal(2).chosen(1);
        m.output("copy", "", "").nominal(3).is("u");
        m.output("twice", "", "").nominal(4).is("2*u");
        m.rate("x", 1);
        assertHas(text(m), "u(start=1)", "RealOutput copy ", "twice(nominal=4)");
    }

    @Test
    void aMemoryThatMayLeaveItsTypeIsRefused() {
        for (boolean truth : List.of(true, false)) {
            var m = model();
            m.rate("x", 1);
            m.sampled("1 h");
            var memory = m.memory("n", "", "");
            m.update((truth ? memory.bool() : memory.integer()).chosen(0), "x/2");
            assertHas(assertThrows(InputException.class, () -> text(m)).getMessage(), " n may be given", "use its FMU");
        }
    }

    @Test
    void aSumOfThousandsIsWrittenInParts() {
        var m = model();
        Expr sum = Expr.ZERO;
        for (int i = 2; i < 5000; i++) {
            sum = sum.plus(Expr.symbol("x").over(i));
        }
        m.rate("x", sum);
        assertHas(text(m), "part2 = part1 + x/", "x/4999");
    }
}
