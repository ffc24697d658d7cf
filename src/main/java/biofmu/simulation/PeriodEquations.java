package biofmu.simulation;

import biofmu.expr.Expr;
import biofmu.model.Component;
import biofmu.model.SolverHints;
import biofmu.model.Switch;
import biofmu.model.Switching;
import biofmu.model.Variable;
import biofmu.numerics.SwitchingSolver;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * A predicted plant over one period, in which its moves hold. After the states, y has any number of blocks with their
 * sensitivities. The last blocks are those to the period's own moves, by one nominal each.
 */
final class PeriodEquations extends StateEquations {
    static final double TOLERANCE = 1e-9;
    /** The error allowed in sensitivities, over that in states. */
    private static final double LENIENCE = 10;
    private static final int MOST_EVALUATIONS = 200_000;
    /** A path keeps about so many points of a period. */
    private static final int PATH_POINTS = 8;

    /** The states, perhaps the time, and the moves; and their typical sizes. */
    final List<Expr> coordinates;
    final double[] sizes;
    final Derivatives derivatives;
    private final int moves;
    private final int[] moveSlots;
    private final int timeSlot;
    private final int slackSlot;
    private final TimeEvents timeEvents;
    private final boolean jumps;
    private final double period;
    private final double longestStep;
    /** By the length of y. */
    private final Map<Integer, SwitchingSolver> solvers = new HashMap<>();
    private final double[] direction;
    private int size;
    private List<Sample> path;
    private double elapsed;

    /** A point of a path, and the time since the one before. That is 0 where the path begins or the rates jump. */
    record Sample(double step, double[] y) {
    }

    /** The period is in the unit of time of the rates. */
    PeriodEquations(Component component, Prediction.Plant plant, double period) {
        super(component, plant.model(), plant.states(), plant.rates(), plant.judged(), TOLERANCE);
        this.period = period;
        moves = plant.moves().size();
        coordinates = Stream.concat(symbols.stream(), plant.moves().stream().map(Variable::symbol)).toList();
        sizes = coordinates.stream().mapToDouble(symbol -> symbol == Component.TIME ? 0
                : plant.model().variable(symbol.name()).nominal()).toArray();
        derivatives = new Derivatives(component, equations, coordinates, sizes);
        moveSlots = plant.moves().stream().map(Variable::symbol).mapToInt(component::slot).toArray();
        timeSlot = component.slot(Component.TIME);
        slackSlot = component.slot(Switching.AHEAD);
        jumps = plant.model().switching().switches().stream().anyMatch(Switch::timed);
        timeEvents = new TimeEvents(component, jumps ? plant.quiet() : null);
        longestStep = SolverHints.longestStep(plant.model());
        direction = new double[coordinates.size()];
    }

    /** Takes the moves of period k from a plan. */
    void hold(double[] plan, int k) {
        for (int i = 0; i < moves; i++) {
            point[moveSlots[i]] = plan[k * moves + i];
        }
    }

    /**
     * Takes y through the period that begins at this time, and adds its path to the list unless that is null. The point
     * is left just after the end, where a run's outputs show a jump at that instant too.
     */
    boolean cross(double[] y, double start, List<Sample> samples) {
        size = y.length;
        path = samples;
        allowed = evaluations + MOST_EVALUATIONS;
        SwitchingSolver solver = solvers.computeIfAbsent(size, key -> new SwitchingSolver(this, TOLERANCE,
                key > indices.length ? Math.min(longestStep, period / 2) : longestStep));
        double slack = jumps ? Timeline.SLACK * (start + period) : 0;
        point[slackSlot] = slack;
        for (double done = 0; done < period;) {
            if (indices.length > states.size()) {
                y[states.size()] = start + done;
            }
            place(y, point);
            point[timeSlot] = start + done;
            double span = timeEvents.clearSpan(point, period - done);
            // The solver keeps a slack away from both ends, so that it sees neither jump.
            boolean crossed = span <= 3 * slack ? leap(y, span) : leap(y, slack) && solve(solver, y, span - 2 * slack)
                    && leap(y, slack);
            if (!crossed || exhausted()) {
                solver.reset();
                return false;
            }
            done = span == period - done ? period : done + span;
        }
        double[] after = y.clone();
        boolean finite = leap(after, slack);
        place(after, point);
        return finite;
    }

    private boolean solve(SwitchingSolver solver, double[] y, double span) {
        elapsed = 0;
        keep(y);
        boolean done = solver.advance(y, span, true) == SwitchingSolver.Outcome.DONE;
        if (elapsed > 0) {
            keep(y);
        }
        return done;
    }

    /** One step of Euler's method, over a span of the size of rounding. */
    private boolean leap(double[] y, double span) {
        if (span > 0) {
            double[] slope = new double[y.length];
            if (!rates(y, slope)) {
                return false;
            }
            Arrays.setAll(y, i -> y[i] + span * slope[i]);
        }
        return true;
    }

    @Override
    public void stepped(double[] y, double step) {
        elapsed += step;
        if (elapsed * PATH_POINTS >= period) {
            keep(y);
        }
    }

    private void keep(double[] y) {
        if (path != null) {
            path.add(new Sample(elapsed, y.clone()));
        }
        elapsed = 0;
    }

    /** For each block of sensitivities, how all the {@link #coordinates} change. */
    double[][] directions(double[] y) {
        double[][] directions = new double[y.length / indices.length - 1][];
        Arrays.setAll(directions, block -> direction(y, block).clone());
        return directions;
    }

    private double[] direction(double[] y, int block) {
        int n = indices.length;
        System.arraycopy(y, (block + 1) * n, direction, 0, n);
        for (int i = 0; i < moves; i++) {
            direction[n + i] = (block + 1 + moves - i) * n == y.length ? sizes[n + i] : 0;
        }
        return direction;
    }

    @Override
    public int size() {
        return size;
    }

    @Override
    public boolean rates(double[] y, double[] rates) {
        int n = indices.length;
        if (!super.rates(y, rates) || y.length > n && !derivatives.evaluate(point)) {
            return false;
        }
        for (int block = 0; (block + 1) * n < y.length; block++) {
            derivatives.apply(direction(y, block), rates, (block + 1) * n);
        }
        return true;
    }

    @Override
    public void weights(double[] from, double[] to, double[] weights) {
        super.weights(from, to, weights);
        int n = indices.length;
        for (int i = 0; i < n; i++) {
            double floor = 1 / weights[i];
            for (int place = n + i; place < size; place += n) {
                weights[place] = 1 / (LENIENCE * (floor + Math.max(Math.abs(from[place]), Math.abs(to[place]))));
            }
        }
    }
}
