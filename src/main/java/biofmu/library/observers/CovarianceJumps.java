package biofmu.library.observers;

import static biofmu.expr.Expr.ZERO;
import static biofmu.expr.Expr.when;

import biofmu.expr.Expr;
import biofmu.expr.Matrix;
import biofmu.model.Component;
import biofmu.model.Event;
import biofmu.model.ReactorCopy;
import biofmu.model.Variable;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** Carries a Kalman filter's covariance P through the steps of a {@link Saltation}, written out entry by entry. */
final class CovarianceJumps {
    private final ObservedReactor plant;
    private final Saltation saltation;
    private final Matrix p;
    private final int n;
    /** Memories of the side of each bound, so that a crossing shows, and the rates before it are known. */
    private final List<Expr> sides = new ArrayList<>();
    /** Memories for the events at a crossing: its delay's covariance with each estimate, then its variance. */
    private final List<Expr> delay = new ArrayList<>();
    private final Expr crossedAt;

    /** Declares the event of a crossing, which must come before the reactor's events. */
    CovarianceJumps(ObservedReactor plant, List<Expr> x, Matrix p) {
        this.plant = plant;
        this.p = p;
        n = x.size();
        saltation = new Saltation(plant, x);
        saltation.bounds().forEach(bound -> sides.add(plant.memory("side" + (sides.size() + 1), "",
                "Value of " + bound.title() + " for the prediction").is(ZERO)));
        if (sides.isEmpty() || plant.reactor().events().isEmpty()) {
            crossedAt = null;
        } else {
            crossedAt = plant.memory("crossedAt", plant.timeUnit().toString(), "When the prediction last crossed a "
                    + "bound; -1 after a correction").is(Expr.constant(-1));
            for (Variable each : plant.uncertain()) {
                delay.add(plant.memory("delay_" + each, each.unit().times(plant.timeUnit()).toString(),
                        "Covariance of " + each + " and the time of that crossing").is(ZERO));
            }
            delay.add(plant.memory("delayVariance", plant.timeUnit().times(plant.timeUnit()).toString(),
                    "Variance of the time of that crossing").is(ZERO));
        }
        if (!sides.isEmpty()) {
            declareCrossing();
        }
    }

    /** What else changes at an event that is written in the estimates. */
    Map<Expr, Expr> at(Event event) {
        List<Expr> moments = crossedAt == null ? Collections.nCopies(n + 1, ZERO)
                : delay.stream().map(each -> when(Saltation.differ(Component.TIME, crossedAt), ZERO, each)).toList();
        Map<Expr, Expr> values = carry(saltation.of(event), moments);
        values.putAll(sides(event.values()));
        return values;
    }

    /** What else changes when a sample moves the estimates, so that this is not taken for a crossing. */
    Map<Expr, Expr> atCorrection(Map<Expr, Expr> moved) {
        Map<Expr, Expr> values = sides(moved);
        if (crossedAt != null) {
            values.put(crossedAt, Expr.constant(-1));
        }
        return values;
    }

    private void declareCrossing() {
        List<Expr> row = saltation.delay(sides);
        Matrix gradient = Matrix.of(n, 1, (i, column) -> row.get(i));
        Matrix covariance = p.times(gradient);
        Expr variance = gradient.transpose().times(covariance).get(0, 0);
        // A bound that is barely reached has no end of delay. One as long as the default run says the same.
        double longest = Math.pow(plant.reactor().stopTime() / plant.timeUnit().factor(), 2);
        Expr share = Expr.constant(longest).over(variance.max(longest)).sqrt();
        List<Expr> moments = new ArrayList<>(covariance.entries().stream().map(share::times).toList());
        moments.add(variance.min(longest));
        Map<Expr, Expr> values = carry(saltation.crossing(sides), moments);
        values.putAll(sides(Map.of()));
        if (crossedAt != null) {
            values.put(crossedAt, Component.TIME);
        }
        List<Expr> now = saltation.sides();
        ReactorCopy.declare(plant.model(), new Event("the prediction passes a bound", IntStream.range(0, now.size())
                .mapToObj(k -> Saltation.differ(now.get(k), sides.get(k))).reduce(Expr::or).orElseThrow(), values));
    }

    /** With the drag u, c = Cov(e, d) and v = Var(d): P = R P R' + R c u' + u (R c + u v)', and c = R c + u v. */
    private Map<Expr, Expr> carry(Saltation.Jump jump, List<Expr> moments) {
        List<Expr> u = jump.drag();
        Matrix kept = jump.reset().times(p).times(jump.reset().transpose());
        List<Expr> moved = jump.reset().times(Matrix.of(n, 1, (i, column) -> moments.get(i))).entries();
        List<Expr> next = new ArrayList<>(IntStream.range(0, n)
                .mapToObj(i -> moved.get(i).plus(scaled(u.get(i), moments.get(n), moments))).toList());
        next.add(moments.get(n));
        Map<Expr, Expr> values = new LinkedHashMap<>();
        for (int i = 0; i < n; i++) {
            for (int j = i; j < n; j++) {
                values.put(p.get(i, j), kept.get(i, j).plus(scaled(u.get(j), moved.get(i), moments))
                        .plus(scaled(u.get(i), next.get(j), moments)));
            }
        }
        IntStream.range(0, delay.size()).forEach(i -> values.put(delay.get(i), next.get(i)));
        values.entrySet().removeIf(entry -> entry.getKey() == entry.getValue());
        return values;
    }

    /** Without a delay the drag is not read: between two events of one instant the rates may have no value. */
    private Expr scaled(Expr drag, Expr factor, List<Expr> moments) {
        return when(moments.get(n).above(0).unlocated(), drag, ZERO).times(factor);
    }

    private Map<Expr, Expr> sides(Map<Expr, Expr> moved) {
        Map<Expr, Expr> values = new LinkedHashMap<>();
        List<Expr> now = saltation.sides();
        IntStream.range(0, now.size()).forEach(k -> values.put(sides.get(k), now.get(k).substitute(moved)));
        return values;
    }
}
