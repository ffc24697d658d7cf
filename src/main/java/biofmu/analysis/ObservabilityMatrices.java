package biofmu.analysis;

import biofmu.expr.Expr;
import biofmu.model.Component;
import biofmu.model.Variable;
import biofmu.numerics.Jet;
import biofmu.numerics.Krylov;
import biofmu.numerics.Scalar;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The Kalman and Lie matrices at one point, in exact arithmetic. Row k of the Lie matrix is k! times the gradient of
 * the output's k-th Taylor coefficient, so the work grows as a power of the order; symbolic Lie derivatives explode.
 */
final class ObservabilityMatrices {
    private final Component reactor;
    private final List<Variable> states;
    private final double[] point;
    private final JetEvaluation linear;
    private final List<Jet> rates;
    private final Map<Variable, Scalar[]> slopes = new HashMap<>();
    private Krylov krylov;
    private JetEvaluation series;

    ObservabilityMatrices(Component reactor, double[] point) {
        this.reactor = reactor;
        this.point = point;
        states = reactor.variables(Variable.Role.STATE);
        linear = evaluation(1);
        rates = linear.of(states.stream().map(reactor::rate).toList());
    }

    /** C, C J, ..., C J^(n-1) for each sensor in turn. */
    List<Scalar[]> kalman(List<Variable> sensors) {
        List<Scalar[]> jacobian = rates.stream().map(rate -> rate.gradient(0)).toList();
        List<Scalar[]> rows = new ArrayList<>();
        for (Jet output : linear.of(sensors.stream().map(reactor::value).toList())) {
            Stream.iterate(output.gradient(0), row -> times(row, jacobian)).limit(states.size()).forEach(rows::add);
        }
        return rows;
    }

    /** The reduced echelon form of the Kalman matrix, at any size. A sensor without a slope here tells nothing. */
    List<long[]> kalmanBasis(List<Variable> sensors) {
        krylov = krylov == null ? new Krylov(rates.stream().map(rate -> rate.gradient(0)).toList()) : krylov;
        return krylov.basis(sensors.stream().map(sensor -> slopes.computeIfAbsent(sensor,
                any -> linear.of(List.of(reactor.value(sensor))).get(0).gradient(0)))
                .filter(row -> Arrays.stream(row).allMatch(entry -> Double.isFinite(entry.value()))).toList());
    }

    /** The gradients of h, Lf h, ..., Lf^(n-1) h for each sensor in turn, the inputs and memories held. */
    List<Scalar[]> lie(List<Variable> sensors) {
        series = series == null ? evaluation(states.size()) : series;
        List<Scalar[]> rows = new ArrayList<>();
        for (Jet output : series.of(sensors.stream().map(reactor::value).toList())) {
            for (int k = 0; k < states.size(); k++) {
                rows.add(Arrays.stream(output.gradient(k)).map(JetEvaluation.factorial(k)::times)
                        .toArray(Scalar[]::new));
            }
        }
        return rows;
    }

    private static Scalar[] times(Scalar[] row, List<Scalar[]> matrix) {
        Scalar[] product = new Scalar[row.length];
        Arrays.fill(product, Scalar.ZERO);
        for (int i = 0; i < row.length; i++) {
            for (int j = 0; j < row.length; j++) {
                product[j] = product[j].plusProduct(row[i], matrix.get(i)[j]);
            }
        }
        return product;
    }

    /** Picard's iteration: each integration of the rates gives the states one more term. */
    private JetEvaluation evaluation(int length) {
        List<Jet> motion = length == 1 ? null : evaluation(length - 1).of(states.stream().map(reactor::rate).toList());
        List<Variable> variables = reactor.variables();
        Map<Expr, Jet> symbols = new HashMap<>();
        for (int i = 0; i < states.size(); i++) {
            Jet start = Jet.state(point[variables.indexOf(states.get(i))], i, states.size());
            symbols.put(states.get(i).symbol(), motion == null ? start : start.advance(motion.get(i)));
        }
        Jet shape = symbols.get(states.get(0).symbol());
        IntStream.range(0, variables.size()).filter(i -> variables.get(i).role() != Variable.Role.CALCULATED)
                .forEach(i -> symbols.putIfAbsent(variables.get(i).symbol(), shape.constant(Scalar.of(point[i]))));
        Scalar now = Scalar.of(point[reactor.slot(Component.TIME)]);
        symbols.put(Component.TIME, motion == null ? shape.constant(now)
                : Jet.state(0, 0, states.size()).constant(now).advance(motion.get(0).constant(Scalar.ONE)));
        return new JetEvaluation(symbols, length);
    }
}
