package biofmu.library.controllers;

import biofmu.expr.Expr;
import biofmu.internal.Numbers;
import biofmu.library.controllers.PredictiveKernel.Move;
import biofmu.library.controllers.PredictiveKernel.Term;
import biofmu.model.Component;
import biofmu.model.ComponentBuilder;
import biofmu.model.Declaration;
import biofmu.model.Range;
import biofmu.model.Variable;
import biofmu.model.Variable.Role;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;

/**
 * Nonlinear predictive control, derived from a reactor's equations. At each sample it chooses the inputs over a
 * horizon, and puts out the first. The reactor's states and its other inputs are its inputs, and the time is its own.
 * A name of the controller's that the reactor uses too, such as Xmax, gets the suffix {@code _controller}.
 */
public final class PredictiveController {
    private static final Expr NO_LIMIT = Expr.constant(Double.MAX_VALUE);
    /** By this factor an output's size may differ from its nominal without a warning. */
    private static final double MISFIT = 1000;
    /** A smaller start value is taken for a 0, which says nothing of the size. */
    private static final double ROUNDING = 1e-14;

    private final PredictiveDesign design;
    private final PredictedReactor plant;
    private final Component reactor;
    private final ComponentBuilder m;
    private final Map<String, Expr> biases = new HashMap<>();

    private PredictiveController(PredictiveDesign design) {
        this.design = design;
        plant = new PredictedReactor(design);
        reactor = plant.reactor;
        m = Component.builder(design.name, (design.tracks ? "Holds " : "Maximizes ") + design.aim + " of " + reactor
                + (design.tracks ? " at a set point" : "") + " by " + String.join(", ", design.moved)
                + (design.kept.isEmpty() ? "" : ", with limits on " + String.join(", ", design.kept.keySet()))
                + ", looking " + design.horizon + " samples ahead. Its model: " + reactor.description())
                .timeUnit(reactor.timeUnit().toString()).experiment(reactor.stopTime(), reactor.stepSize())
                .generatedFrom(reactor);
    }

    /**
     * Begins a controller that moves these inputs of the reactor. Their limits are at first their ranges, or 100
     * nominals where those are open.
     */
    public static PredictiveDesign design(String name, Component reactor, String... inputs) {
        return new PredictiveDesign(name, reactor, List.of(inputs));
    }

    static Component of(PredictiveDesign design) {
        return new PredictiveController(design).build();
    }

    private Component build() {
        declareInputs();
        List<Term> terms = new ArrayList<>(List.of(aim()));
        Expr period = m.sampled(reactor.stepSize());
        Expr tOn = Controls.switchOnTime(m, own("tOn")).chosen(0);
        Expr moveWeight = m.parameter(own("moveWeight"), "1", "Weight of an input's squared change, in nominals")
                .nonNegative().chosen(0.1);
        Expr penalty = m.parameter(own("penalty"), "1", "Weight of the squared excess over a limit, in nominals")
                .nonNegative().chosen(1000);
        Expr most = m.parameter(own("maxIterations"), "", "Most iterations at one sample").integer().range(1, 10_000)
                .chosen(50);
        List<Move> moves = plant.moved.stream().map(this::move).toList();
        design.kept.forEach((name, limits) -> terms.add(kept(reactor.variable(name), limits, penalty)));
        List<Expr> reports = List.of(
                m.memory(own("cost"), "1", "Cost of the plan whose first step is put out").is(Expr.ZERO),
                m.memory(own("converged"), "", "Whether that plan is optimal").bool().is(Expr.ZERO),
                m.memory(own("iterations"), "", "Iterations at the last sample").integer().is(Expr.ZERO));
        var kernel = new PredictiveKernel(plant, design.horizon, plant.states.stream().map(this::modelled).toList(),
                moves, terms, new PredictiveKernel.Settings(tOn, period, moveWeight, most), reports);
        m.adoptParameters(reactor, kernel.equations());
        m.kernel(kernel);
        Optional<String> doubt = Stream.concat(doubt(plant.remoteJumps).stream(),
                plant.judged.stream().distinct().flatMap(each -> misfit(each).stream()))
                .reduce((first, second) -> first + ". Also, " + second);
        m.doubt(() -> doubt);
        return m.build();
    }

    private static Optional<String> doubt(List<String> jumps) {
        return jumps.stream().findFirst().map(first -> "away from the reactor's defaults, the equations jump at "
                + first + (jumps.size() == 1 ? "" : " and " + (jumps.size() - 1) + " more") + ". The search does not "
                + "see a jump, so a plan that meets one may not be the best; write that with min, max or tanh");
    }

    /** An output's nominal is 1 unless one is declared. The problem is then solved well, but is not the one meant. */
    private Optional<String> misfit(Variable variable) {
        if (variable.role() != Role.CALCULATED || variable.nominal() != 1) {
            return Optional.empty();
        }
        PredictiveDesign.Limits limits = design.kept.getOrDefault(variable.name(), new PredictiveDesign.Limits(0, 0));
        double size = DoubleStream.of(plant.start.get(variable.name()), limits.min(), limits.max())
                .filter(Double::isFinite).map(Math::abs).max().orElse(0);
        boolean negligible = size > ROUNDING && size < 1 / MISFIT;
        boolean overwhelming = size > MISFIT && !design.kept.isEmpty() && variable.name().equals(design.aim);
        return Optional.of(variable + " is about " + Numbers.rounded(size, 2) + ", but its nominal is 1, so "
                + (negligible ? "it hardly counts in the cost" : "it may outweigh the limits")
                + "; declare its typical size with nominal(...)").filter(text -> negligible || overwhelming);
    }

