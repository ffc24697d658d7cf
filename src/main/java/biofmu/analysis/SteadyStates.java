package biofmu.analysis;

import biofmu.InputException;
import biofmu.expr.Expr;
import biofmu.internal.Internal;
import biofmu.internal.Numbers;
import biofmu.model.Component;
import biofmu.model.Unit;
import biofmu.model.Variable;
import biofmu.simulation.Simulation;
import biofmu.simulation.SimulationException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.function.DoubleConsumer;
import java.util.stream.DoubleStream;

/**
 * The equilibria of a reactor, and how they move with one input. The search starts from many points and always the
 * same ones; it is not a proof that no other equilibrium exists. Not thread-safe.
 */
public final class SteadyStates {
    private static final int GUESSES = 100;
    private static final int DOUBLINGS = 12;
    private static final double GONE = 1e-12;

    final Component reactor;
    final StateKinds kinds;
    final EquilibriumSearch search;
    private final List<Variable> varied;
    private List<Equilibrium> plantEquilibria;

    /** The input is the first dilution rate, else the first flow, else the first input. */
    public SteadyStates(Component reactor) {
        this(reactor, reactor.variables(Variable.Role.INPUT).stream().filter(SteadyStates::isReal)
                .sorted(Comparator.comparingInt(input -> isRate(input) ? 0 : isFlow(input) ? 1 : 2))
                .limit(1).toList());
    }

    /** The input may also be a parameter. */
    public SteadyStates(Component reactor, String input) {
        this(reactor, List.of(Reactors.among(reactor, "real input or parameter", input,
                reactor.variables().stream().filter(each -> each.isSettable() && isReal(each)).toList())));
    }

    private SteadyStates(Component reactor, List<Variable> varied) {
        this.reactor = reactor;
        this.varied = varied;
        Reactors.requireAutonomous(reactor);
        kinds = new StateKinds(reactor, varied);
        search = new EquilibriumSearch(reactor, kinds, List.of(), List.of());
    }

    private static boolean isReal(Variable variable) {
        return variable.type() == Variable.Type.REAL;
    }

    /** A stirrer's rpm, a sparger's vvm and a kLa have the same dimension, but dilute nothing. */
    private static boolean isRate(Variable variable) {
        return variable.role() == Variable.Role.INPUT && variable.unit().bases().equals(Unit.parse("1/s").bases())
                && !variable.unit().toString().matches("(?i)rpm|vv[mhd]|.?Hz")
                && !variable.name().matches("(?i)k_?la.*");
    }

    private static boolean isFlow(Variable variable) {
        return variable.unit().bases().equals(Unit.parse("m3/s").bases());
    }

    /** Whether the reactor is so large that the search is a bounded one, which may miss unstable equilibria. */
    public boolean isPlant() {
        return kinds.isPlant();
    }

    /** Empty for a reactor without inputs. */
    public Optional<Variable> input() {
        return varied.stream().findFirst();
    }

    /** Whether the input is taken as a dilution rate, because its unit is one over time. */
    public boolean inputIsDilution() {
        return input().filter(SteadyStates::isRate).isPresent();
    }

    /** The states that can wash out: once zero, they stay zero. */
    public List<String> populations() {
        return Reactors.names(kinds.populations);
    }

    /**
     * The populations that are lost. In a plant also what is there at the start and gone here, since organisms that
     * pass between tanks are no population.
     */
    @Internal
    public List<String> washedOut(Equilibrium at) {
        boolean flushed = isPlant() && at.stability() != Stability.MARGINAL;
        return Reactors.names(kinds.concentrations.stream().filter(each -> kinds.populations.contains(each)
                ? !at.populations().contains(each.name())
                : flushed && kinds.start[kinds.index(each)] > 0
                        && at.point[kinds.index(each)] < GONE * kinds.start[kinds.index(each)]).toList());
    }

    /** Whether the output is, or grows with, a state that no rate reads, such as cumulative gas. */
    public boolean accumulates(String output) {
        return !Collections.disjoint(reactor.reads(reactor.value(Reactors.output(reactor, output))),
                kinds.accumulators);
    }

    /** The isolated equilibria at the reactor's inputs: stable ones first, then those with most populations. */
    public List<Equilibrium> equilibria() {
        if (!isPlant()) {
            return search.find(kinds.start, List.of(), GUESSES);
        }
        if (plantEquilibria == null) {
            // An upset leads to states, such as a soured digester, that no scattered guess comes near.
            List<Equilibrium> upset = varied.stream().flatMap(input -> DoubleStream.of(0.25, 4, 16)
                    .map(factor -> factor * input.start()).filter(input.range()::contains).boxed()
                    .flatMap(value -> at(value, List.of(), 1).stream())).toList();
            plantEquilibria = search.find(kinds.start, upset, kinds.isLargePlant() ? 3 : GUESSES / 4);
        }
        return new ArrayList<>(plantEquilibria);
    }

