package biofmu.library.controllers;

import static biofmu.expr.Expr.when;
import static org.hipparchus.util.CombinatoricsUtils.binomialCoefficient;

import biofmu.InputException;
import biofmu.analysis.Equilibrium;
import biofmu.analysis.Stability;
import biofmu.analysis.SteadyStates;
import biofmu.expr.Calculus;
import biofmu.expr.Expr;
import biofmu.expr.Graph;
import biofmu.internal.Numbers;
import biofmu.library.reactors.HydrogenReactor;
import biofmu.model.Component;
import biofmu.model.ComponentBuilder;
import biofmu.model.Declaration;
import biofmu.model.Provenance;
import biofmu.model.ReactorCopy;
import biofmu.model.Variable;
import biofmu.model.Variable.Role;
import biofmu.simulation.Simulation;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;

/**
 * Input-output linearization with an outer PI loop (GLC+PI; Fallah Ramezani and Fakhroleslam, eq. 23), derived from
 * a reactor's Lie derivatives. For relative degree r it makes the r-th derivative of the output y equal to
 * v - alpha y - alpha1 y' - ..., where v = kp e + ki z. The states and memories that the law needs become its
 * inputs, and the reactor's other inputs become parameters. The time is its own. A name of the controller's that the
 * reactor uses too, such as alpha, gets the suffix {@code _controller}.
 */
public final class LinearizingController {
    private final Component reactor;
    private final Variable input;
    private final Variable output;
    /** The output and its derivatives by time, up to the first in which the input shows. */
    private final List<Expr> derivatives = new ArrayList<>();

    private LinearizingController(Component given, String inputName, String outputName) {
        reactor = ReactorCopy.withoutSamples(given);
        input = reactor.variable(inputName);
        output = reactor.variable(outputName);
        if (input.role() != Role.INPUT || !output.isOutput()) {
            throw new InputException(reactor + ": linearizing needs an input and an output of a reactor, in that "
                    + "order, unlike " + input + " and " + output);
        }
        Map<Expr, Expr> flow = new HashMap<>(Map.of(Component.TIME, Expr.ONE));
        reactor.variables(Role.STATE).forEach(state -> flow.put(state.symbol(), reactor.rate(state).noEvent()));
        derivatives.add(reactor.value(output).noEvent());
        while (inputGain() == Expr.ZERO && derivatives.size() < flow.size()) {
            derivatives.add(Calculus.tangents(List.of(highest()), flow).get(0));
        }
        if (inputGain() == Expr.ZERO || derivatives.size() == 1 || reactor.reads(inputGain()).contains(input)) {
            throw new InputException(reactor + ": cannot linearize " + output + " by " + input
                    + ", which must reach it through the states, and linearly");
        }
    }

    /** The hydrogen paper's controller, with its printed gains. */
    public static Component create() {
        // S is minimum phase at every set point, so the search for equilibria is spared.
        return new LinearizingController(HydrogenReactor.create(), "D", "S")
                .build("LinearizingController", Optional::empty)
                .with(Map.of("kp", 5.0, "ki", 0.0125, "alpha", 0.0625, "tOn", 50 * 3600.0), Provenance.PRINTED, "")
                .with(Map.of("setPoint", 0.5), Provenance.CALIBRATED, "to the paper's 5545 mL")
                .with(Map.of("Dmax", 1.0), Provenance.CHOSEN, "");
    }

    /**
     * The controller that holds {@code output} at a set point by {@code input}. Its default gains put the loop's
     * poles near 0.1 / samplePeriod, and its limits are the input's range, or 100 nominals where that is open.
     */
    public static Component of(String name, Component reactor, String input, String output) {
        var design = new LinearizingController(reactor, input, output);
        return design.build(name, design::unstableZeroDynamics);
    }

    /** Judged at the reactor's first stable equilibrium, if it has one and is small enough for the search. */
    private Optional<String> unstableZeroDynamics() {
        try {
            var steady = new SteadyStates(reactor, input.name());
            return steady.equilibria().stream().filter(Equilibrium::isStable).findFirst()
                    .filter(at -> !at.isAtSwitch() && !steady.accumulates(output.name()))
                    .flatMap(at -> steady.zeroDynamics(output.name(), at))
                    .filter(zeros -> zeros.stability() == Stability.UNSTABLE)
                    .map(zeros -> "the zero dynamics are unstable at the reactor's equilibrium for " + input + " = "
                            + Numbers.rounded(input.start(), 6) + " (an eigenvalue with the real part "
                            + Numbers.rounded(zeros.eigenvalues().get(0).getReal(), 3) + " 1/" + reactor.timeUnit()
                            + "), so holding " + output + " there drives other states away; hold another output, or "
                            + "check your set point with steady --hold");
        } catch (InputException beyondTheSearch) {
            return Optional.empty();
        }
    }

