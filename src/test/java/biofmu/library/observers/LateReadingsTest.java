package biofmu.library.observers;

import static biofmu.Checks.assertRefused;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import biofmu.library.FedBatches;
import biofmu.library.reactors.Adm1Digester;
import biofmu.library.reactors.TwoStageDigester;
import biofmu.model.Component;
import biofmu.model.Variable;
import biofmu.simulation.Simulation;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The readings are synthetic. */
class LateReadingsTest {
    private static final double DAY = 86_400;
    private static final Component DIGESTER = KalmanFilter.design("Filter", TwoStageDigester.create(), List.of("S2"))
            .logScale("S2").maxAge(3 * DAY).build().with(Map.of("samplePeriod", DAY));

    private record Reading(double value, int delay) {
    }

    private static void give(Simulation filter, String sensor, Reading reading, double period) {
        filter.set("valid_" + sensor, reading == null ? 0 : 1);
        filter.set(sensor, reading == null ? Double.NaN : reading.value());
        filter.set("age_" + sensor, reading == null ? Double.NaN : reading.delay() * period);
    }

    private static void step(Simulation filter, Reading reading) {
        give(filter, "S2", reading, DAY);
        filter.advanceTo(filter.time() + DAY);
    }

    private static void assertSameEstimates(Simulation expected, Simulation actual, double tolerance) {
        for (Variable output : expected.component().outputs()) {
            if (!output.name().endsWith("Innovation")) {
                double value = expected.get(output.name());
                assertEquals(value, actual.get(output.name()), tolerance * (Math.abs(value) + 1e-3 * output.nominal()),
                        output + " at " + expected.time());
            }
        }
    }

    /** The first sensor is on time. The others come 1 to 7 samples late, so out of order, while an input wanders. */
    @ParameterizedTest
    @CsvSource({"digester, Q S2 S1, D1, 200", "event, X V S, F, 700", "polled, X V, F, 700", "exchange, V X S, F, 700",
        "adm1, Q_gas pH VFA, Q, 16"})
    void theFilterEndsEqualToOneThatHadThemOnTime(String kind, String names, String input, int samples) {
        Component reactor = switch (kind) {
            case "digester" -> TwoStageDigester.create();
            case "event" -> FedBatches.withEvent();
            case "polled" -> FedBatches.polled();
            case "exchange" -> FedBatches.exchanged();
            default -> Adm1Digester.create();
        };
        List<String> sensors = List.of(names.split(" "));
        double period = reactor.stepSize();
        Component filter = KalmanFilter.design("Filter", reactor, sensors).maxAge(7 * period).build();
        var plant = new Simulation(reactor, 1e-8);
        var prompt = new Simulation(filter, 1e-9);
        var late = new Simulation(filter, 1e-9);
        late.onWarning(text -> assertEquals("", text));
        var random = new Random(1);
        Map<String, Reading> arrivals = new HashMap<>();
        int lastArrival = -1;
        int compared = 0;
        for (int k = 0; k < samples; k++) {
            for (String sensor : sensors) {
                double value = plant.get(sensor) + 0.01 * reactor.variable(sensor).nominal() * random.nextGaussian();
                int delay = sensor.equals(sensors.get(0)) ? 0 : 1 + random.nextInt(7);
                boolean drawn = (delay == 0 || k % 16 < 8)
                        && arrivals.putIfAbsent(sensor + " " + (k + delay), new Reading(value, delay)) == null;
                lastArrival = drawn ? Math.max(lastArrival, k + delay) : lastArrival;
                give(prompt, sensor, drawn ? new Reading(value, 0) : null, period);
                give(late, sensor, arrivals.get(sensor + " " + k), period);
            }
            double feed = reactor.variable(input).start() * (0.8 + 0.4 * random.nextDouble());
            for (Simulation each : List.of(plant, prompt, late)) {
                each.set(input, each == plant ? 1.05 * feed : feed);
                each.advanceTo((k + 1) * period);
            }
            if (lastArrival <= k) {
                assertSameEstimates(prompt, late, 1e-6);
                compared++;
            }
        }
        assertTrue(compared >= samples / 16);
        assertTrue(reactor.find("draws").isEmpty() || late.get("drawsHat") >= 2);
    }

