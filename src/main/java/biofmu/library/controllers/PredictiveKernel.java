package biofmu.library.controllers;

import biofmu.InputException;
import biofmu.expr.Expr;
import biofmu.expr.Graph;
import biofmu.expr.Hoisting;
import biofmu.expr.SparseJacobian;
import biofmu.model.Component;
import biofmu.model.Kernel;
import biofmu.model.SolverHints;
import biofmu.model.Switch;
import biofmu.model.Switching;
import biofmu.model.Variable;
import biofmu.numerics.SparsePattern;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Stream;

/**
 * The problem that a predictive controller solves at each sample, as its kernel in C gets it. {@link PredictiveSampler}
 * solves the same on the JVM.
 */
final class PredictiveKernel implements Kernel {
    /** The most doubles in the matrices of all periods, which is 256 MiB. */
    private static final long MOST_WORDS = 1 << 25;

    /** An input that is chosen: its memory, which holds the last output; its value before tOn; and its limits. */
    record Move(Expr output, double nominal, Expr idle, Expr min, Expr max) {
    }

    /** At the end of each period, this costs weight * (how far the value is outside its limits)^2 - reward * value. */
    record Term(Expr value, Expr min, Expr max, Expr weight, Expr reward) {
    }

    /** The times are in seconds. The controller acts from the sample nearest to tOn. */
    record Settings(Expr tOn, Expr period, Expr moveWeight, Expr maxIterations) {
    }

    final PredictedReactor plant;
    final int horizon;
    final List<Expr> starts;
    final List<Move> moves;
    final List<Term> terms;
    final Settings settings;
    /** The memories of the cost, of whether the search converged, and of its iterations. */
    final List<Expr> reports;

    private final Map<String, List<Expr>> variables = new TreeMap<>();
    private final Map<String, List<Expr>> formulas = new TreeMap<>();
    private final Map<String, List<Expr>> functions = new TreeMap<>();
    private final SparseJacobian jacobian;
    private final List<Expr> point;

    PredictiveKernel(PredictedReactor plant, int horizon, List<Expr> starts, List<Move> moves, List<Term> terms,
            Settings settings, List<Expr> reports) {
        this.plant = plant;
        this.horizon = horizon;
        this.starts = starts;
        this.moves = moves;
        this.terms = terms;
        this.settings = settings;
        this.reports = reports;
        List<Expr> x = plant.states.stream().map(Variable::symbol).toList();
        List<Expr> u = moves.stream().map(Move::output).toList();
        long size = x.size() + u.size();
        if (4L * horizon * size * size > MOST_WORDS) {
            throw new InputException(plant.reactor + ": a horizon of " + horizon + " over " + x.size() + " states "
                    + "would take more than 256 MiB; shorten it, or take a smaller model");
        }
        point = Stream.of(x, u, List.of(Component.TIME, Switching.AHEAD, Switching.UNTIL)).flatMap(List::stream)
                .toList();
        List<Expr> rates = Hoisting.outOfRoots(plant.rates());
        jacobian = SparseJacobian.of(rates, x);
        describeRates(rates, u);
        List<Expr> values = Hoisting.outOfRoots(terms.stream().map(Term::value).toList());
        functions.put("judged", values);
        functions.put("judged_slopes", dense(values, point.subList(0, (int) size)));
        functions.put("quiet", List.of(plant.quiet));

        formulas.put("settings", List.of(settings.tOn(), settings.period(), settings.moveWeight(),
                settings.maxIterations(), number(SolverHints.longestStep(plant.reactor))));
        formulas.put("starts", starts);
        formulas.put("state_traits", plant.states.stream().flatMap(state -> Stream.of(number(state.nominal()),
                number(state.range().min()), number(state.range().max()),
                number(SolverHints.errorFloor(plant.reactor, state)))).toList());
        formulas.put("move_traits", moves.stream()
                .flatMap(move -> Stream.of(number(move.nominal()), move.min(), move.max(), move.idle())).toList());
        formulas.put("judged_traits", terms.stream()
                .flatMap(term -> Stream.of(term.min(), term.max(), term.weight(), term.reward())).toList());
        variables.put("predicted", x);
        variables.put("read", Graph.symbols(equations()).stream()
                .filter(symbol -> x.contains(symbol) || !point.contains(symbol))
                .sorted(Comparator.comparing(Expr::name)).toList());
        variables.put("moves", u);
        variables.put("reports", reports);
    }

    /** The Jacobian by the states has the places of its sparse factors, and one more that is 0. */
    private void describeRates(List<Expr> rates, List<Expr> u) {
        var pattern = new SparsePattern(jacobian.columns());
        Expr[] entries = new Expr[pattern.columns.length + 1];
        Arrays.fill(entries, Expr.ZERO);
        for (int i = 0; i < rates.size(); i++) {
            for (Map.Entry<Integer, Expr> entry : jacobian.rows().get(i).entrySet()) {
                entries[pattern.place(i, entry.getKey())] = entry.getValue();
            }
        }
        functions.put("rates", rates);
        functions.put("slopes", Stream.concat(Stream.of(entries), dense(rates, u).stream()).toList());
    }

    private static List<Expr> dense(List<Expr> values, List<Expr> symbols) {
        List<Expr> entries = new ArrayList<>();
        for (Map<Integer, Expr> row : SparseJacobian.of(values, symbols).rows()) {
            for (int j = 0; j < symbols.size(); j++) {
                entries.add(row.getOrDefault(j, Expr.ZERO));
            }
        }
        return entries;
    }

    private static Expr number(double value) {
        return Expr.constant(Math.max(-Double.MAX_VALUE, Math.min(value, Double.MAX_VALUE)));
    }

    List<Expr> equations() {
        return Stream.concat(formulas.values().stream(), functions.values().stream()).flatMap(List::stream).toList();
    }

    @Override
    public Map<String, List<Expr>> variables() {
        return Collections.unmodifiableMap(variables);
    }

    @Override
    public Map<String, List<Expr>> formulas() {
        return Collections.unmodifiableMap(formulas);
    }

    @Override
    public Functions functions() {
        return new Functions(point, Collections.unmodifiableMap(functions));
    }

    @Override
    public Map<String, Integer> sizes() {
        return Map.of("periods", horizon, "timed_switches",
                (int) plant.reactor.switching().switches().stream().filter(Switch::timed).count());
    }

    @Override
    public Optional<SparseJacobian> jacobian() {
        return Optional.of(jacobian);
    }

    /** None: without a number, the last output holds. */
    @Override
    public List<Expr> signals() {
        return List.of();
    }

    @Override
    public List<Expr> results() {
        return Stream.concat(variables.get("moves").stream(), reports.stream()).toList();
    }

    @Override
    public List<Expr> engineReports() {
        return List.of(reports.get(2));
    }

    /** The size of Memory in biofmu_predictive_work.h: three flags, and a Lesson for each period. */
    @Override
    public int memorySize(Component component) {
        int width = starts.size() + moves.size();
        return 3 + horizon * (width * (1 + moves.size() + width) + 2 * moves.size() + terms.size() + 1);
    }

    @Override
    public String header() {
        return "biofmu_predictive.h";
    }

    @Override
    public String describe() {
        return variables.get("moves") + " := the first of the " + horizon + " steps within their limits that have the "
                + "least cost, by a prediction of " + variables.get("predicted");
    }

    @Override
    public Sampler start(Component component, double[] values, Run run) {
        return new PredictiveSampler(component, this, values, run);
    }
}
