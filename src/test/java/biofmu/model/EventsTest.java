package biofmu.model;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertSame;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import biofmu.InputException;
import biofmu.expr.Expr;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Time, events, tables and switches as a model states them. The numbers are worked out by hand. */
class EventsTest {
    private static Component model(Consumer<ComponentBuilder> more) {
        ComponentBuilder m = Component.builder("Vat", "A vat").timeUnit("h").experiment("10 h", "1 h");
        m.rate(m.state("V", "L", "Volume").chosen(2), 0.5);
        more.accept(m);
        return m.build();
    }

    private static void refused(String message, Consumer<ComponentBuilder> more) {
        String found = assertThrows(InputException.class, () -> model(more)).getMessage();
        assertTrue(found.contains(message), found);
    }

    private static void warned(String message, Consumer<ComponentBuilder> more) {
        List<String> found = model(more).warnings();
        assertTrue(found.size() == 1 && found.get(0).contains(message), found::toString);
    }

    private static double at(Component model, Expr expression, Map<String, Double> given) {
        double[] values = new double[model.slots()];
        given.forEach((name, value) -> values[model.slot(Expr.symbol(name))] = value);
        return model.compile(List.of(expression)).evaluate(values)[0];
    }

    private static double y(Component model, double time) {
        return at(model, model.value(model.variable("y")), Map.of("time", time));
    }

    @ParameterizedTest
    @CsvSource({"0.5, 0, 1", "2, 0, 0", "2, 1, 1", "4, 1, 0"})
    void hysteresisStartsOnItsSide(double volume, double given, double wanted) {
        Component model = model(m -> {
            m.hysteresis("pump", "Pump runs", "level < 1", "level > 3");
            m.output("level", "L", "Level").is("V");
        });
        assertEquals(wanted, at(model, model.initial(model.variable("pump")),
                Map.of("V_start", volume, "pump_start", given)));
    }

    @Test
    void offWinsAndSwappedThresholdsAreRefused() {
        Component model = model(m -> m.hysteresis("pump", "Pump runs", "time > 1", "V > 3"));
        assertEquals(0, at(model, model.events().get(0).condition(), Map.of("time", 2.0, "V", 4.0)));
        assertEquals(1, at(model, model.events().get(0).condition(), Map.of("time", 2.0, "V", 2.0)));
        refused("pump needs a band", m -> m.hysteresis("pump", "Pump runs", "V < 3", "V > 1"));
        refused("pump needs a band", m -> m.hysteresis("pump", "Pump runs", "V > 1", "V < 3"));
    }

    private static Consumer<ComponentBuilder> fedBatch(String... dilutedByBase) {
        return m -> {
            m.state("W", "L", "Volume").chosen(2);
            m.state("X", "g/L", "Biomass").chosen(1);
            m.state("S", "g/L", "Substrate").chosen(1);
            m.input("F", "L/h", "Feed").chosen(1);
            m.input("B", "L/h", "Base").chosen(1);
            var tank = new Tank(m);
            tank.reaction("0.5*X").produces("X").consumes("S");
            tank.fill("F", "W").feed("S", "10").washOut("X");
            Tank.Flow base = tank.fill("B", "W");
            List.of(dilutedByBase).forEach(base::washOut);
            tank.drain("0.25", "W");
        };
    }

    @Test
    void feedsFillAndDilute() {
        Component model = model(fedBatch("X", "S"));
        Map<String, Double> now = Map.of("W", 2.0, "X", 4.0, "S", 6.0, "F", 1.0, "B", 0.5);
        assertArrayEquals(new double[] {1.25, 2 - 2 - 1, -2 + 2 - 1.5}, List.of("W", "X", "S").stream()
                .mapToDouble(name -> at(model, model.rate(model.variable(name)), now)).toArray());
        assertEquals(List.of(), model.warnings());
        warned("does not dilute S", fedBatch("X"));
    }

    @ParameterizedTest
    @CsvSource({"0, 2, 2", "1, 2, 2", "2, 2, 4", "3, 1, 1", "4, 1, 2", "5, 3, 3", "7, 3, 3", "9.5, 2, 3"})
    void tablesHoldOrJoinTheirRows(double time, double held, double linear) {
        for (boolean joined : new boolean[] {false, true}) {
            Component model = model(m -> {
                m.output("y", "L", "Read").is("f");
                Timetable table = m.table("f", "L", "Recipe").at(1, 2).at(3, 6).at(3, 1).at(5, 3).repeat(8);
                assertEquals("f", (joined ? table.linear() : table.held()).toString());
            });
            assertEquals(joined ? linear : held, y(model, time));
        }
    }

    @Test
    void aLongTableIsOneTimedSwitch() {
        double[] times = IntStream.range(0, 10_000).asDoubleStream().toArray();
        Component model = model(m -> m.output("y", "", "Read").is(m.table("f", "", "").rows(times, times).linear()));
        assertEquals(1, model.switching().switches().size());
        Switch row = model.switching().switches().get(0);
        Map<String, Double> now = new HashMap<>(Map.of("time", 70.25, "_switch1", 71.0, "_until", 0.7));
        assertArrayEquals(new double[] {71, 70, 71, 1}, List.of(row.value(), row.lower(), row.upper(),
                model.switching().quiet()).stream().mapToDouble(each -> at(model, each, now)).toArray());
        now.put("_until", 0.8);
        assertEquals(0, at(model, model.switching().quiet(), now));
        // Often enough for the tape to turn into bytecode.
        var tape = model.compile(List.of(model.value(model.variable("y"))));
        double[] values = new double[model.slots()];
        for (int i = 0; i < 1_000_000; i++) {
            values[model.slot(Component.TIME)] = i / 128.0;
            assertEquals(i / 128.0, tape.evaluate(values)[0]);
        }
    }

