package biofmu.library.controllers;

import static biofmu.expr.Expr.when;

import biofmu.expr.Expr;
import biofmu.model.Component;

/** The PI controller of the hydrogen paper (eq. 24) and of the cadmium paper. */
public final class PiController {
    private PiController() {
    }

    public static Component create() {
        var m = Component.builder("PiController", "PI controller, u = bias + (kp e + ki z) / errorScale with "
                + "e = setPoint - y and z its integral over hours. The defaults are the hydrogen paper's.");
        var loop = Controls.GenericLoop.declare(m);
        var kp = m.parameter("kp", "", "Proportional gain").printed(0.51);
        var ki = m.parameter("ki", "", "Integral gain, per hour; kp / tauI").printed(0.14);
        var antiWindup = Controls.antiWindup(m, "antiWindup");
        var bias = m.parameter("bias", "", "Output at zero error and integral").chosen(0);
        var scale = m.parameter("errorScale", "", "Divides the error; negative where more u lowers y").chosen(1);
        var early = m.parameter("integrateBeforeOn", "", "Integrate before tOn too, which winds the controller up")
                .bool().chosen(0);
        var z = m.memory("z", "", "Integral of the error over hours").hidden().is(Expr.ZERO);
        m.require(scale.abs().above(0), "errorScale must not be 0");

        var e = loop.error();
        var demand = bias.plus(kp.times(e).plus(ki.times(z)).over(scale)).named("demand");
        var held = antiWindup.and(loop.limits().windsUp(demand, ki.times(e).over(scale)));
        loop.drive(m, demand);
        m.update(z, when(loop.on().or(early).and(held.not()), z.plus(loop.period().over(3600).times(e)), z));
        return m.build();
    }
}
