package biofmu.rig;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;

import biofmu.library.Catalogue;
import biofmu.model.Component;
import biofmu.scenario.Scenario;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The tank's scaled registers: flow 7, lid 8, gear 9; level 14, echo 15; rig.saturated 16. */
class RegistersTest {
    private final ScriptedClock clock = new ScriptedClock();
    private final Events events = new Events(clock);

    @Test
    void scaledRegistersShowAndSetTheSameInputs() throws Refusal {
        Registers registers = serve(Plants.tank(), Map.of("lid", 25.0));
        assertArrayEquals(new int[] {1000, 6, 0xFFFE}, registers.readHolding(7, 3));
        registers.write(7, 2500, 8, 0xFFFD);
        assertArrayEquals(new double[] {2.5, 0.3, -3, 1}, registers.snapshot().inputs(), "8 is the bound, 7.5");
        assertEquals(4, assertThrows(Refusal.class, () -> registers.write(8, 9)).code());
        assertEquals(4, assertThrows(Refusal.class, () -> registers.write(7, 0xFFFF)).code());
        assertEquals(2, assertThrows(Refusal.class, () -> registers.write(0, new int[8])).code());
    }

    @Test
    void saturationIsCountedAndToldOnce() throws Refusal {
        Registers registers = serve(Plants.tank(), Map.of("level", 100.0, "echo", 10.0));
        registers.publish(1, 1, 0, new double[] {327.68, -4000});
        registers.publish(2, 2, 0, new double[] {500, -4000});
        assertArrayEquals(new int[] {0x7FFF, 0x8001, 2}, registers.readHolding(1014, 3));
        registers.publish(3, 3, 0, new double[] {327.67, -0.1});
        assertArrayEquals(new int[] {0x7FFF, 0xFFFF, 0}, registers.readInput(14, 3));
        assertEquals(List.of("saturated", "saturated", "unsaturated", "unsaturated"),
                events.take().stream().map(Events.Event::kind).toList());
    }

    @ParameterizedTest
    @CsvSource({"500, 1000", "501, 2000"})
    void theMirrorMakesRoomForTheInputs(int inputs, int mirror) throws Refusal {
        var m = Component.builder("Wide", "Many inputs.").experiment("20 s", "10 s");
        for (int i = 1; i < inputs; i++) {
            m.input("u" + i, "", "").chosen(0);
        }
        m.output("y", "", "").is(m.input("last", "", "").chosen(1));
        Registers registers = serve(Scenario.of(m.build()), null);
        registers.publish(0, 7, 0, new double[1]);
        assertArrayEquals(new int[] {0x3F80, 0}, registers.readHolding(2 * inputs - 2, 2));
        assertArrayEquals(new int[] {0, 7}, registers.readHolding(mirror + 2, 2));
    }

    @Test
    void aReleasedFilterKeepsItsAddresses() throws Refusal {
        Registers registers = serve(Scenario.of(Catalogue.get("TwoStageKalmanFilter")), null);
        registers.write(10, 0);
        assertArrayEquals(new int[] {0, 1}, registers.readCoils(0, 2), "valid is at 10, as released");
        var m = Component.builder("Grown", "An input came later.").experiment("20 s", "10 s");
        m.output("y", "", "").is(m.input("on", "", "").bool().chosen(1).plus(m.input("late", "", "").appended()
                .chosen(2)).plus(m.input("flag", "", "").bool().appended().chosen(0)));
        registers = serve(Scenario.of(m.build()), null);
        registers.writeCoils(0, 0, 1);
        assertArrayEquals(new int[] {0, 0, 0x4000, 0, 1}, registers.readHolding(0, 5));
    }

    private Registers serve(Scenario plant, Map<String, Double> scales) {
        var map = new RegisterMap(plant, new Rig.Settings(new InetSocketAddress("127.0.0.1", 0), false, 1, 1, 1, false,
                Map.of(), Map.of(), null, scales));
        var registers = new Registers(map, clock, events);
        registers.publish(0, 0, 0, new double[map.outputs().size()]);
        return registers;
    }
}
