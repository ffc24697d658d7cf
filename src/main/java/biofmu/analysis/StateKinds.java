package biofmu.analysis;

import biofmu.expr.Tape;
import biofmu.model.Component;
import biofmu.model.Variable;
import biofmu.simulation.Simulation;
import java.util.ArrayList;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Sorts a reactor's states by what their equations do, since a model does not say which of them are alive. */
final class StateKinds {
    private static final int PROBES = 100;

    /** States that no rate reads, such as cumulative gas. They need not come to rest. */
    final List<Variable> accumulators;
    /** All other states. */
    final List<Variable> settling;
    /** Settling states that stay at zero once there, whatever the input. */
    final List<Variable> populations = new ArrayList<>();
    /** Settling states that are declared not negative, or that cannot cross zero. */
    final List<Variable> concentrations = new ArrayList<>();
    /** The values of all variables at the start. */
    final double[] start;

    private final Component reactor;

    /** {@code varied} are the inputs that the analysis moves. */
    StateKinds(Component reactor, List<Variable> varied) {
        this.reactor = reactor;
        List<Variable> states = Reactors.states(reactor);
        List<Variable> read = states.stream().flatMap(state -> reactor.reads(reactor.rate(state)).stream()).toList();
        accumulators = states.stream().filter(state -> !read.contains(state)).toList();
        settling = states.stream().filter(read::contains).toList();
        start = new Simulation(reactor).values();
        Random random = new Random(1);
        List<Variable> probed = Stream.concat(settling.stream(), varied.stream()).toList();
        for (Variable state : settling) {
            Tape rate = reactor.compile(List.of(reactor.rate(state)));
            DoubleSummaryStatistics atZero = IntStream.range(0, PROBES)
                    .mapToObj(k -> scattered(start, k % 2 == 0 ? probed : settling, random))
                    .mapToDouble(point -> rate.evaluate(with(point, state, 0))[0]).filter(Double::isFinite)
                    .summaryStatistics();
            if (state.range().min() >= 0 || atZero.getMin() >= 0 && start[index(state)] >= 0) {
                concentrations.add(state);
                if (atZero.getMin() == 0 && atZero.getMax() == 0) {
                    populations.add(state);
                }
            }
        }
    }

    int index(Variable variable) {
        return reactor.variables().indexOf(variable);
    }

    double[] with(double[] point, Variable variable, double value) {
        double[] changed = point.clone();
        changed[index(variable)] = value;
        return changed;
    }

    /** The point with these variables drawn evenly over the decades from 0.001 to 10 nominals. */
    double[] scattered(double[] point, List<Variable> variables, Random random) {
        double[] drawn = point.clone();
        for (Variable variable : variables) {
            drawn[index(variable)] = variable.nominal() * Math.pow(10, 4 * random.nextDouble() - 3);
        }
        return drawn;
    }
}