    @Test
    void twoReadingsOfOneSampleCountAsTheirMeanWithHalfTheVariance() {
        var twice = new Simulation(DIGESTER);
        var once = new Simulation(DIGESTER.with(Map.of("R_S2", 0.05 * 0.05 / 2)));
        step(twice, new Reading(0.08, 0));
        step(once, new Reading(0.12, 0));
        double innovation = once.get("S2Innovation");
        step(twice, new Reading(0.18, 1));
        step(once, null);
        for (String output : List.of("S2Hat", "S2Std", "X2Hat", "X2Std")) {
            assertEquals(once.get(output), twice.get(output), 1e-10, output);
        }
        assertEquals(innovation, twice.get("S2Innovation"), 1e-9);
    }

    @Test
    void theInnovationOfALateReadingIsThatAtItsOwnTime() {
        var prompt = new Simulation(DIGESTER);
        var late = new Simulation(DIGESTER);
        step(prompt, new Reading(0.12, 0));
        step(late, null);
        step(late, new Reading(0.09, 0));
        assertNotEquals(prompt.get("S2Innovation"), late.get("S2Innovation"), 0.1);
        step(late, new Reading(0.12, 2));
        assertEquals(prompt.get("S2Innovation"), late.get("S2Innovation"), 1e-9);
    }

    /** The volume depends on the mean feed alone. */
    @Test
    void aReplayHasTheMeanInputsAndTheParametersOfItsTime() {
        Component filter = KalmanFilter.design("Filter", FedBatches.withEvent(), List.of("V")).maxAge(3600).build();
        var prompt = new Simulation(filter);
        var late = new Simulation(filter);
        for (int k = 0; k < 6; k++) {
            give(prompt, "V", k == 1 ? new Reading(1.1, 0) : null, 360);
            give(late, "V", k == 5 ? new Reading(1.1, 4) : null, 360);
            for (Simulation each : List.of(prompt, late)) {
                each.set("R_V", 0.01 * (k + 1));
                each.set("F", 0.01);
                each.advanceTo(360 * k + 100);
                each.set("F", 0.1 * k);
                each.advanceTo(360 * k + 360);
            }
        }
        assertEquals(prompt.get("VHat"), late.get("VHat"), 1e-12);
        assertEquals(prompt.get("VStd"), late.get("VStd"), 1e-12);
    }

    @ParameterizedTest
    @CsvSource({"20, 0.2, 14, older than the history of", "2, 0.2, 3, before the start", "5, 0.2, -1, negative",
        "5, 0.2, NaN, not finite", "5, 0, 1, not positive"})
    void aReadingThatCannotBeUsedIsLeftOutWithAWarning(int day, double value, double age, String cause) {
        var filter = new Simulation(DIGESTER);
        var without = new Simulation(DIGESTER);
        List<String> warnings = new ArrayList<>();
        filter.onWarning(warnings::add);
        for (int k = 0; k < day; k++) {
            step(filter, null);
            step(without, null);
        }
        give(filter, "S2", new Reading(value, 0), DAY);
        filter.set("age_S2", age * DAY);
        filter.advanceTo((day + 1) * DAY);
        step(without, null);
        assertSameEstimates(without, filter, 0);
        assertEquals(1, warnings.size());
        assertTrue(warnings.get(0).contains("S2") && warnings.get(0).contains(cause), warnings.get(0));
    }

    @Test
    void aReplayAnnouncesNoEventAgain() {
        var filter = new Simulation(
                KalmanFilter.design("Filter", FedBatches.withEvent(), List.of("X")).maxAge(DAY).build(), 1e-8);
        List<String> events = new ArrayList<>();
        filter.onEvent(event -> events.add(event.toString()));
        give(filter, "X", null, 360);
        filter.advanceTo(DAY);
        List<String> before = List.copyOf(events);
        give(filter, "X", new Reading(0.05, 240), 360);
        filter.advanceTo(DAY + 360);
        assertEquals(1, filter.get("drawsHat"));
        assertEquals(before, events);
        give(filter, "X", null, 360);
        filter.advanceTo(2 * DAY);
        assertEquals(2 * before.size(), events.size());
    }

    @Test
    void aHistoryThatWouldFillTheMemoryIsRefused() {
        assertRefused(() -> new Simulation(DIGESTER.with(Map.of("samplePeriod", 0.01))).advanceTo(1), "256 MiB");
    }
}
