package biofmu.scenario;

import static biofmu.Checks.assertRelative;
import static biofmu.scenario.Studies.HOUR;
import static biofmu.scenario.Studies.at;
import static biofmu.scenario.Studies.everySo;
import static biofmu.scenario.Studies.load;
import static biofmu.scenario.Studies.loop;
import static biofmu.scenario.Studies.over;
import static biofmu.scenario.Studies.run;
import static biofmu.scenario.Studies.swingAfter;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import biofmu.expr.Calculus;
import biofmu.model.Component;
import biofmu.model.Variable;
import biofmu.scenario.Scenario.Coupling;
import biofmu.simulation.Simulation;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.ejml.simple.SimpleMatrix;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Check values of an independent solver, with its tolerances. */
class CadmiumStudyTest {
    private static final Result S3 = run(load("cadmium/s3-linearizing"));
    private static final Result PI = run(load("cadmium/s4-s6-pi"));

    @Test
    void batchAndOpenLoop() {
        Result batch = run(load("cadmium/s1-batch"));
        assertEquals(15.99, batch.metric("removalTime"), 0.1);
        assertRelative(568.067, batch.metric("sulfide"), 1e-3);
        Result open = run(load("cadmium/s2-open-loop"));
        Map.of("d015Sulfide", 424.534, "d020Sulfide", 400.152, "d030Sulfide", 355.916, "d045Sulfide", 297.217,
                "d015Cadmium", 0.03493, "d020Cadmium", 0.04492, "d030Cadmium", 0.07012, "d045Cadmium", 0.12954)
                .forEach((name, value) -> assertRelative(value, open.metric(name), 1e-3));
    }

    @ParameterizedTest
    @CsvSource({"s3, 10.65, 0, 10.4, 0.0299, 838", "s4, 66.75, 203.1, 100.1, 0.0321, 11453",
        "s5, 16.0, 57.2, 36.75, 0.0319, 1611", "s6, 10.1, 0, 10.45, 0.0298, 899"})
    void closedLoop(String name, double closed, double overshoot, double settling, double peak, double iae) {
        boolean linearizing = "s3".equals(name);
        Result result = linearizing ? S3 : PI;
        String plant = linearizing ? "plant." : name + "Plant.";
        assertEquals(closed, result.metric(linearizing ? "closed" : name + "Closed"), 0.3);
        assertEquals(overshoot, result.metric(linearizing ? "overshoot" : name + "Overshoot"),
                overshoot == 0 ? 0.1 : 1);
        assertEquals(settling, result.metric(linearizing ? "settling" : name + "Settling"), 0.3);
        assertEquals(peak, result.metric(linearizing ? "peakD" : name + "PeakD"), 0.001);
        assertRelative(iae, result.metric(linearizing ? "iae" : name + "Iae"), 0.02);
        assertEquals(245.32, at(result, plant + "sulfide", 40 * HOUR), 0.01);
        assertEquals(400, at(result, plant + "sulfide", 300 * HOUR), 0.05);
        assertEquals(0.02, at(result, linearizing ? "controller.D" : name + ".u", 300 * HOUR), 0.0005);
        assertEquals(0.045, at(result, plant + "cadmiumLiquid", 300 * HOUR), 0.0005);
        assertTrue(over(result, plant + "cadmiumLiquid", 41 * HOUR, 300 * HOUR).getMax() < 0.05);
        assertConserved(result, plant);
    }

    @Test
    void theObserverFindsTheProductionRate() {
        assertEquals(8.03, at(S3, "observer.wHat", 300 * HOUR), 0.02);
        Component plant = S3.scenario().instance("plant").component();
        var rate = plant.compile(List.of(plant.rate(plant.variable("sulfide"))));
        double[][] columns = plant.variables().stream().map(each -> each.isOutput() ? S3.values("plant." + each) : null)
                .toArray(double[][]::new);
        double[] estimates = S3.values("observer.wHat");
        double[] point = new Simulation(plant.with(Map.of("D", 0.0))).values();
        for (int n = 100; n < estimates.length; n++) {
            for (int i = 0; i < columns.length; i++) {
                point[i] = columns[i] == null ? point[i] : columns[i][n];
            }
            assertEquals(rate.evaluate(point)[0], estimates[n], n < 1200 ? 0.6 : 0.1, "step " + n);
        }
    }

