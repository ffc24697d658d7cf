package biofmu.library.observers;

import static biofmu.expr.Expr.ZERO;
import static biofmu.expr.Expr.when;

import biofmu.expr.Expr;
import biofmu.expr.Graph;
import biofmu.expr.Matrix;
import biofmu.model.Event;
import biofmu.model.ReactorCopy;
import biofmu.model.Variable;
import biofmu.model.Variable.Role;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;

/**
 * A reactor's events on an observer's estimates, kept in step with the plant's. The two never jump at the same instant,
 * and a sensor's jump taken for an error would undo a draw or prevent it. So:
 *
 * <ul>
 * <li>if the estimate jumps first, the jump is added to the sensor's readings until they show it;
 * <li>if the sensors show a jump first, the estimate is moved across the bound and jumps too;
 * <li>if a correction takes the estimate back over a bound by a little, the event does not act a second time.
 * </ul>
 */
final class ObservedEvents {
    /**
     * A jump that the sensors may show before the estimate has made it.
     *
     * @param catchUp the values that set it off
     * @param after the estimates once it has acted
     */
    record Missed(Expr shown, Map<Expr, Expr> catchUp, List<Expr> after) {
    }

    private final ObservedReactor plant;
    private final List<Expr> x;
    private final Matrix covariance;
    private final Function<Variable, Expr> read;
    private final Function<Variable, Expr> variance;
    private final Function<Variable, Expr> counts;
    private final List<Event> events;
    /** Events that act when a memory is set, for the jumps that a sample or a timed event decides on. */
    private final List<Event> forced = new ArrayList<>();
    /** By condition, a memory that stands in for it after a correction has made it false. */
    private final Map<Expr, Expr> latches = new LinkedHashMap<>();
    /** By sensor, a memory of the jump that the estimate has made and the readings have not. */
    private final Map<Variable, Expr> leads = new LinkedHashMap<>();
    private final List<Missed> missed = new ArrayList<>();

    /**
     * {@code covariance} is that of the estimates x. The functions give a sensor's reading, the variance of its error,
     * and whether it counts.
     */
    ObservedEvents(ObservedReactor plant, List<Expr> x, Matrix covariance, Function<Variable, Expr> read,
            Function<Variable, Expr> variance, Function<Variable, Expr> counts) {
        this.plant = plant;
        this.x = x;
        this.covariance = covariance;
        this.read = read;
        this.variance = variance;
        this.counts = counts;
        events = plant.events(x);
        for (Event event : events) {
            if (!latchable(event.condition()).isEmpty() && !latches.containsKey(event.condition())) {
                latches.put(event.condition(), plant.memory("acted" + (latches.size() + 1), "",
                        "Whether the event " + event.title() + " has acted at this passage").bool().is(ZERO));
            }
        }
        for (Variable sensor : plant.sensors()) {
            if (events.stream().anyMatch(event -> jump(sensor, event) != ZERO)) {
                leads.put(sensor, plant.memory("lead_" + sensor, sensor.unit().toString(),
                        "Jump of the estimate that " + sensor + " has yet to show").nominal(sensor.nominal()).is(ZERO));
            }
        }
        events.forEach(this::findMissed);
    }

    /** The sensor's reading, with the jump that it has yet to show. */
    Expr reading(Variable sensor) {
        return leads.containsKey(sensor) ? read.apply(sensor).plus(lead(sensor)) : read.apply(sensor);
    }

    /** The values that forget each lead once its sensor shows the jump. */
    Map<Expr, Expr> leadsLeft() {
        Map<Expr, Expr> values = new LinkedHashMap<>();
        leads.forEach((sensor, memory) -> values.put(memory, when(counts.apply(sensor), lead(sensor), memory)));
        return values;
    }

    List<Missed> missed() {
        return missed;
    }

    /** Declares the events, each with the values that {@code more} adds to it. */
    void declare(Function<Event, Map<Expr, Expr>> more) {
        forced.forEach(event -> declare(event, event.condition(), more));
        events.forEach(event -> declare(event, latched(event), more));
        latches.forEach((condition, latch) -> {
            Expr holds = latchable(condition).stream().map(guard -> guard.flipped(condition)
                    .and(guard.isJustAhead(covariance))).reduce(condition, Expr::or);
            plant.model().on(latch.and(holds.not())).named("the prediction leaves a bound").set(latch, 0);
        });
        if (!leads.isEmpty()) {
            plant.model().output(plant.own("aheadOfPlant"), "1", "1 while the estimate has made a jump that a sensor "
                    + "has yet to show").range(0, 1).is(leads.values().stream()
                    .map(lead -> Saltation.differ(lead, ZERO)).reduce(Expr::or).orElseThrow());
        }
    }

