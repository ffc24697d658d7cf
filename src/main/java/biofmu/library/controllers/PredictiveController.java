package biofmu.library.controllers;

import biofmu.expr.Expr;
import biofmu.internal.Numbers;
import biofmu.library.controllers.PredictiveKernel.Move;
import biofmu.library.controllers.PredictiveKernel.Term;
import biofmu.model.Component;
import biofmu.model.ComponentBuilder;
import biofmu.model.Declaration;
import biofmu.model.Variable;
import biofmu.model.Variable.Role;
import biofmu.simulation.Simulation;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Nonlinear predictive control, derived from a reactor's equations. At each sample it chooses the inputs over a
 * horizon, and puts out the first. The reactor's states and its other inputs are its inputs, and the time is its own.
 * A name of the controller's that the reactor uses too, such as Xmax, gets the suffix {@code _controller}.
 */
public final class PredictiveController {
    private static final Expr NO_LIMIT = Expr.constant(Double.MAX_VALUE);

    private final PredictiveDesign design;
    private final PredictedReactor plant;
    private final Component reactor;
    private final Simulation start;
    private final ComponentBuilder m;
    private final Map<String, Expr> biases = new HashMap<>();

    private PredictiveController(PredictiveDesign design) {
        this.design = design;
        plant = new PredictedReactor(design);
        reactor = plant.reactor;
        start = new Simulation(reactor);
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
        return m.build();
    }

    private void declareInputs() {
        for (Variable each : reactor.variables()) {
            if (each.role() == Role.STATE || each.role() == Role.MEMORY && plant.reads(each)) {
                Declaration port = m.input(each.name(), each.unit().toString(),
                        "Measured or estimated: " + each.description());
                (each.type() == Variable.Type.REAL ? port.nominal(each.nominal()) : port.like(each))
                        .note("the reactor's start").derived(start.get(each.name()));
            }
        }
        reactor.variables(Role.INPUT).stream().filter(each -> !plant.moved.contains(each)).forEach(m::adopt);
        for (String name : design.biases) {
            Variable variable = reactor.variable(name);
            boolean log = design.logScales.contains(name);
            biases.put(name, m.input(own(name + "Bias"), log ? "1" : variable.unit().toString(),
                    "Lasting excess of " + (log ? "ln " : "") + name + " over the model's")
                    .nominal(log ? 1 : variable.nominal()).chosen(0));
        }
    }

    /** What the plant is expected to show. */
    private Expr expected(Variable variable) {
        Expr value = reactor.value(variable).noEvent();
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
                .chosen(Double.parseDouble(Numbers.rounded(start.get(aim.name()), 6))).over(aim.nominal());
        return new Term(value, setPoint, setPoint, Expr.ONE, Expr.ZERO);
    }

    private Move move(Variable input) {
        String unit = input.unit().toString();
        Expr idle = m.parameter(own(input + "0"), unit, input + " before tOn, and before the first move")
                .nominal(input.nominal()).valueOf(input);
        double far = 100 * input.nominal();
        Expr min = limit(input, "min").range(input.range().min(), input.range().max())
                .chosen(Double.isFinite(input.range().min()) ? input.range().min() : -far);
        Expr max = limit(input, "max").range(input.range().min(), input.range().max())
                .chosen(Double.isFinite(input.range().max()) ? input.range().max() : far);
        m.require(min.atMost(max), min + " must not exceed " + max);
        return new Move(m.memory(input.name(), unit, input.description()).nominal(input.nominal())
                .is(idle.clamp(min, max)), input.nominal(), idle, min, max);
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
        return reactor.find(name).isPresent() ? name + "_controller" : name;
    }
}
