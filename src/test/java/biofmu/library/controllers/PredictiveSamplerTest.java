package biofmu.library.controllers;

import static biofmu.Checks.assertRefused;
import static biofmu.library.controllers.PredictiveOptimumTest.OPEN;
import static biofmu.library.controllers.PredictiveOptimumTest.REACTOR;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import biofmu.library.reactors.Adm1Digester;
import biofmu.model.Component;
import biofmu.scenario.ReferenceCase;
import biofmu.scenario.ReferenceFiles;
import biofmu.scenario.Scenario;
import biofmu.simulation.Simulation;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** When a predictive controller acts, that it always answers, and what its references hold. */
class PredictiveSamplerTest {
    private static final double PERIOD = 1800;
    private static final Component TRACKER = PredictiveController.design("Mpc", REACTOR, "D").track("S")
            .keep("X", -OPEN, 4).build().with(Map.of("samplePeriod", PERIOD, "Dmax", 0.4, "setPoint", 1.0));

    private final List<String> warnings = new ArrayList<>();

    @Test
    void idlesWithinItsLimitsUntilTheSampleNearestToItsTime() {
        Simulation late = start(TRACKER.with(Map.of("tOn", 2.4 * PERIOD, "D0", 0.7)));
        assertEquals(List.of(0.4, 0.0, 0.0, 0.0), sample(late));
        late.set("D0", 0.1);
        late.set("S", Double.NaN);
        assertEquals(List.of(0.1, 0.0, 0.0, 0.0), sample(late));
        late.set("S", 2);
        assertEquals(sample(start(TRACKER)), sample(late));
        assertWarned();
    }

    @Test
    void meetsLimitsThatChangeToTheLastBit() {
        Simulation run = start(TRACKER);
        sample(run);
        run.set("Dmin", 0.07);
        assertEquals(0.07, sample(run).get(0));
        run.set("Dmin", 0);
        run.set("setPoint", 5);
        run.set("Dmax", 0.013);
        assertEquals(0.013, sample(run).get(0));
        run.set("Dmin", 0.013);
        assertEquals(0.013, sample(run).get(0));
        assertWarned();
    }

    @Test
    void followsItsOtherParameters() {
        for (Map<String, Double> change : List.of(Map.of("Xmax", 3.5), Map.of("mumax", 0.4), Map.of("penalty", 1.0),
                Map.of("moveWeight", 5.0))) {
            Simulation tuned = start(TRACKER);
            double first = sample(tuned).get(0);
            change.forEach(tuned::set);
            assertEquals(sample(start(TRACKER.with(change).with(Map.of("D0", first)))).get(0), sample(tuned).get(0),
                    1e-7);
        }
    }

    @Test
    void repeatsItselfAfterAReset() {
        Simulation run = start(TRACKER);
        List<List<Double>> first = List.of(sample(run), sample(run));
        run.set("X", 9);
        sample(run);
        run.reset();
        assertEquals(first, List.of(sample(run), sample(run)));
    }

    @Test
    void holdsWhileAnInputIsNoNumber() {
        Simulation run = start(TRACKER);
        List<Double> good = sample(run);
        run.set("X", Double.NaN);
        assertEquals(List.of(good.get(0), good.get(1), 0.0, 0.0), sample(run));
        run.set("Dmax", 0.01);
        assertEquals(List.of(0.01, good.get(1), 0.0, 0.0), sample(run));
        run.set("X", 3);
        assertEquals(1, sample(run).get(2));
        assertWarned("X is not a finite number");
    }

    @Test
    void doesWithoutInputsThatItDoesNotRead() {
        Simulation run = start(tank("D - S"));
        run.set("unread", Double.NaN);
        assertEquals(1, sample(run).get(2));
        assertWarned();
    }

    @Test
    void startsFromTheNearestStateInRange() {
        Simulation inside = start(TRACKER.with(Map.of("S", 0.0)));
        Simulation outside = start(TRACKER.with(Map.of("S", -1e-4)));
        assertEquals(sample(inside), sample(outside));
        assertWarned();
        outside.set("S", -3);
        assertEquals(List.of(sample(inside), sample(inside)), List.of(sample(outside), sample(outside)));
        assertWarned("S lies outside its range");
    }

    @Test
    void convergesFromFarBeyondAKeptLimit() {
        assertEquals(List.of(0.4, 1.0), List.of(0, 2).stream()
                .map(sample(start(TRACKER.with(Map.of("X", 40.0))))::get).toList());
    }

