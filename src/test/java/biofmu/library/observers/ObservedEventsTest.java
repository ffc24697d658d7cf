package biofmu.library.observers;

import static biofmu.library.Runs.HOUR;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import biofmu.InputException;
import biofmu.analysis.ObserverGain;
import biofmu.library.Catalogue;
import biofmu.library.FedBatches;
import biofmu.library.controllers.LinearizingController;
import biofmu.model.Component;
import biofmu.model.ComponentBuilder;
import biofmu.model.ReactorCopy;
import biofmu.simulation.Simulation;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Observers beside a simulated plant, which is the truth. The readings are synthetic, with noise of 1 % nominal. */
class ObservedEventsTest {
    private static final double STEP = 0.1 * HOUR;

    private static Component observer(String kind, Component reactor, String sensor) {
        return switch (kind) {
            case "kalman" -> KalmanFilter.of("Observer", reactor, List.of(sensor));
            case "luenberger" ->
                LuenbergerObserver.of("Observer", reactor, ObserverGain.design(reactor, List.of(sensor)));
            default -> SlidingModeObserver.of("Observer", reactor, ObserverGain.design(reactor, List.of(sensor)));
        };
    }

    private static void step(Simulation plant, Simulation observer, String sensor, Random noise) {
        observer.set(sensor,
                plant.get(sensor) + 0.01 * plant.component().variable(sensor).nominal() * noise.nextGaussian());
        observer.advanceTo(plant.time() + STEP);
        plant.advanceTo(plant.time() + STEP);
    }

    @ParameterizedTest
    @CsvSource({"kalman, event, V, F, 0.051", "kalman, event, V, F, 0.044", "kalman, event, V, Vmax, 1.9",
        "kalman, event, V, Vmax, 2.1", "kalman, polled, V, F, 0.051", "kalman, polled, V, F, 0.044",
        "kalman, polled, V, Vmax, 1.9", "kalman, exchange, X, mumax, 0.22", "kalman, exchange, S, Vmax, 2.1",
        "luenberger, event, V, F, 0.051", "luenberger, polled, V, F, 0.044", "luenberger, polled, V, Vmax, 1.9",
        "sliding, event, V, F, 0.044", "sliding, polled, V, F, 0.051"})
    void noDrawIsLostOrMadeTwice(String kind, String draw, String sensor, String wrong, double truth) {
        Component reactor = "event".equals(draw) ? FedBatches.withEvent()
                : "polled".equals(draw) ? FedBatches.polled() : FedBatches.exchanged();
        var plant = new Simulation(reactor.with(Map.of(wrong, truth)), 1e-8);
        var model = new Simulation(reactor, 1e-8);
        var observer = new Simulation(observer(kind, reactor, sensor), 1e-8);
        var noise = new Random(1);
        double error = 0;
        double openLoopError = 0;
        int apart = 0;
        for (int k = 0; k < 2000; k++) {
            double sampled = plant.get(sensor);
            step(plant, observer, sensor, noise);
            model.advanceTo(plant.time());
            error += Math.abs(observer.get(sensor + "Hat") - ("kalman".equals(kind) ? sampled : plant.get(sensor)));
            openLoopError += Math.abs(model.get(sensor) - plant.get(sensor));
            apart = observer.get("drawsHat") == plant.get("draws") ? 0 : apart + 1;
            // A level that is 0.1 L higher takes the plant 2.1 h more.
            assertTrue(apart < 30, "out of step for 3 h at " + plant.time() / HOUR + " h");
        }
        assertTrue(plant.get("draws") >= 8);
        assertTrue(error < openLoopError / 3, error + " against " + openLoopError);
    }

    @Test
    void anOutputSaysWhenThePlantDoesNotFollow() {
        var plant = new Simulation(FedBatches.withEvent().with(Map.of("Vmax", 2.3)));
        var filter = new Simulation(observer("kalman", FedBatches.withEvent(), "V"));
        var noise = new Random(1);
        for (int k = 1; k <= 300; k++) {
            step(plant, filter, "V", noise);
            // The model is full at 21.3 h, and the plant at 27.7 h.
            if (k % 50 == 0) {
                assertEquals(k == 250 ? 1 : 0, filter.get("aheadOfPlant"));
            }
        }
    }

