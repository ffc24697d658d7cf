package biofmu.simulation;

import biofmu.expr.Expr;
import biofmu.expr.Graph;
import biofmu.expr.SparseJacobian;
import biofmu.expr.Tape;
import biofmu.model.Component;
import biofmu.model.SolverHints;
import biofmu.model.Switch;
import biofmu.model.Variable;
import biofmu.numerics.OdeSystem;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.stream.Stream;

/**
 * A component's rates as functions of its states, all other variables and the switches held. If a rate or a switch
 * reads the time, that is one more state, so the implicit method has the rates' slope by it.
 */
class StateEquations implements OdeSystem {
    final List<Variable> states;
    /** The states and perhaps the time, with their rates and their slots. */
    final List<Expr> symbols;
    final List<Expr> equations;
    final int[] indices;
    /** The values of all variables at the last evaluation. */
    final double[] point;
    /** Evaluations of the rates so far, and the count at which the solver stops. */
    long evaluations;
    long allowed;
    /** The place in y whose rate was not finite since the last admitted step, or -1. */
    int notFinite = -1;

    private final Component component;
    private final Tape rates;
    private final int[] held;
    private final double[] floors;
    private final double[] probe;
    private final double tolerance;
    private int[][] columns;
    private Tape jacobian;

    StateEquations(Component component, double tolerance) {
        this(component, component, component.variables(Variable.Role.STATE), component.variables(Variable.Role.STATE)
                .stream().map(component::rate).map(component.switching()::held).toList(),
                component.switching().switches().stream().map(Switch::argument).toList(), tolerance);
    }

    /** For states of a model whose symbols the component has too. The watched expressions may need the time. */
    StateEquations(Component component, Component model, List<Variable> states, List<Expr> stateRates,
            List<Expr> watched, double tolerance) {
        this.component = component;
        this.tolerance = tolerance;
        this.states = states;
        symbols = new ArrayList<>(states.stream().map(Variable::symbol).toList());
        equations = new ArrayList<>(stateRates);
        if (Graph.symbols(Stream.concat(equations.stream(), watched.stream()).toList()).contains(Component.TIME)) {
            symbols.add(Component.TIME);
            equations.add(Expr.ONE);
        }
        indices = symbols.stream().mapToInt(component::slot).toArray();
        rates = component.compile(equations);
        var read = new HashSet<>(Graph.symbols(equations));
        symbols.forEach(read::remove);
        held = read.stream().mapToInt(component::slot).sorted().toArray();
        point = new double[component.slots()];
        floors = new double[indices.length];
        Arrays.setAll(floors, i -> i < states.size() ? SolverHints.errorFloor(model, states.get(i))
                : component.stepSize() / component.timeUnit().factor());
        probe = new double[indices.length];
    }

    void reset() {
        evaluations = 0;
        rates.forgetRoots();
        if (jacobian != null) {
            jacobian.forgetRoots();
        }
    }

    /** Takes the values that the rates read, the states into y, and tells whether one has changed. */
    boolean load(double[] values, double[] y) {
        boolean changed = false;
        for (int index : held) {
            changed |= point[index] != values[index];
            point[index] = values[index];
        }
        for (int i = 0; i < indices.length; i++) {
            // The time is only ever put right by its last bits.
            changed |= i < states.size() && y[i] != values[indices[i]];
            y[i] = values[indices[i]];
        }
        return changed;
    }

    void store(double[] y, double[] values) {
        place(y, values);
    }

    void place(double[] y, double[] values) {
        for (int i = 0; i < indices.length; i++) {
            values[indices[i]] = y[i];
        }
    }

    /** What stands at this place in y. */
    String describe(int place) {
        return place < states.size() ? states.get(place).toString() : "the time";
    }

    /** The rates of the states alone, at other values than those loaded. They need not be finite. */
    void ratesAt(double[] values, double[] derivatives) {
        evaluations++;
        rates.evaluate(values, derivatives);
    }

    @Override
    public int size() {
        return indices.length;
    }

    @Override
    public boolean rates(double[] y, double[] derivatives) {
        evaluations++;
        place(y, point);
        rates.evaluate(point, derivatives);
        for (int i = 0; i < indices.length; i++) {
            if (!Double.isFinite(derivatives[i])) {
                notFinite = i;
                return false;
            }
        }
        return true;
    }

    @Override
    public int[][] columns() {
        if (jacobian == null) {
            var sparse = SparseJacobian.of(equations, symbols);
            columns = sparse.columns();
            jacobian = component.compile(sparse.entries());
        }
        return columns;
    }

    @Override
    public void jacobian(double[] y, double[] entries) {
        place(y, point);
        jacobian.evaluate(point, entries);
        for (int i = 0; i < entries.length; i++) {
            // A square root has no slope at 0. The Jacobian only guides an iteration, which can do without it.
            entries[i] = Double.isFinite(entries[i]) ? entries[i] : 0;
        }
    }

    /** The Jacobian where the rates were last evaluated, finite or not. */
    void slopesAtPoint(double[] entries) {
        jacobian.evaluate(point, entries);
    }

    @Override
    public void weights(double[] from, double[] to, double[] weights) {
        for (int i = 0; i < floors.length; i++) {
            weights[i] = 1 / (floors[i] + Math.max(Math.abs(from[i]), Math.abs(to[i])));
        }
    }

    @Override
    public boolean admits(double[] from, double[] to) {
        for (int i = 0; i < floors.length; i++) {
            if (floors[i] == SolverHints.EXTINCT && Math.abs(to[i]) < floors[i]) {
                to[i] = 0;
            }
            double noise = tolerance * floors[i];
            if (!Double.isFinite(to[i])
                    || to[i] < -2 * noise && from[i] >= -noise && stopsAtZero(to, i) && stopsAtZero(from, i)) {
                return false;
            }
        }
        notFinite = -1;
        return true;
    }

    /** If so, a step through 0 has leapt over the pole of a law such as Monod's, beyond which all looks smooth. */
    private boolean stopsAtZero(double[] y, int state) {
        evaluations++;
        place(y, point);
        point[indices[state]] = 0;
        rates.evaluate(point, probe);
        return probe[state] >= 0 && states.get(state).range().min() >= 0;
    }

    @Override
    public boolean exhausted() {
        return evaluations >= allowed;
    }
}