    @Test
    void putsOutItsBestPlanWhenIterationsRunOut() {
        double least = sample(start(TRACKER)).get(1);
        double before = OPEN;
        for (double most = 1; most <= 3; most++) {
            warnings.clear();
            Simulation run = start(TRACKER.with(Map.of("maxIterations", most)));
            List<Double> hasty = sample(run);
            assertEquals(List.of(0.0, most), hasty.subList(2, 4));
            assertTrue(least < hasty.get(1) && hasty.get(1) < before);
            before = hasty.get(1);
            sample(run);
            assertWarned("maxIterations");
        }
    }

    @Test
    void triesALimitIfItsLastOutputLetsTheModelRunAway() {
        List<Double> rescued = sample(start(tank("S^2 - D*S").with(Map.of("D0", 0.0, "Dmax", 3.0))));
        assertEquals(1, rescued.get(2));
        assertNotEquals(0, rescued.get(0));
        assertWarned();
    }

    @Test
    void holdsIfNoPlanCanBePredicted() {
        Simulation run = start(tank("S^2 - D*S").with(Map.of("Dmax", 3.0)));
        List<Double> good = sample(run);
        run.set("S", 50);
        sample(run);
        assertEquals(List.of(good.get(0), good.get(1), 0.0, 0.0), sample(run));
        run.set("S", 1);
        assertEquals(1, sample(run).get(2));
        assertWarned("the model fails");
    }

    @Test
    void leavesALimitAtWhichTheSlopeIsInfinite() {
        List<Double> answer = sample(start(tank("sqrt(D) - S").with(Map.of("D0", 0.0, "moveWeight", 0.0))));
        assertEquals(1, answer.get(0), 1e-6);
        assertEquals(1, answer.get(2));
    }

    /** The set point is out of reach, and the nearest is at the corner, where no slope is 0. */
    @Test
    void doesNotCallAStalledSearchConverged() {
        List<Double> answer = sample(start(tank("1 - abs(D - 2) - S").with(Map.of("setPoint", 3.0))));
        assertEquals(2, answer.get(0), 1e-2);
        assertEquals(0, answer.get(2));
        assertWarned("before it converged");
    }

    @Test
    void leavesItsIterationsOutOfReferencesOnly() {
        Scenario scenario = Scenario.of(TRACKER).withTimes(4 * PERIOD, PERIOD);
        assertTrue(scenario.run().values("iterations")[1] > 1);
        for (ReferenceFiles files : List.of(ReferenceFiles.of(scenario), ReferenceCase.run(TRACKER))) {
            assertEquals("time,D,cost,converged", rows(files).get(0).replace("\"", ""));
        }
    }

    @Test
    void endsAReferenceBeforeASampleThatDidNotConverge() {
        // The horizon of the sample at 5 h is the first to pass 9.75 h, after which the model has no rate.
        Component doomed = tank("D - S + 0.01*sqrt(9.75 - time)");
        assertEquals(5 * 3600, ReferenceCase.run(doomed).stop());
        assertRefused(() -> ReferenceFiles.of(Scenario.of(doomed)), "did not converge", "at 5 h");
        assertRefused(() -> ReferenceCase.run(TRACKER.with(Map.of("maxIterations", 1.0))), "maxIterations");
    }

    @Test
    void countsItsWorkAgainstARunsLimit() {
        Simulation run = start(TRACKER);
        sample(run);
        run.limitEvaluations(run.evaluations() + 10);
        assertRefused(() -> sample(run), "limit of");

        Component costly = PredictiveController.design("Mpc", Adm1Digester.create(), "Q").maximize("Q_ch4")
                .keep("pH", 7, OPEN).build();
        assertTrue(ReferenceCase.run(costly).stop() < costly.stopTime());
    }

    private static Component tank(String rate) {
        var m = Component.builder("Tank", "One state").timeUnit("h").experiment("20 h", "0.5 h");
        m.input("D", "1", "Moved").nonNegative().chosen(1);
        m.input("unread", "1", "Bears on nothing").chosen(1);
        m.state("S", "1", "Tracked").nonNegative().chosen(1);
        m.rate("S", rate);
        return PredictiveController.design("Mpc", m.build(), "D").track("S").horizon(10).build();
    }

    private static List<String> rows(ReferenceFiles files) {
        return files.texts().get(ReferenceFiles.RESULT).lines().toList();
    }

    private Simulation start(Component controller) {
        var run = new Simulation(controller);
        run.onWarning(warnings::add);
        return run;
    }

    private static List<Double> sample(Simulation run) {
        run.advanceTo(run.time() + PERIOD);
        return List.of(run.get("D"), run.get("cost"), run.get("converged"), run.get("iterations"));
    }

    private void assertWarned(String... parts) {
        assertEquals(parts.length, warnings.size(), warnings::toString);
        for (int i = 0; i < parts.length; i++) {
            assertTrue(warnings.get(i).contains(parts[i]), warnings::toString);
        }
    }
}
