package biofmu.library.observers;

import biofmu.expr.Expr;
import biofmu.model.ComponentBuilder;
import biofmu.model.Variable;

/**
 * One sensor of a Kalman filter, with the filter's variables that belong to it.
 *
 * @param noise the parameter R, on the sensor's {@link #scaled scale}
 * @param fresh true while both the sensor's own flag and the filter's {@code valid} are
 * @param age the input, or 0 for a filter without a history
 * @param reading a memory of the mean of the readings that belong to the sample being taken
 * @param count a memory of their number
 */
record Sensor(Variable variable, boolean logScale, Expr noise, Expr fresh, Expr age, Expr innovation, Expr reading,
        Expr count) {
    /** The standard deviations that hold 95 % of a normal distribution. */
    static final double BAND = 1.959963984540054;
    /** Beyond this half width, a band on a log scale follows the exponential's tangent: near 0 it would overflow. */
    private static final double WIDEST_LOG = 2;

    static Sensor declare(ObservedReactor plant, Variable variable, KalmanDesign design, Expr noise, Expr anyValid) {
        ComponentBuilder m = plant.model();
        Expr valid = m.input(plant.own("valid_" + variable), "", "Whether " + variable + " has a new reading")
                .bool().appended().chosen(1);
        Expr age = design.maxAge == 0 ? Expr.ZERO : m.input(plant.own("age_" + variable), "s",
                "How long ago the sample of " + variable + " was drawn").nonNegative().nominal(design.maxAge)
                .appended().chosen(0);
        Expr innovation = m.memory(plant.own(variable + "Innovation"), "1", "The last reading of " + variable
                + " less its prediction, in standard deviations of that difference").appended().is(Expr.ZERO);
        Expr reading = plant.memory("reading_" + variable, variable.unit().toString(),
                "The last reading of " + variable + " that belonged to a sample").nominal(variable.nominal())
                .is(Expr.ZERO);
        Expr count = plant.memory("readings_" + variable, "1",
                "How many readings of " + variable + " belonged to the last sample").is(Expr.ZERO);
        return new Sensor(variable, design.logScales.contains(variable.name()), noise, anyValid.and(valid), age,
                innovation, reading, count);
    }

    /** Whether a reading belongs to the sample being taken. */
    Expr counts() {
        return count.above(0).unlocated();
    }

    /** A value as the filter sees it. */
    Expr scaled(Expr value) {
        return logScale ? value.log() : value;
    }

    /** The variance of a reading in the sensor's own unit, around an estimate with that {@code variance}. */
    Expr varianceOfReading(Expr estimate, Expr variance) {
        return variance.plus(logScale ? noise.times(estimate.squared()) : noise);
    }

    /** The lower ({@code side} -1) or upper (1) end of the band in which a reading should lie. */
    Expr bandEnd(int side, Expr estimate, Expr variance) {
        Expr width = varianceOfReading(estimate, variance).sqrt().times(side * BAND);
        if (!logScale) {
            return estimate.plus(width);
        }
        Expr reach = width.abs().over(estimate);
        Expr factor = reach.min(WIDEST_LOG).exp().times(reach.minus(WIDEST_LOG).max(0).plus(1));
        return side < 0 ? estimate.over(factor) : estimate.times(factor);
    }
}
