package biofmu.analysis;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import biofmu.InputException;
import biofmu.library.FedBatches;
import biofmu.model.Component;
import biofmu.model.ComponentBuilder;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import org.junit.jupiter.api.Test;

/** The errors are worked out by hand: one start value, a prior of 1, and readings with a noise of 0.01. */
class EventAnalysesTest {
    private static ComponentBuilder pair(String rateOfA, String rateOfB) {
        var m = Component.builder("Pair", "Two states").timeUnit("h").experiment("12 h", "0.1 h");
        m.input("u", "", "Input").chosen(1);
        m.state("a", "", "First").is("u");
        m.state("b", "", "Second").chosen(1);
        m.rate("a", rateOfA);
        m.rate("b", rateOfB);
        return m;
    }

    private static double error(Observability study, DoubleUnaryOperator slope) {
        return 1 / Math.sqrt(1 + Arrays.stream(study.times()).map(slope).map(each -> each * each / 1e-4).sum());
    }

    @Test
    void theTimeEntersTheRunAndTheLieDerivatives() {
        ComponentBuilder m = pair("-0.1*time*a", "0");
        m.output("y", "", "Reading").is("a");
        m.output("mixed", "", "Reading").is("b + time*a");
        var study = new Observability(m.build());
        assertEquals(error(study, t -> Math.exp(-0.05 * t * t)), study.sensors(List.of("y")).error("a", 0), 1e-8);
        assertEquals(1, study.sensors(List.of("mixed")).kalmanRank(0));
        assertEquals(2, study.sensors(List.of("mixed")).lieRank(0));
    }

    @Test
    void aStateShowsInTheTimeOfAnEventThatAMemoryRecords() {
        ComponentBuilder m = pair("0.5", "-b");
        m.memory("full", "h", "When it was full").chosen(0);
        m.on("a > 3.02").set("full", "time");
        Component reactor = m.build();
        var study = new Observability(reactor);
        SensorSet sensor = study.sensors(List.of("full"));
        assertEquals(0, sensor.lieRank(0));
        assertEquals(List.of("a"), sensor.observableInPractice());
        assertEquals(error(study, t -> t > 4.04 ? -2 : 0), sensor.error("a", 0), 1e-8);
        assertTrue(Incidence.readBy(reactor, reactor.variable("full")).contains(reactor.variable("a")));
    }

    @Test
    void aSwitchPassesOneStateOnToAnother() {
        var study = new Observability(pair("0.5", "if a > 3.02 then 1 else 0").build());
        assertEquals(List.of("a", "b"), study.sensors(List.of("b")).observableInPractice());
    }

    @Test
    void steadyStatesAreRefusedWithTheCause() {
        assertRefused(FedBatches.withEvent(), "has the event 'draw'");
        assertRefused(FedBatches.polled(), "is sampled");
        assertRefused(pair("u - a", "sin(time) - b").build(), "the rate of b reads the time");
    }

    private static void assertRefused(Component reactor, String cause) {
        String message = assertThrows(InputException.class, () -> new SteadyStates(reactor)).getMessage();
        assertTrue(message.contains(cause), message);
    }
}