    /** Whether a run that starts up to 1 % beside a stable equilibrium comes back to a tenth of that distance. */
    public boolean attracts(Equilibrium at) {
        Random random = new Random(1);
        Simulation run = new Simulation(reactor);
        kinds.settling.forEach(state -> run.set(state + "_start",
                at.point[kinds.index(state)] * (1 + 0.01 * random.nextDouble())));
        varied.forEach(input -> run.set(input.name(), at.value(input.name())));
        try {
            run.advanceTo(at.isStable() ? -8 / at.eigenvalues().get(0).getReal() * reactor.timeUnit().factor() : 0);
        } catch (SimulationException runsAway) {
            return false;
        }
        return at.isStable() && search.isSame(run.values(), at.point, 1e-3);
    }

    /** Where a run from the start values comes to rest, if it does. A batch has no other equilibrium to show. */
    public Optional<Equilibrium> restingPoint() {
        Simulation run = new Simulation(reactor);
        try {
            for (int k = 0; k <= DOUBLINGS; k++) {
                double[] before = run.values();
                run.advanceTo(Math.scalb(reactor.stopTime(), k));
                double[] point = run.values();
                if (search.isSame(point, before, 1e-7)) {
                    kinds.concentrations.stream().filter(each -> (each.range().min() >= 0 ? point[kinds.index(each)]
                                    : Math.abs(point[kinds.index(each)])) < 1e-9 * each.nominal())
                            .forEach(each -> point[kinds.index(each)] = 0);
                    return search.describe(point);
                }
            }
            return Optional.empty();
        } catch (SimulationException runsAway) {
            return Optional.empty();
        }
    }

    /** The equilibria at which the output has this value, each with the input that it takes. */
    public List<Equilibrium> holding(String output, double value) {
        Variable input = requireInput();
        if (!Double.isFinite(value)) {
            throw new InputException("cannot hold " + output + " at " + Numbers.exact(value));
        }
        Expr miss = shown(output).minus(value / Reactors.output(reactor, output).nominal());
        return new EquilibriumSearch(reactor, kinds, List.of(miss), varied)
                .find(kinds.start, isPlant() ? map(defaultFrom(), defaultTo(), done -> { }).nearest(output, value)
                        : List.of(), isPlant() ? 0 : 2 * GUESSES)
                .stream().filter(each -> input.range().contains(each.value(input.name()))).toList();
    }

    /** {@code progress} is told the share that is done. */
    public StaticMap map(double from, double to, DoubleConsumer progress) {
        return new StaticMap(this, from, to, progress);
    }

    /** From 0, or over the input's declared range. */
    public double defaultFrom() {
        Variable input = requireInput();
        return Double.isFinite(input.range().min()) ? input.range().min() : Math.min(0, 2 * input.start());
    }

    /** For a dilution rate, or a plant's flow, past the washout; else the declared maximum, or twice the usual. */
    public double defaultTo() {
        Variable input = requireInput();
        if (isPlant() && (isRate(input) || isFlow(input)) && input.start() > 0) {
            return Math.min(input.range().max(), pastCollapse(input.start()));
        }
        double lastLiving = 0;
        List<Equilibrium> found = List.of();
        double rate = 0.01 / reactor.stopTime() / input.unit().factor();
        for (int k = 0; k < 80 && inputIsDilution() && (lastLiving == 0 || rate < 3 * lastLiving); k++, rate *= 1.2) {
            found = at(rate, found, isPlant() ? 1 : 8);
            lastLiving = found.stream().anyMatch(each -> !each.populations().isEmpty()) ? rate : lastLiving;
        }
        if (lastLiving > 0 && rate >= 3 * lastLiving) {
            return Math.min(input.range().max(), Double.parseDouble(Numbers.rounded(1.3 * lastLiving, 2)));
        }
        return Double.isFinite(input.range().max()) ? input.range().max()
                : Math.max(0, defaultFrom()) + 2 * Math.max(Math.abs(input.start()), input.nominal());
    }

    /** A plant's feed brings organisms, so they never wash out wholly: the sign is a state that falls to a tenth. */
    private double pastCollapse(double usual) {
        double[] before = search.settled(kinds.start, kinds.start);
        double[] point = before;
        for (double flow = 1.25 * usual; flow < 20 * usual; flow *= 1.25) {
            double[] after = search.settled(kinds.with(kinds.start, requireInput(), flow), point);
            if (kinds.concentrations.stream().anyMatch(each -> before[kinds.index(each)] > 1e-3 * each.nominal()
                    && after[kinds.index(each)] < 0.1 * before[kinds.index(each)])) {
                return Double.parseDouble(Numbers.rounded(Math.max(1.3 * flow, 2 * usual), 2));
            }
            point = after;
        }
        return 2 * usual;
    }

    /** From the input to the output at an equilibrium; empty if the input does not move the output there. */
    public Optional<ZeroDynamics> zeroDynamics(String output, Equilibrium at) {
        return ZeroDynamics.of(reactor, kinds.settling, requireInput(), shown(output), search.lifted(at.point));
    }

    List<Equilibrium> at(double input, List<Equilibrium> neighbours, int guesses) {
        return search.find(kinds.with(kinds.start, requireInput(), input), neighbours, guesses);
    }

    Variable requireInput() {
        return input().orElseThrow(() -> new InputException(reactor + " has no input; name a parameter to vary"));
    }

    /** In nominals. */
    private Expr shown(String name) {
        Variable output = Reactors.output(reactor, name);
        return EquilibriumSearch.shown(reactor, kinds, output).over(output.nominal());
    }
}