    private static ComponentBuilder tank() {
        var m = Component.builder("Tank", "A tank").timeUnit("h").experiment("100 h", "0.1 h");
        m.input("u", "", "Inflow").chosen(0.002);
        m.state("x", "", "Level").chosen(1);
        return m;
    }

    @ParameterizedTest
    @ValueSource(strings = {"kalman", "luenberger", "sliding"})
    void noiseAtASlowCrossingGivesOneDose(String kind) {
        ComponentBuilder m = tank();
        m.memory("doses", "", "Doses").integer().chosen(0);
        m.rate("x", "u");
        m.on("x > 1.1").set("doses", "doses + 1");
        var plant = new Simulation(m.build());
        var observer = new Simulation(observer(kind, plant.component(), "x"), 1e-8);
        if ("kalman".equals(kind)) {
            observer.set("Q_x", 1e-3);
        }
        var noise = new Random(1);
        for (int k = 0; k < 1000; k++) {
            step(plant, observer, "x", noise);
        }
        assertEquals(1, observer.get("dosesHat"));
    }

    @Test
    void aSampledReactorRunsAlikeWithAnEventInPlaceOfItsSamples() {
        ComponentBuilder m = tank();
        m.memory("held", "", "Held output").chosen(0);
        m.rate("x", "held - x");
        m.sampled("0.2 h");
        m.update("held", "u + sampleTime/samplePeriod/10 - x/2");
        m.on("time >= 1").set("x", "2*x");
        Component sampled = m.build();
        var original = new Simulation(sampled);
        var copy = new Simulation(ReactorCopy.withoutSamples(sampled));
        for (int k = 1; k <= 30; k++) {
            for (Simulation run : List.of(original, copy)) {
                run.set("u", k);
                run.advanceTo(k * STEP);
            }
            assertEquals(original.get("held"), copy.get("held"), 1e-6);
            assertEquals(original.get("x"), copy.get("x"), 1e-6);
        }
    }

    @Test
    void aLevelThatOnlyAnEventReadsCanDrift() {
        var plant = new Simulation(FedBatches.withEvent().with(Map.of("Vmin", 1.2)));
        var filter = new Simulation(observer("kalman", Drift.of(FedBatches.withEvent(), "Vmin"), "V"), 1e-8);
        var noise = new Random(1);
        for (int k = 0; k < 700; k++) {
            step(plant, filter, "V", noise);
        }
        assertEquals(plant.get("draws"), filter.get("drawsHat"));
        assertEquals(1.2, filter.get("VminHat"), 0.02);
    }

    @Test
    void aKernelIsRefused() {
        assertTrue(assertThrows(InputException.class, () -> observer("kalman", Catalogue.get("HurstMonitor"), "H"))
                .getMessage().contains("runs an algorithm that has no equations"));
    }

    /** With y = x + sin(time), y' = u + load - x + cos(time), so the law is u = kp e - load + x - cos(time). */
    @Test
    void theLinearizingLawReadsMemoriesAndItsOwnTime() {
        ComponentBuilder m = tank();
        m.memory("load", "", "Load").chosen(0);
        m.output("y", "", "Reading").is("x + sin(time)");
        m.rate("x", "u + load - x");
        m.on("x > 5").set("load", 1);
        var run = new Simulation(LinearizingController.of("Controller", m.build(), "u", "y")
                .with(Map.of("kp", 0.5, "ki", 0.0, "Dmin", -9.0, "Dmax", 9.0, "setPoint", 3.0, "x", 2.0, "load", 0.7)));
        run.advanceTo(2.05 * HOUR);
        assertEquals(0.5 * (3 - 2 - Math.sin(2)) - 0.7 + 2 - Math.cos(2), run.get("u"), 1e-12);
    }
}
