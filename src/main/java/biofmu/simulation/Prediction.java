package biofmu.simulation;

import biofmu.expr.Expr;
import biofmu.expr.Tape;
import biofmu.internal.Internal;
import biofmu.model.Component;
import biofmu.model.Variable;
import biofmu.numerics.Adjoint;
import biofmu.numerics.ColumnBasis;
import biofmu.numerics.PlanSearch;
import biofmu.numerics.Stage;
import biofmu.simulation.PeriodEquations.Sample;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.LongConsumer;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;

/**
 * What a plan of moves does to a plant over a horizon. Each period's values are those judged at its end, and then how
 * far each move is from the one before, in nominals.
 *
 * <p>The sensitivities to all earlier moves span few directions, and never more than there are states. Only those are
 * integrated, so the work is linear in the horizon, and a large plant does not pay for a square matrix of them.
 */
@Internal
public final class Prediction implements PlanSearch.Shooting {
    /** The work of evaluating so many rates counts as one evaluation more. */
    private static final int RATES_PER_EVALUATION = 20;

    private final PeriodEquations equations;
    private final Tape judged;
    private final Derivatives judgedSlopes;
    private final Adjoint adjoint;
    private final LongConsumer work;
    private final double period;
    private final int n;
    private final int moves;
    private final int terms;
    private final double[] start;
    private final double[] found;
    private final List<List<Sample>> paths = new ArrayList<>();
    private double[] lastMoves;
    private double time;
    private double[] linearized;
    private Stage[] stages;

    /**
     * Part of a model, in symbols that the predicting component has too.
     *
     * @param quiet as {@link biofmu.model.Switching#quiet}, without the symbols of switches
     */
    public record Plant(Component model, List<Variable> states, List<Expr> rates, List<Variable> moves,
            List<Expr> judged, Expr quiet) {
    }

    /** The period is in the unit of time of the rates. The consumer is told of all work, in evaluations. */
    public Prediction(Component component, Plant plant, double period, LongConsumer work) {
        this.period = period;
        this.work = work;
        equations = new PeriodEquations(component, plant, period);
        judged = component.compile(plant.judged());
        judgedSlopes = new Derivatives(component, plant.judged(), equations.coordinates, equations.sizes);
        adjoint = new Adjoint(equations.derivatives.columns);
        n = equations.indices.length;
        moves = plant.moves().size();
        found = new double[plant.judged().size()];
        terms = found.length + moves;
        start = new double[n];
    }

    /** Later predictions begin at this time, in the unit of the rates. The component's other values hold. */
    public void startFrom(double[] values, double now, double[] states, double[] movesBefore) {
        System.arraycopy(values, 0, equations.point, 0, values.length);
        System.arraycopy(states, 0, start, 0, states.length);
        time = now;
        lastMoves = movesBefore;
    }

    @Override
    public double tolerance() {
        return PeriodEquations.TOLERANCE;
    }

    @Override
    public boolean predict(double[] plan, double[] values) {
        double[] y = start.clone();
        for (int k = 0; k * moves < plan.length; k++) {
            if (!cross(y, plan, k, values, null)) {
                return false;
            }
        }
        return true;
    }

    private boolean cross(double[] y, double[] plan, int k, double[] values, List<Sample> path) {
        long before = equations.evaluations;
        equations.hold(plan, k);
        boolean crossed = equations.cross(y, time + k * period, path);
        work.accept((equations.evaluations - before) * (RATES_PER_EVALUATION + y.length) / RATES_PER_EVALUATION);
        if (!crossed) {
            return false;
        }
        judged.evaluate(equations.point, found);
        System.arraycopy(found, 0, values, k * terms, found.length);
        for (int i = 0; i < moves; i++) {
            values[k * terms + found.length + i] = (plan[k * moves + i]
                    - (k == 0 ? lastMoves[i] : plan[(k - 1) * moves + i])) / equations.sizes[n + i];
        }
        return Derivatives.allFinite(found);
    }

    /** A period's coordinates are the mixtures of older moves, the moves of the period before, and its own. */
    @Override
    public Stage[] linearize(double[] plan, double[] values) {
        linearized = plan;
        stages = new Stage[plan.length / moves];
        paths.clear();
        double[] y = Arrays.copyOf(start, n * (1 + 2 * moves));
        for (int k = 0; k < stages.length; k++) {
            paths.add(new ArrayList<>());
            if (!cross(y, plan, k, values, paths.get(k)) || !judgedSlopes.evaluate(equations.point)) {
                return null;
            }
            paths.get(k).add(new Sample(0, y));
            int size = y.length / n - 1;
            stages[k] = new Stage(carry(y), slopes(y), new DMatrixRMaj(size, size));
            y = handOn(y, stages[k].carry());
        }
        return stages;
    }

