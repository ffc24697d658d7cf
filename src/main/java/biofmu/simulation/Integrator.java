package biofmu.simulation;

import biofmu.model.Component;
import biofmu.model.SolverHints;
import biofmu.numerics.SwitchingSolver;
import biofmu.numerics.SwitchingSolver.Outcome;
import java.util.Optional;

/** Moves a component's states on, all other variables held, and stops where a switch changes. */
final class Integrator {
    private static final int MAX_EVALUATIONS = 5_000_000;
    /** What each stop adds to that: locating it, and starting afresh. */
    private static final int EVALUATIONS_PER_STOP = 200;

    final StateEquations equations;
    final EndlessSwitching endless;
    /** The most evaluations of the rates that a run may take. */
    long limit = Long.MAX_VALUE;
    /** How far the last call came, in the unit of time of the rates, and whether a crossing ended it. */
    double done;
    boolean crossed;
    private final SwitchArguments arguments;
    private final TimeEvents timeEvents;
    private final SwitchingSolver solver;
    private final double[] y;
    /** Whether the solver stands where its last call ended well. */
    private boolean running;
    private long allowance;

    Integrator(Component component, double tolerance, StateEquations equations) {
        this.equations = equations;
        arguments = new SwitchArguments(component, equations);
        timeEvents = new TimeEvents(component);
        endless = new EndlessSwitching(component, arguments, equations);
        solver = new SwitchingSolver(equations, arguments, tolerance, SolverHints.longestStep(component));
        y = new double[equations.size()];
    }

    void reset() {
        equations.reset();
        arguments.reset();
        timeEvents.reset();
        endless.reset();
        solver.reset();
        running = false;
    }

    /** The time has been put back. */
    void resume() {
        endless.reset();
        running = false;
    }

    boolean isStiff() {
        return solver.isStiff();
    }

    /** Renews the work allowed, which the calls up to the next sample or communication point share. */
    void allowWork() {
        allowance = equations.evaluations + MAX_EVALUATIONS;
    }

    /** Updates the states in {@code values}, or leaves them and returns the cause of the failure. */
    Optional<String> advance(double[] values, double span) {
        done = span;
        crossed = false;
        if (y.length == 0 || span <= 0) {
            return Optional.empty();
        }
        boolean jumped = equations.load(values, y) || !running;
        if (arguments.count() > 0) {
            arguments.load(values);
        }
        equations.notFinite = -1;
        equations.allowed = Math.min(limit, allowance);
        allowance += EVALUATIONS_PER_STOP;
        Outcome outcome = solver.advance(y, timeEvents.clearSpan(values, span), jumped);
        running = outcome == Outcome.DONE;
        crossed = outcome == Outcome.CROSSED;
        if (!running && !crossed) {
            solver.reset();
            return Optional.of(cause(outcome));
        }
        done = solver.done();
        equations.store(y, values);
        return Optional.empty();
    }

    /** Counts work that was done elsewhere, and returns the cause of the failure if it passes the limit. */
    Optional<String> spend(long evaluations) {
        equations.evaluations += evaluations;
        return equations.evaluations < limit ? Optional.empty() : Optional.of(overLimit());
    }

    private String overLimit() {
        return "the solver gave up at this run's limit of " + limit + " evaluations of the rates";
    }

    private String cause(Outcome outcome) {
        if (equations.notFinite >= 0) {
            return "the rate of " + equations.describe(equations.notFinite) + " is not finite";
        }
        if (outcome == Outcome.EXHAUSTED && equations.evaluations >= limit) {
            return overLimit();
        }
        return "the solver gave up, because " + equations.describe(fastest()) + (outcome == Outcome.STALLED
                ? " runs away or its rate has a pole"
                : " changes too fast for a step this long, or its rate switches back and forth without end");
    }

    private int fastest() {
        double[] rates = new double[y.length];
        double[] weights = new double[y.length];
        equations.rates(y, rates);
        equations.weights(y, y, weights);
        int fastest = 0;
        for (int i = 1; i < equations.size(); i++) {
            fastest = Math.abs(rates[i]) * weights[i] > Math.abs(rates[fastest]) * weights[fastest] ? i : fastest;
        }
        return fastest;
    }
}