    /** Those that the cost does not read are there too, so that all of a filter's estimates can be wired. */
    private void declareInputs() {
        for (Variable each : reactor.variables(Role.STATE)) {
            // It has no range, since noise may take a reading out of the state's.
            startAs(each, port(each.name(), each.unit().toString(), "Measured or estimated: " + each.description(),
                    plant.reads(each)).nominal(each.nominal()));
        }
        reactor.variables(Role.INPUT).stream().filter(each -> !plant.moved.contains(each)).forEach(each ->
                port(each.name(), each.unit().toString(), each.description(), plant.reads(each)).like(each)
                        .valueOf(each));
        for (String name : design.biases) {
            Variable variable = reactor.variable(name);
            boolean log = design.logScales.contains(name);
            biases.put(name, port(own(name + "Bias"), log ? "1" : variable.unit().toString(),
                    "Lasting excess of " + (log ? "ln " : "") + name + " over the model's",
                    plant.judged.contains(variable) || plant.states.contains(variable))
                    .nominal(log ? 1 : variable.nominal()).chosen(0));
        }
    }

    private Declaration port(String name, String unit, String meaning, boolean read) {
        return m.input(name, unit, meaning + (read ? "" : "; not needed"));
    }

    private void startAs(Variable variable, Declaration port) {
        Expr initial = reactor.initial(variable);
        if (initial == Expr.symbol(variable + "_start")) {
            port.valueOf(reactor.variable(initial.name()));
        } else {
            port.note("the reactor's start").derived(atStart(variable, 10));
        }
    }

    private double atStart(Variable variable, int digits) {
        return Double.parseDouble(Numbers.rounded(plant.start.get(variable.name()), digits));
    }

    /** What the plant is expected to show. */
    private Expr expected(Variable variable) {
        Expr value = plant.value(variable);
        Expr bias = biases.getOrDefault(variable.name(), Expr.ZERO);
        return design.logScales.contains(variable.name()) ? value.times(bias.exp()) : value.plus(bias);
    }

    /** The model's state, where the input of its name is what the plant shows. */
    private Expr modelled(Variable state) {
        Expr bias = biases.getOrDefault(state.name(), Expr.ZERO);
        return design.logScales.contains(state.name()) ? state.symbol().over(bias.exp()) : state.symbol().minus(bias);
    }

    private Term aim() {
        Variable aim = plant.judged.get(0);
        Expr value = expected(aim).over(aim.nominal());
        if (!design.tracks) {
            return new Term(value, NO_LIMIT.negate(), NO_LIMIT, Expr.ZERO, Expr.ONE);
        }
        Expr setPoint = m.input(own("setPoint"), aim.unit().toString(), "Set point of " + aim).nominal(aim.nominal())
                .chosen(atStart(aim, 6)).over(aim.nominal());
        return new Term(value, setPoint, setPoint, Expr.ONE, Expr.ZERO);
    }

    private Move move(Variable input) {
        String unit = input.unit().toString();
        Expr idle = m.parameter(own(input + "0"), unit, input + " before tOn, and before the first move")
                .nominal(input.nominal()).valueOf(input);
        Range range = input.range();
        double far = Math.max(100 * input.nominal(), 2 * Math.abs(input.start()));
        // The open end of a range is usually a pole of the equations.
        double least = range.open() ? range.min() + 1e-3 * (input.start() - range.min()) : range.min();
        Expr min = limit(input, "min").like(input).chosen(Double.isFinite(least) ? least : -far);
        Expr max = limit(input, "max").like(input).chosen(Double.isFinite(range.max()) ? range.max() : far);
        m.require(min.atMost(max), min + " must not exceed " + max);
        return new Move(m.memory(input.name(), unit, input.description()).like(input).is(idle.clamp(min, max)),
                input.nominal(), idle, min, max);
    }

    private Term kept(Variable variable, PredictiveDesign.Limits limits, Expr penalty) {
        Expr min = Double.isFinite(limits.min()) ? limit(variable, "min").chosen(limits.min()) : null;
        Expr max = Double.isFinite(limits.max()) ? limit(variable, "max").chosen(limits.max()) : null;
        if (min != null && max != null) {
            m.require(min.atMost(max), min + " must not exceed " + max);
        }
        double nominal = variable.nominal();
        return new Term(expected(variable).over(nominal), min == null ? NO_LIMIT.negate() : min.over(nominal),
                max == null ? NO_LIMIT : max.over(nominal), penalty, Expr.ZERO);
    }

    private Declaration limit(Variable variable, String end) {
        return m.parameter(own(variable + end), variable.unit().toString(),
                ("min".equals(end) ? "Lower" : "Upper") + " limit of " + variable).nominal(variable.nominal());
    }

    private String own(String name) {
        return reactor.find(name).isPresent() ? own(name + "_controller") : name;
    }
}
