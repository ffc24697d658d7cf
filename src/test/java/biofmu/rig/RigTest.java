package biofmu.rig;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import biofmu.InputException;
import biofmu.library.observers.KalmanFilter;
import biofmu.model.Component;
import biofmu.scenario.Scenario;
import biofmu.simulation.Simulation;
import biofmu.table.ReadOptions;
import biofmu.table.Table;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** At speed 10 a step of 10 s takes 1 s of the clock. The tank's level is the sum of flow x 10 s. */
class RigTest {
    private static final double NEVER = Double.POSITIVE_INFINITY;

    @TempDir
    private Path folder;
    private final ScriptedClock clock = new ScriptedClock();
    private final List<String> told = new ArrayList<>();

    @Test
    void pacesFallsBackAndResumes() throws IOException {
        try (var rig = rig(Plants.tank(), 70, 2, false, Map.of("flow", 0.0)); var plc = new Plc(rig.address())) {
            clock.at(0.99, () -> assertEquals(0, plc.readInputRegisters(2).getFloat()));
            clock.at(1.01, () -> {
                ByteBuffer read = plc.readInputRegisters(12);
                assertEquals(List.of(10f, 1, 10f), List.of(read.getFloat(0), read.getInt(4), read.getFloat(20)));
            });
            clock.at(1.5, () -> plc.write(0, 3));
            clock.at(3.4, () -> {
                assertEquals(1, plc.readInputRegisters(10).getInt(16));
                assertEquals("9004", plc.ask("10 0000 0002 04 7fc00000"));
            });
            clock.at(3.6, () -> {
                assertEquals(2, plc.readInputRegisters(10).getInt(16));
                assertEquals("030400000000", plc.ask("03 0000 0002"));
            });
            clock.at(4.5, () -> plc.write(2, 0));
            clock.at(5.5, () -> plc.write(0, 5));
            run(rig);
            assertTrue(plc.isCutOff());
        }
        assertEquals(7, clock.now(), 1e-9);
        assertColumn("time", 0, 10, 20, 30, 40, 50, 60, 70);
        assertColumn("rig.status", 0, 1, 1, 2, 1, 1, 1, 1);
        assertColumn("flow", 1, 3, 3, 0, 0, 5, 5, 5);
        assertColumn("level", 0, 10, 40, 70, 70, 70, 120, 170);
        assertEquals(List.of("started", "control", "refused", "fallback", "control", "stopped"), kinds());
        assertEquals("At 70 s, stopped: steps 7, overruns 0, refused requests 1", told.get(told.size() - 1));
    }

    @Test
    void fallsBackIfNoClientEverComes() {
        try (var rig = rig(Plants.tank(), 30, 1.5, false, Map.of("flow", 0.0))) {
            run(rig);
        }
        assertColumn("level", 0, 10, 10, 10);
    }

    /** The filter samples every 40 s. Its registers: level, feed, valid, age_level and valid_level. */
    @Test
    void handsOverOneReadingAndCountsTheFiltersWarnings() throws IOException {
        var m = Component.builder("Tank", "A level that stays.").timeUnit("h").experiment(400, 40);
        m.rate(m.state("level", "L", "Level").chosen(1), m.input("feed", "L/h", "Inflow").chosen(0));
        Component filter = KalmanFilter.design("Filter", m.build(), List.of("level")).maxAge(80).build()
                .with(Map.of("valid_level", 0.0));
        try (var rig = rig(Scenario.of(filter).withStep(10), 400, NEVER, false, Map.of());
                var plc = new Plc(rig.address())) {
            Map.of(5.5, 10f, 26.5, 250f, 30.5, 260f, 33.5, 0f).forEach((time, age) -> clock.at(time, () -> {
                plc.write(0, 1.2f);
                plc.write(6, age);
                plc.ask("05 0001 ff00");
            }));
            clock.at(35.5, () -> plc.ask("05 0001 0000"));
            run(rig);
        }
        Table log = Table.read(folder.resolve("serve.csv"), ReadOptions.DEFAULT);
        assertArrayEquals(new double[] {0, 1, 1, 1, 1, 0}, Arrays.copyOfRange(log.column("valid_level"), 4, 10));
        assertEquals(40, log.column("age_level")[8]);
        var onTime = new Simulation(filter);
        onTime.advanceTo(40);
        onTime.set("level", 1.2f);
        onTime.set("valid_level", 1);
        onTime.advanceTo(80);
        onTime.set("valid_level", 0);
        onTime.advanceTo(400);
        assertEquals(onTime.get("levelHat"), log.column("levelHat")[40], 1e-9);
        assertEquals(onTime.get("levelStd"), log.column("levelStd")[40], 1e-9);
        List<String> warnings = told.stream().filter(line -> line.contains("warning: ")).toList();
        assertEquals(3, warnings.size(), warnings.toString());
        assertTrue(warnings.get(1).contains("a reading of level is lost"), warnings.get(1));
        assertTrue(warnings.get(2).endsWith("(the first of 2 such warnings)"), warnings.get(2));
    }

