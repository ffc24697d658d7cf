package biofmu.analysis;

import biofmu.expr.Expr;
import biofmu.expr.Tape;
import biofmu.model.Component;
import biofmu.model.Variable;
import biofmu.model.Variable.Role;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/**
 * What a Kalman filter expects a sensor to read at any moment. Its outputs cannot tell: they stand still between
 * samples, and at a sample they have seen the reading.
 */
final class Forecast {
    private static final String PRIOR = "Prior";
    /** As in the filter's own band, which follows the exponential's tangent from here on. */
    private static final double WIDEST_LOG = 2;

    final boolean logScale;
    private final Tape tape;
    private final int noise;
    /** The slots of the covariance among the states that the sensor sees. */
    private final int[][] covariance;

    private Forecast(Component filter, Expr mean, Variable r) {
        List<Expr> formulas = new ArrayList<>(List.of(mean));
        List<String> seen = new ArrayList<>();
        for (Variable state : filter.reads(mean)) {
            if (state.role() == Role.STATE && state.name().endsWith(PRIOR)) {
                formulas.add(mean.derivative(state.symbol()));
                seen.add(state.name().substring(0, state.name().length() - PRIOR.length()));
            }
        }
        tape = filter.compile(formulas);
        covariance = seen.stream().map(a -> seen.stream().mapToInt(b -> filter.indexOf(filter.find("P_" + a + "_" + b)
                .orElseGet(() -> filter.variable("P_" + b + "_" + a)))).toArray()).toArray(int[][]::new);
        noise = filter.indexOf(r);
        logScale = r.description().contains(" on ln ");
    }

    /** Empty for an observer of another kind. */
    static Optional<Forecast> of(Component observer, String sensor) {
        return noise(observer, sensor).flatMap(r -> observer.update(observer.variable(sensor + "Hat"))
                .map(update -> new Forecast(observer, update, r)));
    }

    private static Optional<Variable> noise(Component observer, String sensor) {
        return observer.find("R_" + sensor + "_observer").or(() -> observer.find("R_" + sensor))
                .filter(Forecast::isNoise);
    }

    /** Whether it is one of a filter's Q, R and times of fast biases. A reactor may have a Q_in of its own. */
    static boolean isNoise(Variable variable) {
        return variable.role() == Role.PARAMETER && (variable.name().matches(".*FastBiasTime(_observer)?")
                && variable.description().startsWith("Time in which ")
                || variable.description().startsWith("Process noise: ")
                || variable.description().startsWith("Variance of the noise on "));
    }

    /** The expected reading, and the variance of a reading around it on the filter's scale. */
    double[] at(double[] values) {
        double[] results = tape.evaluate(values);
        double variance = 0;
        for (int i = 0; i < covariance.length; i++) {
            for (int j = 0; j < covariance.length; j++) {
                variance += results[i + 1] * values[covariance[i][j]] * results[j + 1];
            }
        }
        variance = Math.max(0, variance) / (logScale ? results[0] * results[0] : 1);
        return new double[] {results[0], variance + values[noise]};
    }

    /** A reading less the expected one, on the filter's scale. */
    double error(double reading, double expected) {
        return logScale ? Math.log(reading / expected) : reading - expected;
    }

    /** The end of a band that reaches this far from the expected reading on the filter's scale. */
    double beside(double expected, double error) {
        double reach = Math.abs(error);
        double factor = Math.exp(Math.min(reach, WIDEST_LOG)) * (1 + Math.max(0, reach - WIDEST_LOG));
        return !logScale ? expected + error : error < 0 ? expected / factor : expected * factor;
    }
}
