package biofmu.scenario;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import biofmu.model.Component;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** All signals are straight between their events, so the expected values are areas of triangles and rectangles. */
class EventScenarioTest {
    private static final double HOUR = 3600;

    @TempDir
    private Path folder;

    /** V rises from 1 L at 0.1 L/h and is drawn at 2 L, every 10 h. The pump runs from 2 h to 3 h of every 24. */
    private static Component vat() {
        var m = Component.builder("Vat", "A sawtooth and a pulse").timeUnit("h").experiment("48 h", "1 h");
        m.input("F", "L/h", "Feed").chosen(0.1);
        m.state("V", "L", "Volume").chosen(1);
        m.memory("draws", "1", "Draws so far").chosen(0);
        m.rate("V", "F");
        m.output("pump", "1", "Pulse").is("if mod(time, 24) >= 2 and mod(time, 24) < 3 then 1 else 0");
        m.output("age", "h", "Reads the time and a memory").is("time*min(draws + 1, 1)");
        m.output("fast", "1", "Follows an input at once").is("if F > 0.15 then 1 else 0");
        m.on("V >= 2").named("draw").set("V", 1).set("draws", "draws + 1");
        return m.build();
    }

    /** Samples raise the count by 1 each 12 h, and an event at 18 h by 100. */
    private static Component counter() {
        var m = Component.builder("Counter", "Sampled, with an event").timeUnit("h").experiment("48 h", "12 h");
        var count = m.memory("count", "1", "Count").chosen(0);
        m.sampled("12 h");
        m.update(count, count.plus(1));
        m.on("time >= 18").set(count, count.plus(100));
        return m.build();
    }

    private Result run(String step, String rest) throws IOException {
        Path file = Files.writeString(folder.resolve("s.toml"), "format = 1\nstop = '48 h'\nstep = '" + step
                + "'\ncomponents.vat.type = 'Vat'\n" + rest);
        return Scenario.read(file, (type, from) -> "Vat".equals(type) ? vat() : counter()).run();
    }

    @ParameterizedTest
    @ValueSource(strings = {"0.1 h", "1 h", "2 h", "16 h", "48 h"})
    void metricsTakeBothSidesOfEachJumpAtAnyStep(String step) throws IOException {
        Result result = run(step, """
                components.other = { type = 'Vat', set.V_start = 1.5 }
                components.twin.type = 'Vat'
                [metrics]
                area = { kind = 'iae', of = 'vat.V', reference = 1 }
                peak = { kind = 'max', of = 'vat.V' }
                fed = { kind = 'iae', of = 'vat.pump', reference = 0 }
                running = { kind = 'dwell', of = 'vat.pump', reference = 1, band = 0.5 }
                starts = { kind = 'starts', of = 'vat.pump', reference = 0.5 }
                rest = { kind = 'settling', of = 'vat.pump', reference = 0, band = 0.5 }
                draws = { kind = 'iae', of = 'vat.draws', reference = 0 }
                age = { kind = 'iae', of = 'vat.age', reference = 0 }
                apart = { kind = 'iae', of = 'vat.V', reference = 'other.V' }
                alike = { kind = 'deviation', of = 'vat.V', reference = 'twin.V' }
                """);
        assertArrayEquals(new double[] {4 * 5 + 3.2, 2, 2, 2, 2, 27, 10 + 20 + 30 + 4 * 8, 48 * 24, 24, 0},
                result.metrics().values().stream().mapToDouble(Double::doubleValue).toArray(), 1e-6);
    }

    @Test
    void aMovingMeanSeesAPulseWithinAStep() throws IOException {
        Result result = run("12 h", "metrics.duty = { kind = 'final', of = 'vat.pump', average = '24 h' }");
        assertEquals(1 / 24.0, result.metric("duty"), 1e-9);
    }

    @Test
    void anInputsStepCountsOnce() throws IOException {
        Result result = run("4 h", """
                inputs = [{ to = 'vat.F', steps = [['0 h', 0.1], ['4 h', 0.2]] }]
                metrics.starts = { kind = 'starts', of = 'vat.fast', reference = 0.5 }
                """);
        assertEquals(1, result.metric("starts"));
    }

    @Test
    void aLongStepKeepsTheJumpsAndTheirTimes() throws IOException {
        Result result = run("48 h", "");
        assertArrayEquals(new double[] {0, 4}, result.aligned("draws"));
        assertArrayEquals(new double[] {10 * HOUR, 20 * HOUR, 30 * HOUR, 40 * HOUR},
                result.events().times(new EventLog.Source("vat", "draw", false)), 1e-4);
        Course volume = result.course("V");
        assertEquals(2, volume.at(20 * HOUR, false), 1e-9);
        assertEquals(1, volume.at(20 * HOUR, true), 1e-9);
        assertEquals(List.of("draw"), result.events().sources().stream().filter(each -> !each.isSwitch())
                .map(EventLog.Source::title).toList());
    }

    @Test
    void aSampledMemoryShowsAnEventAfterItAndNotAtTheSampleBefore() throws IOException {
        Result result = run("12 h", "components.counter.type = 'Counter'");
        assertArrayEquals(new double[] {1, 2, 103, 104, 105}, result.aligned("counter.count"));
    }
}