    @Test
    void waitsForTheFirstWrite() throws IOException {
        try (var rig = rig(Plants.tank(), 20, 5, true, Map.of()); var plc = new Plc(rig.address())) {
            clock.at(100, () -> plc.write(0, 2));
            run(rig);
        }
        assertEquals(102, clock.now(), 1e-9);
        assertColumn("level", 0, 20, 40);
    }

    /** Stalled from 1.5 to 4.7 s, steps 2 and 3 end after steps 3 and 4 were due. Step 4 is late but ends before 5. */
    @Test
    void countsOverrunsAndCatchesUp() {
        clock.at(1.5, () -> clock.skip(3.2));
        try (var rig = rig(Plants.tank(), 60, NEVER, false, Map.of())) {
            run(rig);
        }
        assertEquals(6, clock.now(), 1e-9);
        assertColumn("rig.overruns", 0, 0, 1, 2, 2, 2, 2);
        assertColumn("level", 0, 10, 20, 30, 40, 50, 60);
    }

    @Test
    void streamsItsLogAndStopsOnRequest() {
        try (var rig = rig(Plants.tank().withRecordInterval(20), NEVER, NEVER, false, Map.of())) {
            clock.at(5.5, () -> {
                assertColumn("time", 0, 20, 40);
                rig.stop();
            });
            run(rig);
        }
        assertColumn("time", 0, 20, 40, 50);
    }

    @Test
    void aSolverFailureEndsTheRunAndKeepsItsCause() throws IOException {
        try (var rig = rig(Plants.runaway().withRecordInterval(100), NEVER, NEVER, false, Map.of());
                var plc = new Plc(rig.address())) {
            clock.at(2.5, () -> plc.write(0, 0x1p100f));
            assertTrue(assertThrows(InputException.class, () -> run(rig)).getMessage().startsWith("Runaway at 20 s"));
            assertTrue(plc.isCutOff());
        }
        assertColumn("gain", 0, 0x1p100);
        assertEquals(List.of("started", "control", "failed", "stopped"), kinds());
    }

    private Rig rig(Scenario plant, double stop, double silence, boolean waits, Map<String, Double> safe) {
        return new Rig(plant, new Rig.Settings(new InetSocketAddress("127.0.0.1", 0), false, 10, stop, silence, waits,
                safe, Map.of(), folder), clock);
    }

    private void run(Rig rig) {
        rig.run(told::add);
        assertTrue(clock.isDone());
    }

    private void assertColumn(String name, double... expected) {
        assertArrayEquals(expected, Table.read(folder.resolve("serve.csv"), ReadOptions.DEFAULT).column(name), 1e-9);
    }

    /** Without connections, whose place among the others depends on the threads. */
    private List<String> kinds() throws IOException {
        return Files.readAllLines(folder.resolve("serve-events.csv")).stream().skip(1).map(row -> row.split("\"")[3])
                .filter(kind -> !kind.endsWith("connected")).toList();
    }
}