    private Component build(String name, Supplier<Optional<String>> doubt) {
        var m = Component.builder(name, "Holds " + output + " of " + reactor + " at a set point by " + input
                + ", with input-output linearization and an outer PI loop. Its model: " + reactor.description())
                .experiment(reactor.stopTime(), reactor.stepSize()).generatedFrom(reactor);
        m.doubt(doubt);
        if (Graph.symbols(derivatives).contains(Component.TIME)) {
            m.timeUnit(reactor.timeUnit().toString());
        }
        var start = new Simulation(reactor);
        Expr setPoint = declarePorts(m, start);
        Expr period = m.sampled(reactor.stepSize());
        Expr on = Controls.isOn(Controls.switchOnTime(m, own("tOn")).chosen(0), period);
        String unit = input.unit().toString();
        Expr idle = m.parameter(own("D0"), unit, "Output before tOn").valueOf(input);
        double far = 100 * input.nominal();
        var limits = Controls.Limits.declare(m, this::own, unit,
                Double.isFinite(input.range().min()) ? input.range().min() : -far,
                Double.isFinite(input.range().max()) ? input.range().max() : far);
        Expr u = m.memory(input.name(), unit, input.description()).nominal(input.nominal()).is(limits.clamp(idle));
        Expr z = m.memory(own("z"), output.unit().times(reactor.timeUnit()).toString(), "Integral of the error")
                .hidden().is(Expr.ZERO);

        int degree = derivatives.size() - 1;
        Expr e = setPoint.minus(derivatives.get(0)).named("e");
        Expr kp = gain(m, "kp", "Proportional gain", degree, 1);
        Expr ki = gain(m, "ki", "Integral gain", degree + 1, 0.1);
        Expr wanted = kp.times(e).plus(ki.times(z)).named("v");
        for (int k = 0; k < degree; k++) {
            wanted = wanted.minus(gain(m, k == 0 ? "alpha" : "alpha" + k, "Weight of derivative " + k + " of "
                    + output + " in the linear plant", degree - k, k == 0 ? 0 : binomialCoefficient(degree, k))
                    .times(derivatives.get(k)));
        }
        // Where the input loses its effect the law is singular. The divisor is kept off zero, so u goes to a limit.
        Expr g = inputGain().named("inputGain");
        Expr divisor = when(g.below(0), g.min(-1e-12), g.max(1e-12));
        Expr drift = highest().substitute(Map.of(input.symbol(), Expr.ZERO)).named("drift");
        Expr demand = wanted.minus(drift).over(divisor).named("demand");
        Expr held = Controls.antiWindup(m, own("antiWindup"))
                .and(limits.windsUp(demand, ki.times(e).times(divisor)));
        m.update(u, limits.clamp(when(on, demand, idle)));
        m.update(z, when(on.and(held.not()), z.plus(period.over(reactor.timeUnit().factor()).times(e)), z));
        return m.build();
    }

    /** Declares what the law reads of the reactor, and returns the set point. */
    private Expr declarePorts(ComponentBuilder m, Simulation start) {
        Set<Expr> read = Graph.symbols(derivatives);
        for (Variable state : reactor.variables()) {
            if (!state.isSettable() && read.contains(state.symbol())) {
                Declaration port = m.input(state.name(), state.unit().toString(),
                        "Measured or estimated: " + state.description());
                (state.type() == Variable.Type.REAL ? port.nominal(state.nominal()) : port.like(state))
                        .note("the reactor's start").derived(start.get(state.name()));
            }
        }
        for (Variable other : reactor.variables(Role.INPUT)) {
            if (other != input && read.contains(other.symbol())) {
                m.parameter(other.name(), other.unit().toString(), other.description()).like(other).valueOf(other);
            }
        }
        m.adoptParameters(reactor, derivatives);
        return m.input(own("setPoint"), output.unit().toString(), "Set point of " + output).nominal(output.nominal())
                .chosen(Double.parseDouble(Numbers.rounded(start.get(output.name()), 6)));
    }

    private Expr gain(ComponentBuilder m, String name, String meaning, int order, double factor) {
        double pole = 0.1 * reactor.timeUnit().factor() / reactor.stepSize();
        return m.parameter(own(name), "1/" + reactor.timeUnit() + order, meaning).nonNegative()
                .chosen(Double.parseDouble(Numbers.rounded(factor * Math.pow(pole, order), 3)));
    }

    private String own(String name) {
        return reactor.find(name).isPresent() ? name + "_controller" : name;
    }

    private Expr highest() {
        return derivatives.get(derivatives.size() - 1);
    }

    private Expr inputGain() {
        return highest().derivative(input.symbol());
    }
}
