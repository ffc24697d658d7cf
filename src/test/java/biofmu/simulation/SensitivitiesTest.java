package biofmu.simulation;

import static biofmu.Checks.assertRefused;
import static biofmu.Checks.assertRelative;
import static biofmu.expr.Expr.when;
import static biofmu.simulation.StiffnessTest.model;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import biofmu.expr.Expr;
import biofmu.library.Catalogue;
import biofmu.library.Runs;
import biofmu.model.Component;
import java.util.Arrays;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SensitivitiesTest {
    static Simulation differentiated(Component component, String... names) {
        var run = new Simulation(component);
        run.differentiateBy(Arrays.stream(names).mapToInt(run::index).toArray());
        return run;
    }

    /** The state x rests at u/k, so only its sensitivities can hold the step back. */
    @ParameterizedTest
    @ValueSource(doubles = {1, 1e9})
    void aRestingStateMeetsTheClosedForms(double speed) {
        var m = model();
        var x = m.state("x", "1", "").chosen(3);
        var follower = m.state("follower", "1", "").chosen(3);
        var k = m.parameter("k", "1/s", "").chosen(2);
        m.rate(x, m.input("u", "1/s", "").chosen(6).minus(k.times(x)));
        m.rate(follower, x.minus(follower).times(speed));
        m.output("y", "1/s", "").is(k.times(x.squared()));
        var run = differentiated(m.build(), "k", "u", "x_start");
        assertEquals(9, run.sensitivity(run.index("y"), 0));
        assertEquals(12, run.sensitivity(run.index("y"), 2));
        run.advanceTo(2);
        double left = Math.exp(-4);
        assertEquals(speed > 1, run.isStiff());
        assertRelative(-1.5 * (1 - left), run.sensitivity(run.index("x"), 0), 1e-9);
        assertRelative(0.5 * (1 - left), run.sensitivity(run.index("x"), 1), 1e-9);
        assertRelative(left, run.sensitivity(run.index("x"), 2), 1e-8);
        assertRelative(9 - 18 * (1 - left), run.sensitivity(run.index("y"), 0), 1e-9);
        assertRelative((left - Math.exp(-2 * speed)) * speed / (speed - 2), run.sensitivity(run.index("follower"), 2),
                1e-8);
    }

    @ParameterizedTest
    @ValueSource(doubles = {3, 1e8})
    void aSampledLoopMeetsDifferences(double speed) {
        var m = model();
        var x = m.state("x", "1", "").chosen(1);
        var sensor = m.state("sensor", "1", "").chosen(0);
        var u = m.memory("u", "1/s", "").chosen(0.2);
        var gain = m.parameter("gain", "1/s", "").chosen(0.3);
        m.sampled("0.7 s");
        m.rate(x, u.minus(m.parameter("k", "1/s", "").chosen(0.5).times(x.squared())));
        m.rate(sensor, x.minus(sensor).times(speed));
        m.update(u, u.plus(gain.times(Expr.constant(2).minus(sensor))));
        m.update(x, x.plus(u.times(m.input("bolus", "s", "").chosen(0.1))));
        m.output("y", "1/s", "").is(u.times(sensor.sqrt()));
        compare(m.build(), run -> {
            run.advanceTo(1);
            run.advanceTo(4);
        }, new String[] {"gain", "k", "bolus", "u_start", "x_start"}, "x", "sensor", "u", "y");
    }

    @Test
    void theDigesterMeetsDifferences() {
        compare(Catalogue.get("Adm1Digester"), run -> {
            run.set("Q", 500);
            run.advanceTo(Runs.DAY);
            run.set("Q", 100);
            run.advanceTo(1.5 * Runs.DAY);
        }, new String[] {"km_ac", "Ks_h2", "X_ch_in"}, "S_ac", "S_h2", "pH", "Q_gas");
    }

    private static void compare(Component component, Consumer<Simulation> course, String[] chosen, String... read) {
        var run = differentiated(component, chosen);
        course.accept(run);
        double first = run.sensitivity(run.index(read[0]), 0);
        run.reset();
        course.accept(run);
        assertEquals(first, run.sensitivity(run.index(read[0]), 0));
        for (int k = 0; k < chosen.length; k++) {
            double value = component.variable(chosen[k]).start();
            var up = new Simulation(component);
            var down = new Simulation(component);
            up.set(chosen[k], value * 1.0001);
            down.set(chosen[k], value * 0.9999);
            course.accept(up);
            course.accept(down);
            for (String name : read) {
                assertEquals((up.get(name) - down.get(name)) / 2e-4, value * run.sensitivity(run.index(name), k),
                        1e-6 * Math.abs(run.get(name)), name + " by " + chosen[k]);
            }
        }
    }

    @Test
    void aSwitchIsRefusedOnlyIfItIsNotLocatedAndItsTimeMoves() {
        var m = model();
        var x = m.state("x", "1", "").chosen(0);
        m.rate(x, when(m.time().below(m.parameter("until", "s", "").chosen(2)).noEvent(),
                m.parameter("feed", "1/s", "").chosen(3), Expr.ZERO));
        Component component = m.build();
        assertRefused(() -> differentiated(component, "until"), "the rate of x switches", "until");
        var run = differentiated(component, "feed");
        run.advanceTo(5);
        assertRelative(2, run.sensitivity(run.index("x"), 0), 1e-8);
    }

    @Test
    void whatHasNoDerivativeIsRefused() {
        assertRefused(() -> differentiated(Catalogue.get("PiController"), "samplePeriod"), "moves the samples");
        assertRefused(() -> differentiated(Catalogue.get("PiController"), "z"), "z is neither");
        Component kernel = Catalogue.names().stream().map(Catalogue::get).filter(each -> each.kernel().isPresent())
                .findFirst().orElseThrow();
        assertTrue(Simulation.whyNoSensitivities(kernel).orElseThrow().contains("algorithm"));
        var m = model();
        var x = m.state("x", "1", "").chosen(0);
        m.rate(x, Expr.ONE);
        m.output("y", "1", "").is(x.sqrt());
        var run = differentiated(m.build(), "x_start");
        assertRefused(() -> run.sensitivity(run.index("y"), 0), "the sensitivity of y to x_start is not finite");
        run.advanceTo(4);
        assertRelative(0.25, run.sensitivity(run.index("y"), 0), 1e-12);
        assertRefused(() -> run.differentiateBy(), "once the run has begun");
    }
}
