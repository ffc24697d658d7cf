package biofmu.export.c;

import biofmu.expr.Expr;
import biofmu.internal.Internal;
import biofmu.model.Component;
import biofmu.model.Range;
import biofmu.model.Unit;
import biofmu.model.Variable;
import biofmu.model.Variable.Role;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;

/**
 * A component's variables as the FMU has them. Value references follow the order of declaration, after the runtime's
 * own {@code fixedStep}, and each state is followed by its derivative. So is a former state, by one that is 0.
 */
@Internal
public final class FmuLayout {
    /** A variable, or the derivative of that variable by FMU time. */
    public record Entry(int reference, Variable variable, boolean derivative) {
        public String name() {
            return derivative ? "der(" + variable.name() + ")" : variable.name();
        }

        public Unit unit() {
            return derivative ? variable.unit().over(Unit.parse("s")) : variable.unit();
        }

        public boolean is(Role role) {
            return !derivative && variable.role() == role;
        }

        /** The derivative of a continuous state, and not of a former one. */
        public boolean isRate() {
            return derivative && variable.role() == Role.STATE;
        }

        public boolean isOutput() {
            return !derivative && variable.isOutput();
        }

        /** The least value that can be set. FMI has no open bounds, so "above 0" is the least normal double. */
        public double least() {
            Range range = derivative ? Range.ANY : variable.range();
            if (!range.open() || !variable.isSettable()) {
                return range.min();
            }
            return variable.type() != Variable.Type.REAL ? Math.floor(range.min()) + 1
                    : range.min() == 0 ? Double.MIN_NORMAL : Math.nextUp(range.min());
        }

        /** The C constant that holds its place in the value array. */
        String slot() {
            return (derivative ? "D_" : "V_") + variable.name();
        }
    }

    private final Component component;
    private final List<Entry> entries = new ArrayList<>();

    public FmuLayout(Component component) {
        this.component = component;
        if (!component.variables(Role.STATE).isEmpty()) {
            entries.add(new Entry(0, Variable.FIXED_STEP, false));
        }
        for (Variable variable : component.variables()) {
            entries.add(new Entry(entries.size(), variable, false));
            if (variable.role() == Role.STATE || variable.isFormerState()) {
                entries.add(new Entry(entries.size(), variable, true));
            }
        }
    }

    public Component component() {
        return component;
    }

    /** In the order of value references. */
    public List<Entry> entries() {
        return entries;
    }

    public List<Entry> entries(Predicate<Entry> filter) {
        return entries.stream().filter(filter).toList();
    }

    /** The entry's value in terms of parameters, inputs, states and memories. */
    public Expr value(Entry entry) {
        return entry.isRate() ? component.rate(entry.variable()).over(component.timeUnit().factor())
                : entry.derivative() ? Expr.ZERO : component.value(entry.variable());
    }
}
