package biofmu.simulation;

import biofmu.expr.Expr;
import biofmu.expr.Tape;
import biofmu.model.Component;
import biofmu.model.Switch;
import biofmu.model.Switching;
import biofmu.numerics.Boundaries;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;

/** The arguments of the switches that cannot be foreseen, which the solver watches while it holds their values. */
final class SwitchArguments implements Boundaries {
    final List<Switch> switches;
    private final int[] slots;
    private final int[] moving;
    private final int slackSlot;
    private final Tape tape;
    private final ChainRule rule;
    private final ArgumentRanges ranges;
    /** All arguments, then the lower bounds, the upper bounds and the values that the switches should have. */
    private final double[] results;
    private final double[] point;
    private final double[] direction;

    SwitchArguments(Component component, StateEquations equations) {
        switches = component.switching().switches().stream().filter(each -> !each.timed()).toList();
        slots = switches.stream().map(Switch::symbol).mapToInt(component::slot).toArray();
        moving = equations.indices;
        slackSlot = component.slot(Switching.AHEAD);
        tape = component.compile(Stream.<Function<Switch, Expr>>of(Switch::argument, Switch::lower, Switch::upper,
                Switch::value).flatMap(part -> switches.stream().map(part)).toList());
        List<Expr> arguments = switches.stream().map(Switch::argument).toList();
        rule = new ChainRule(component, arguments, equations.symbols);
        ranges = new ArgumentRanges(component, arguments, equations.symbols);
        results = new double[4 * slots.length];
        point = new double[component.slots()];
        direction = new double[component.slots()];
    }

    void reset() {
        tape.forgetRoots();
        rule.tape.forgetRoots();
        ranges.reset();
    }

    /** Takes the values that are held. */
    void load(double[] values) {
        System.arraycopy(values, 0, point, 0, point.length);
    }

    /** Works out the arguments and their bounds at these values. */
    void readAt(double[] values) {
        load(values);
        tape.evaluate(point, results);
    }

    double argument(int index) {
        return results[index];
    }

    /** 1 or -1 if the argument last read has passed its upper or its lower bound, else 0. */
    int side(int index) {
        double value = results[3 * slots.length + index];
        // On the bound itself only the condition as written can tell.
        if (margin(index, results[index]) > 0 || (Double.isFinite(value) ? value : 0) == point[slots[index]]) {
            return 0;
        }
        return results[index] >= results[2 * slots.length + index] ? 1 : -1;
    }

    @Override
    public int count() {
        return slots.length;
    }

    @Override
    public boolean read(double[] y, double[] arguments) {
        for (int i = 0; i < moving.length; i++) {
            point[moving[i]] = y[i];
        }
        tape.evaluate(point, results);
        boolean passed = false;
        for (int i = 0; i < slots.length; i++) {
            arguments[i] = results[i];
            passed |= side(i) != 0;
        }
        return passed;
    }

    @Override
    public void slopes(double[] rates, double[] slopes, double[] sizes) {
        for (int i = 0; i < moving.length; i++) {
            direction[moving[i]] = rates[i];
        }
        rule.evaluate(point);
        for (int i = 0; i < slots.length; i++) {
            slopes[i] = rule.apply(i, direction);
            sizes[i] = Math.abs(results[i]) + rule.size(i, point);
        }
    }

    @Override
    public double margin(int index, double argument) {
        return Math.min(argument - results[slots.length + index], results[2 * slots.length + index] - argument);
    }

    @Override
    public boolean isCurved() {
        return ranges.curved.length > 0;
    }

    @Override
    public boolean mayLeave(double[] least, double[] most, double[] known) {
        double[] ends = ranges.over(point, least, most);
        for (int i = 0; i < ends.length; i++) {
            int index = ranges.curved[i / 2];
            if (margin(index, known[index]) >= 0 && margin(index, ends[i]) < 0) {
                return true;
            }
        }
        return false;
    }

    @Override
    public double slack() {
        return point[slackSlot];
    }
}