    /** Sulfide stays below 400 mg/L, so that floor makes the input gain a constant. */
    @Test
    void aConstantInputGainHardlyMovesSulfideButBiasesTheEstimate() {
        Result result = run(S3.scenario().with(Map.of("observer.yFloor", 400.0, "controller.yFloor", 400.0)));
        double[] varying = S3.values("plant.sulfide");
        double[] constant = result.values("plant.sulfide");
        assertEquals(0.011, IntStream.range(0, varying.length).mapToDouble(n -> Math.abs(constant[n] - varying[n]))
                .max().orElseThrow(), 0.001);
        assertRelative((400 - at(S3, "plant.sulfide", 39 * HOUR)) * 0.045,
                at(result, "observer.wHat", 39 * HOUR) - at(S3, "observer.wHat", 39 * HOUR), 0.05);
    }

    @Test
    void disturbance() {
        Result result = run(load("cadmium/s7-disturbance"));
        Map.of("s3Deviation", 0.0136, "s6Deviation", 0.184, "s3Iae", 1.23, "s6Iae", 20.0)
                .forEach((name, value) -> assertRelative(value, result.metric(name), 0.1));
        assertEquals(0.01324, at(result, "controller.D", 400 * HOUR), 1e-4);
        assertEquals(0.01324, at(result, "s6.u", 400 * HOUR), 1e-4);
        assertConserved(result, "s3Plant.");
    }

    @ParameterizedTest
    @CsvSource({"s3, PARALLEL, 0.35, 0.40", "s3, SEQUENTIAL, 1.0, 1.1", "s6, PARALLEL, 0.65, 0.70",
        "s6, SEQUENTIAL, 1.25, 1.5"})
    void stepLimits(String name, Coupling coupling, double settles, double oscillates) {
        Scenario scenario = ("s3".equals(name) ? S3.scenario() : loop(PI.scenario(), "s6Iae")).withCoupling(coupling);
        String output = "s3".equals(name) ? "controller.D" : "s6.u";
        double below = swingAfter(run(everySo(scenario, settles * HOUR)), output, 280 * HOUR);
        double above = swingAfter(run(everySo(scenario, oscillates * HOUR)), output, 280 * HOUR);
        assertTrue(below < 1e-3 && above > 0.02, below + " and " + above);
    }

    @ParameterizedTest
    @CsvSource({"0.1, 0", "0.2, 1.0", "0.35, 4.0"})
    void overshootGrowsWithTheStep(double hours, double overshoot) {
        assertEquals(overshoot, run(everySo(S3.scenario(), hours * HOUR).withStop(100 * HOUR)).metric("overshoot"),
                0.1);
    }

    @Test
    void switchingOnAtTheStartCannotGiveThePapersTenHours() {
        Result result = run(S3.scenario().with(Map.of("controller.tOn", 0.0)).withStop(40 * HOUR));
        assertTrue(at(result, "plant.sulfide", 24.1 * HOUR) < 392 && at(result, "plant.sulfide", 24.7 * HOUR) > 392);
    }

    @Test
    void thePapersPeakNeedsAShorterIntegralTime() {
        Result result = run(PI.scenario().with(Map.of("s4.ki", 1.5 / 4.5)).withStop(160 * HOUR));
        assertEquals(0.07, result.metric("s4PeakD"), 0.005);
        assertEquals(86.6, result.metric("s4Settling"), 0.3);
    }

    @Test
    void theErrorScaleMattersLittleOnceWoundUp() {
        Result result = run(PI.scenario().with(Map.of("s4.errorScale", -4716.0, "s6.errorScale", -4716.0,
                "s5.errorScale", -100.0, "s5.integrateBeforeOn", 1.0)).withStop(160 * HOUR));
        for (String name : List.of("s4", "s5")) {
            assertEquals(63.5, result.metric(name + "Closed"), 4);
            assertEquals(201.5, result.metric(name + "Overshoot"), 2);
        }
        assertEquals(11, result.metric("s6Overshoot"), 1);
        assertEquals(29, result.metric("s6Settling"), 1);
    }