    @Test
    void badTablesAreRefused() {
        refused("row 2 (0, 1): it follows the time 1", m -> m.table("f", "L", "").at(1, 1).at(0, 1).held());
        refused("finite", m -> m.table("f", "L", "").at(1, Double.NaN).held());
        refused("third", m -> m.table("f", "L", "").at(1, 1).at(1, 2).at(1, 3).held());
        refused("2 times, but 1 values", m -> m.table("f", "L", "").rows(new double[2], new double[1]).held());
        refused("no rows", m -> m.table("f", "L", "").linear());
        refused("not ended", m -> m.table("f", "L", "").at(0, 1));
        refused("positive period", m -> m.table("f", "L", "").at(0, 1).repeat(0).held());
        refused("from 0 to the period", m -> m.table("f", "L", "").at(3, 1).repeat(2).held());
        warned("nothing reads the table f", m -> m.table("f", "L", "").at(0, 1).held());
    }

    @Test
    void unitsAreChecked() {
        warned("is in mL", m -> m.output("y", "L", "").is(m.table("f", "mL", "").at(0, 1).at(1, 2).linear()));
        warned("'time' is in h", m -> m.on("time > V").set("V", 1));
        warned("gives V is in h", m -> m.on("V > 3").set("V", "time"));
        warned("is in min", m -> m.on(m.every(m.parameter("P", "min", "").chosen(5))).set("V", 1));
        warned("floor", m -> m.output("y", "", "").is(m.time().over(m.parameter("P", "d", "").chosen(1)).floor()));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', value = {"time == 5|write >=", "V == 2 and time > 1|write >=", "V|is a number",
        "time > 1 and V|'V' is a number", "2 > 1|never changes", "noEvent(V > 3)|remove the noEvent",
        "every(0)|must be positive", "every(-1)|must be positive", "every(V)|can only read parameters",
        "every(V_start - 2)|must be positive"})
    void conditionsThatCannotWorkAreRefused(String condition, String message) {
        refused(message, m -> m.on(condition).set("V", 1));
    }

    @Test
    void memoriesKeepTheirTypes() {
        refused("the Boolean b", m -> m.on("V > 3").set(m.memory("b", "", "").bool().chosen(0), 2));
        refused("the Integer n", m -> m.on("V > 3").set(m.memory("n", "", "").integer().chosen(0), "n/2"));
        assertEquals(1, model(m -> m.on("n == 1 or floor(time) == 3")
                .set(m.memory("n", "", "").integer().chosen(0), "mod(n + 1, 3)")).events().size());
    }

    @Test
    void aTermCalledTimeIsNotTheTime() {
        Consumer<ComponentBuilder> term = m -> m.let("time", m.time().times(10));
        Consumer<ComponentBuilder> use = m -> m.output("y", "", "").is(m.formula("time").plus(m.time()));
        assertEquals(4, y(model(use), 2));
        assertEquals(22, y(model(term.andThen(use)), 2));
        assertEquals(22, y(model(use.andThen(term)), 2));
        assertEquals(3, y(model(m -> m.output("y", "", "").is("root(time^2 - 9, time, 0, 5)")), 2), 1e-14);
        refused("depends on itself", m -> m.let("time", "time + 1"));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', value = {"2 * noEvent(V < 1)", "floor(V) + noEvent(floor(V))", "noEvent(V == 1)",
        "if noEvent(mod(V, 2) > 1) then V else 0"})
    void noEventAndFloorAreReadBack(String formula) {
        ComponentBuilder m = Component.builder("Vat", "");
        assertSame(m.formula(formula), m.formula(m.formula(formula).toString()));
    }

    @Test
    void switchesAreFoundSortedAndListed() {
        Component model = model(m -> {
            m.rate(m.state("S", "", "").chosen(1), "if S > 2 then 0 elseif V > 3 then noEvent(S < 1) else f");
            m.table("f", "", "Feed").at(0, 1).at(2, 0).held();
            m.on("time >= 4 and V_start > 1").named("draw").set("V", "V/2");
        });
        Map<String, List<String>> listing = EquationListing.of(model);
        assertEquals(List.of("S > 2"), listing.get("Switches that the solver locates"));
        assertEquals(List.of("V > 3", "the rows of the table f", "time >= 4"),
                listing.get("Switches at times known in advance"));
        assertEquals(List.of("f: Feed; held; 2 rows: (0, 1) (2, 0)"), listing.get("Tables, as (time in h, value)"));
        assertEquals(List.of("draw: when time >= 4 and V_start > 1 then V := V / 2"),
                listing.get("Events, in order; each acts when its condition turns true"));
        Expr held = model.switching().held(model.rate(model.variable("S")));
        assertEquals(1, at(model, held, Map.of("S", 5.0, "time", 9.0, "_switch3", 1.0)));
    }

    @Test
    void anEventNeedsItsInputsOnlyWhileItCanAct() {
        Component model = model(m -> {
            m.input("valid", "", "").bool().chosen(1);
            m.input("u", "L", "").chosen(1);
            m.on("valid and u > 3").set("V", "u");
        });
        Expr needs = InputNeeds.of(model, model.variable("u"));
        assertEquals(InputNeeds.Job.RATES.bit, at(model, needs, Map.of("valid", 1.0)));
        assertEquals(0, at(model, needs, Map.of("valid", 0.0)));
    }
}