    @Override
    public boolean isInert(int input) {
        return Arrays.stream(stages).map(Stage::slopes).allMatch(slopes -> IntStream.range(0, found.length)
                .allMatch(j -> slopes.get(j, slopes.numCols - moves + input) == 0));
    }

    private DMatrixRMaj slopes(double[] y) {
        double[][] directions = equations.directions(y);
        int size = directions.length;
        var slopes = new DMatrixRMaj(terms, size);
        for (int column = 0; column < size; column++) {
            judgedSlopes.apply(directions[column], found, 0);
            for (int j = 0; j < found.length; j++) {
                slopes.set(j, column, found[j]);
            }
        }
        for (int i = 0; i < moves; i++) {
            slopes.set(found.length + i, size - moves + i, 1);
            slopes.set(found.length + i, size - 2 * moves + i, -1);
        }
        return slopes;
    }

    private DMatrixRMaj carry(double[] y) {
        int older = y.length / n - 1 - moves;
        double[] weights = new double[y.length];
        equations.weights(y, y, weights);
        double[][] rows = new double[n][older];
        for (int i = 0; i < n; i++) {
            double size = 1 / weights[i];
            for (int column = 0; column < older; column++) {
                size = Math.max(size, Math.abs(y[(column + 1) * n + i]));
            }
            for (int column = 0; column < older; column++) {
                rows[i][column] = y[(column + 1) * n + i] / size;
            }
        }
        List<double[]> basis = ColumnBasis.of(rows, 10 * tolerance());
        var carry = new DMatrixRMaj(basis.size() + moves, older + moves);
        for (int row = 0; row < basis.size(); row++) {
            System.arraycopy(basis.get(row), 0, carry.data, row * carry.numCols, older);
        }
        for (int i = 0; i < moves; i++) {
            carry.set(basis.size() + i, older + i, 1);
        }
        return carry;
    }

    /** The states and their sensitivities in the next period's coordinates. */
    private double[] handOn(double[] y, DMatrixRMaj carry) {
        double[] next = new double[n * (1 + carry.numRows + moves)];
        System.arraycopy(y, 0, next, 0, n);
        for (int row = 0; row < carry.numRows; row++) {
            for (int column = 0; column < carry.numCols; column++) {
                double share = carry.get(row, column);
                for (int i = 0; i < n; i++) {
                    next[(row + 1) * n + i] += share * y[(column + 1) * n + i];
                }
            }
        }
        return next;
    }

    /** The second derivatives of the rates, summed along the path at the prices of the states. It is not exact. */
    @Override
    public void curve(double[] prices) {
        double[] statePrices = new double[n];
        for (int k = stages.length - 1; k >= 0; k--) {
            List<Sample> path = paths.get(k);
            double[] matrix = stages[k].curvature().data;
            double[] end = path.get(path.size() - 1).y();
            double[] own = Arrays.copyOfRange(prices, k * terms, k * terms + found.length);
            equations.hold(linearized, k);
            equations.place(end, equations.point);
            judgedSlopes.evaluate(equations.point);
            judgedSlopes.addGradient(own, statePrices);
            judgedSlopes.addCurvature(equations.point, own, equations.directions(end), matrix);
            curveAlong(path.subList(0, path.size() - 1), statePrices, matrix);
            if (!Derivatives.allFinite(matrix)) {
                Arrays.fill(matrix, 0);
            }
        }
    }

    private void curveAlong(List<Sample> path, double[] statePrices, double[] matrix) {
        double[] ratePrices = new double[n];
        double[] later = null;
        for (int i = path.size() - 1; i >= -1; i--) {
            double[] earlierPrices = new double[n];
            double[] jacobian = null;
            if (i >= 0) {
                equations.place(path.get(i).y(), equations.point);
                equations.derivatives.evaluate(equations.point);
                jacobian = equations.derivatives.slopes.clone();
            }
            if (later != null) {
                Sample after = path.get(i + 1);
                if (after.step() > 0) {
                    adjoint.stepBack(statePrices, after.step(), new double[][] {jacobian, later}, ratePrices,
                            earlierPrices);
                }
                equations.place(after.y(), equations.point);
                equations.derivatives.addCurvature(equations.point, ratePrices, equations.directions(after.y()),
                        matrix);
            }
            ratePrices = earlierPrices;
            later = jacobian;
        }
    }
}