    @Test
    void withoutAnErrorScaleThePiChatters() {
        Result result = run(loop(PI.scenario(), "s6Iae").with(Map.of("s6.errorScale", -1.0)).withStop(100 * HOUR));
        assertEquals(0.1, swingAfter(result, "s6.u", 90 * HOUR), 1e-12);
    }

    @Test
    void mostOfTheWindupIsGatheredBeforeSwitchOn() {
        assertRelative(9861, 0.05 * IntStream.range(0, 800)
                .mapToDouble(n -> 400 - at(PI, "s4Plant.sulfide", n * 0.05 * HOUR)).sum(), 1e-3);
    }

    @ParameterizedTest
    @ValueSource(doubles = {0.05, 1})
    void theUpperLimitIsNeverReached(double limit) {
        assertRelative(S3.metric("iae"), run(S3.scenario().with(Map.of("controller.DMax", limit))).metric("iae"), 1e-6);
        assertRelative(PI.metric("s4Iae"),
                run(loop(PI.scenario(), "s4Iae").with(Map.of("s4.Dmax", limit))).metric("s4Iae"), 1e-6);
    }

    @Test
    void onlyLactateAndSulfateFallAllTheWay() {
        assertEquals(List.of("lactate", "sulfate"), S3.scenario().instance("plant").component().outputs().stream()
                .map(Variable::name).filter(name -> {
                    double[] values = S3.values("plant." + name);
                    return IntStream.range(1, values.length).allMatch(n -> values[n] <= values[n - 1]);
                }).toList());
    }

    /**
     * In S3 the fast mode is kCd (1 - Cb/cdCapacity) X B/k1 until the feed reopens at 50.7 h, where it peaks at 125.4.
     * The independent solver's 124 is its value at 50.5 h.
     */
    @ParameterizedTest
    @CsvSource({"plant, 0.052, 125.4", "s4Plant, 0.057, 205"})
    void slopeOfTheProductionAndStiffness(String name, double slope, double fastest) {
        double[] largest = largestSlopeAndStiffness("plant".equals(name) ? S3 : PI, name);
        assertEquals(slope, largest[0], 0.001);
        assertRelative(fastest, largest[1], 0.01);
    }

    @Test
    void aLongBatchIsStiffest() {
        Result batch = run(load("cadmium/s1-batch").withStop(150 * HOUR));
        assertRelative(225, largestSlopeAndStiffness(batch, "plant")[1], 0.01);
    }

    /** The diagonal of the Jacobian holds liquid cadmium's fast mode, and dw/dP - D for sulfide. */
    private static double[] largestSlopeAndStiffness(Result result, String name) {
        Component plant = result.scenario().instance(name).component();
        List<Variable> states = plant.variables(Variable.Role.STATE);
        var jacobian = plant.compile(Calculus.jacobian(states.stream().map(plant::rate).toList(),
                states.stream().map(Variable::symbol).toList()).entries());
        List<double[]> columns = states.stream().map(each -> result.values(name + "." + each)).toList();
        double[] point = new Simulation(plant.with(Map.of("D", 0.0))).values();
        double[] largest = new double[2];
        for (int n = 0; n < columns.get(0).length; n++) {
            for (int i = 0; i < states.size(); i++) {
                // A batch leaves liquid cadmium a solver's error below 0, where the uptake has no slope.
                point[plant.variables().indexOf(states.get(i))] = Math.max(columns.get(i)[n], 0);
            }
            var matrix = new SimpleMatrix(8, 8, true, jacobian.evaluate(point));
            largest[0] = Math.max(largest[0], Math.abs(matrix.get(3, 3)));
            largest[1] = Math.max(largest[1], Math.abs(matrix.get(6, 6)));
        }
        return largest;
    }

    private static void assertConserved(Result result, String plant) {
        double[] liquid = result.values(plant + "cadmiumLiquid");
        double[] bound = result.values(plant + "cadmiumBiofilm");
        IntStream.range(0, liquid.length).forEach(i -> assertEquals(170, liquid[i] + bound[i], 1e-8));
    }
}
