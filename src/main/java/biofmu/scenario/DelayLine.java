package biofmu.scenario;

import biofmu.InputException;
import biofmu.expr.Expr;
import biofmu.internal.Durations;
import biofmu.model.Component;
import biofmu.model.Variable;
import java.util.ArrayList;
import java.util.List;

/**
 * The block that draws an output now and then and hands it to a filter later. It samples with the filter, and each
 * sample prepares the outputs for the next, so that they are on time under any coupling. It follows that {@code y}
 * cannot serve a delay of 0.
 */
final class DelayLine {
    private static final int MOST_UNDER_WAY = 2000;

    private DelayLine() {
    }

    /** The delay in whole samples: a reading waits for the next. */
    static long lag(SensorLink.Drawn link, double period) {
        return SensorLog.sampleFrom(link.delay(), period);
    }

    static Component of(SensorLink.Drawn link, Variable sensor, double period) {
        long first = samples(link, "first", link.first(), period);
        long every = Math.max(1, samples(link, "every", link.every(), period));
        long lag = lag(link, period);
        long length = lag == 0 ? 0 : (lag - 1) / every + 1;
        if (length > MOST_UNDER_WAY) {
            throw new InputException(link.to() + " would have " + length + " readings under way at once, and the "
                    + "limit is " + MOST_UNDER_WAY + "; draw it less often with 'every'");
        }
        var m = Component.builder("DelayLine", "Draws " + link.of() + " for " + link.to() + ".")
                .experiment((first + lag + 10.0 * every) * period, period).generatedFrom();
        m.sampled(period);
        String unit = sensor.unit().toString();
        Expr u = m.input("u", unit, "The value to draw").chosen(0);
        Expr now = m.memory("sample", "1", "The number of the coming sample").hidden().is(Expr.ZERO);
        Expr valid = m.memory("valid", "", "Whether the coming sample has a reading").bool()
                .is(Expr.constant(first + lag == 0 ? 1 : 0));
        Expr age = m.memory("age", "s", "The age of each reading").is(Expr.constant(lag * period));
        Expr y = m.memory("y", unit, "The latest reading to arrive").is(Expr.constant(sensor.start()));
        List<Expr> queue = new ArrayList<>(List.of(u));
        Expr oldest = y;
        for (int i = 0; i < length; i++) {
            queue.add(m.memory("drawn" + (i + 1), unit, "A reading under way").hidden().is(Expr.ZERO));
            oldest = Expr.when(isDue(now, first, every), queue.get(i), queue.get(i + 1));
            m.update(queue.get(i + 1), oldest);
        }
        Expr arrives = isDue(now.plus(1), first + lag, every);
        m.update(now, now.plus(1));
        m.update(valid, arrives);
        m.update(age, age);
        m.update(y, Expr.when(arrives, oldest, y));
        return m.build();
    }

    private static Expr isDue(Expr sample, long first, long every) {
        return sample.above(first - 0.5).and(sample.minus(first).abs().mod(every).below(0.5));
    }

    private static long samples(SensorLink.Drawn link, String key, double time, double period) {
        if (!Scenario.isMultiple(time, period)) {
            throw new InputException(link.to() + ": '" + key + "' is " + Durations.format(time) + ", which is no "
                    + "multiple of the filter's samplePeriod, " + Durations.format(period));
        }
        return Math.round(time / period);
    }
}