    private void declare(Event event, Expr condition, Function<Event, Map<Expr, Expr>> more) {
        Map<Expr, Expr> values = new LinkedHashMap<>(event.values());
        values.putAll(more.apply(event));
        leads.forEach((sensor, lead) -> {
            Expr jump = jump(sensor, event);
            values.put(lead, when(jump.abs().above(lead.abs().over(2)).unlocated(), jump, lead));
        });
        // A latch is set if its own event leaves its condition true, and freed by any event that makes it false.
        latches.forEach((watched, latch) -> {
            Expr after = watched.substitute(event.values());
            values.put(latch, watched == event.condition() ? after
                    : after == watched ? latch : latch.and(after.or(watched.not())));
        });
        values.entrySet().removeIf(entry -> entry.getKey() == entry.getValue()
                && !event.values().containsKey(entry.getKey()));
        ReactorCopy.declare(plant.model(), new Event(event.name(), condition, values));
    }

    private Expr latched(Event event) {
        Expr latch = latches.get(event.condition());
        return latch == null ? event.condition() : event.condition().or(latch);
    }

    /** The guards that only the estimates can take back: an input that does so means it. */
    private List<Guard> latchable(Expr condition) {
        List<Expr> inputs = plant.reactor().variables(Role.INPUT).stream().map(Variable::symbol).toList();
        return Guard.in(List.of(condition), plant, x).stream().filter(guard -> !guard.readsAny(inputs)).toList();
    }

    private Expr jump(Variable sensor, Event event) {
        Expr before = plant.value(sensor, x);
        return before.substitute(event.values()).minus(before);
    }

    private Expr lead(Variable sensor) {
        Expr lead = leads.get(sensor);
        Expr error = read.apply(sensor).minus(plant.value(sensor, x));
        return when(explains(misfit(sensor, error.plus(lead)), misfit(sensor, error)), lead, ZERO).noEvent();
    }

    private void findMissed(Event event) {
        for (Guard guard : Guard.in(List.of(event.condition()), plant, x)) {
            Map<Expr, Expr> across = guard.across(covariance);
            addMissed(event, latched(event).not().and(event.condition().substitute(across)), across, Map.of());
        }
        for (Guard guard : Guard.in(event.values().values(), plant, x)) {
            Map<Expr, Expr> values = new LinkedHashMap<>(event.values());
            values.values().removeIf(value -> !guard.isIn(value));
            var part = new Event(event.name(), event.condition(), values);
            if (!moved(part).isEmpty()) {
                Expr flag = plant.memory("missed" + (forced.size() + 1), "",
                        "Whether the sensors show a jump of " + event.title()).bool().is(ZERO);
                addMissed(part, Expr.ONE, Map.of(), Map.of(flag, Expr.ONE));
                addMissed(part, Expr.ONE, guard.across(covariance), Map.of(flag, Expr.ONE));
                values.put(flag, ZERO);
                forced.add(new Event(event.title() + ", as the sensors show", flag, values));
            }
        }
    }

    /** The jump is shown if moving to {@code point} and jumping explains the readings, and neither alone does. */
    private void addMissed(Event event, Expr possible, Map<Expr, Expr> point, Map<Expr, Expr> flag) {
        Expr staying = ZERO;
        Expr moving = ZERO;
        Expr jumping = ZERO;
        for (Variable sensor : moved(event)) {
            Expr now = plant.value(sensor, x);
            Expr there = now.substitute(point);
            Expr after = now.substitute(event.values()).substitute(point);
            staying = staying.plus(misfit(sensor, reading(sensor).minus(now)));
            moving = moving.plus(misfit(sensor, reading(sensor).minus(there)));
            jumping = jumping.plus(misfit(sensor, reading(sensor).minus(after))).plus(misfit(sensor, there.minus(now)));
        }
        if (staying != ZERO) {
            Map<Expr, Expr> catchUp = new LinkedHashMap<>(point);
            catchUp.putAll(flag);
            missed.add(new Missed(possible.and(explains(jumping, staying.min(moving))).noEvent(),
                    catchUp, Graph.substitute(Graph.substitute(x, event.values()), point)));
        }
    }

    private List<Variable> moved(Event event) {
        return plant.sensors().stream().filter(sensor -> jump(sensor, event) != ZERO).toList();
    }

    private Expr misfit(Variable sensor, Expr error) {
        return when(counts.apply(sensor), error.squared().over(variance.apply(sensor)), ZERO);
    }

    /** Whether one account leaves less than half the error of the other, which is beyond three deviations. */
    private static Expr explains(Expr misfit, Expr otherwise) {
        return misfit.times(4).plus(9).below(otherwise);
    }
}
