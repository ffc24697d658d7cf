package biofmu.export.c;

import biofmu.export.c.FmuLayout.Entry;
import biofmu.expr.Calculus;
import biofmu.expr.Expr;
import biofmu.expr.Graph;
import biofmu.expr.Hoisting;
import biofmu.expr.ImplicitEquation;
import biofmu.expr.Op;
import biofmu.expr.SparseJacobian;
import biofmu.model.Component;
import biofmu.model.Kernel;
import biofmu.model.SolverHints;
import biofmu.model.Variable;
import biofmu.model.Variable.Role;
import biofmu.numerics.SparsePattern;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** What the solver needs of a model, as C: the rates, their sparse Jacobian, and the tables that go with them. */
final class CDynamics {
    private final Component component;
    private final List<Entry> states;
    private final List<Expr> rates;
    private final SparseJacobian jacobian;
    /** The one that the sparse factors are laid out for: that of the states, or else the kernel's. */
    private final SparseJacobian factored;
    private final SparsePattern pattern;
    /** The largest parts that read parameters only, which are worked out when one of those changes. */
    private final List<Expr> terms;
    private final Map<Expr, String> termPlaces = new HashMap<>();
    private final List<Expr> roots;
    /** The rates' derivatives by the time; empty if none reads it. */
    private final List<Expr> drifts;
    private final CSymbols symbols;

    CDynamics(FmuLayout layout, CSymbols symbols) {
        this.symbols = symbols;
        component = layout.component();
        states = layout.entries(entry -> entry.is(Role.STATE));
        rates = Hoisting.outOfRoots(states.stream().map(state -> component.rate(state.variable()))
                .map(component.switching()::held).toList());
        drifts = Graph.symbols(rates).contains(Component.TIME)
                ? Calculus.tangents(rates, Map.of(Component.TIME, Expr.ONE)) : List.of();
        jacobian = SparseJacobian.of(rates, states.stream().map(state -> state.variable().symbol()).toList());
        factored = component.kernel().filter(kernel -> states.isEmpty()).flatMap(Kernel::jacobian).orElse(jacobian);
        pattern = new SparsePattern(factored.columns());
        List<Expr> all = Stream.of(rates, jacobian.entries(), drifts).flatMap(List::stream).toList();
        Set<Expr> parameters = component.variables(Role.PARAMETER).stream().map(Variable::symbol)
                .collect(Collectors.toSet());
        terms = Hoisting.steadyParts(all, parameters::contains);
        IntStream.range(0, terms.size()).forEach(i -> termPlaces.put(terms.get(i), "v[" + termName(i) + "]"));
        roots = Graph.nodes(all).stream().filter(node -> node.op() == Op.ROOT).toList();
    }

    String sizes() {
        return "#define N_TERMS " + terms.size() + "\n#define N_ROOTS " + roots.size() + "\n#define N_ROWS "
                + pattern.order.length + "\n#define N_ENTRIES "
                + pattern.columns.length + " /* of the Jacobian, with the fill of its factors */\n"
                + "#define RATES_READ_TIME " + (drifts.isEmpty() ? 0 : 1) + "\n";
    }

    String tables() {
        if (states.isEmpty()) {
            return pattern.order.length == 0 ? "" : patternTables();
        }
        return IntStream.range(0, terms.size()).mapToObj(i -> "enum { " + termName(i) + " = N_VALUES + " + i + " };\n")
                .collect(Collectors.joining("", terms.isEmpty() ? "" : "\n/* Places of the terms. */\n", "\n"))
                + perState("int STATE_REFERENCES", state -> String.valueOf(state.reference()))
                + perState("double NOMINALS", state -> CText.number(state.variable().nominal()))
                + "\n/* The sizes below which errors count as absolute, and the longest solver step. */\n"
                + "static const double EXTINCT = " + CText.number(SolverHints.EXTINCT) + ";\n"
                + perState("double ERROR_FLOORS",
                        state -> CText.number(SolverHints.errorFloor(component, state.variable())))
                + "static const double LONGEST_STEP = " + CText.number(SolverHints.longestStep(component)) + ";\n"
                + "\n/* 0 for a state whose rate is never positive. */\n"
                + perState("int CAN_GROW", state -> SolverHints.canGrow(component, state.variable()) ? "1" : "0")
                + "\n/* 1 for a culture that the feed can bring in. */\n"
                + perState("int IS_FED", state -> SolverHints.isFedCulture(component, state.variable()) ? "1" : "0")
                + patternTables();
    }

    private String patternTables() {
        return "\n/* The Jacobian: the order of elimination, the rows, and each entry's column and transpose. */\n"
                + numbers("ORDER[N_ROWS]", pattern.order)
                + CText.table("Row ROWS[N_ROWS]", Arrays.stream(pattern.steps).mapToObj(step -> "{"
                        + pattern.starts[step] + ", " + pattern.pivots[step] + ", " + pattern.starts[step + 1] + "}"))
                + numbers("COLUMNS[N_ENTRIES]", pattern.columns) + numbers("MIRRORS[N_ENTRIES]", mirrors());
    }

    String functions(List<ImplicitEquation> equations) {
        if (states.isEmpty()) {
            return "";
        }
        var termBody = new CFunction(symbols::stored, equations);
        terms.forEach(term -> termBody.assign(termPlaces.get(term), term, ""));
        var rateBody = new CFunction(symbols::moving, equations).given(termPlaces).following(roots);
        var entryBody = new CFunction(symbols::moving, equations).given(termPlaces).following(roots);
        for (int i = 0; i < states.size(); i++) {
            Entry state = states.get(i);
            rateBody.assign("dx[" + state.slot() + "]", rates.get(i),
                    state.unit().over(component.timeUnit()).toString());
            for (Map.Entry<Integer, Expr> entry : jacobian.rows().get(i).entrySet()) {
                entryBody.assign("jacobian[" + pattern.place(i, entry.getKey()) + "]", entry.getValue(),
                        state.name() + " by " + states.get(entry.getKey()).name());
            }
        }
        var driftBody = new CFunction(symbols::moving, equations).given(termPlaces).following(roots);
        for (int i = 0; i < drifts.size(); i++) {
            driftBody.assign("drift[" + states.get(i).slot() + "]", drifts.get(i), "");
        }
        String arguments = "(const double *v, const double *x, double now, double *restrict roots, double *restrict ";
        return termBody.write("The terms of parameters.", "void model_terms(double *v)", "", "v")
                + rateBody.write("The rates at the states x, per " + component.timeUnit() + ".",
                        "inline void model_rates" + arguments + "dx)", "", "v", "x", "now", "roots")
                + entryBody.write("The rates' derivatives by the states. Entries that are always 0 are not written.",
                        "void model_jacobian" + arguments + "jacobian)", "", "v", "x", "now", "roots", "jacobian")
                + (drifts.isEmpty() ? "" : driftBody.write("The rates' derivatives by the time.",
                        "void model_drift" + arguments + "drift)", "", "v", "x", "now", "roots"));
    }

    /** The place of each entry's transpose; the one after the last where that is 0. */
    private int[] mirrors() {
        List<Integer> places = new ArrayList<>();
        for (int step = 0; step < pattern.order.length; step++) {
            int row = pattern.order[step];
            for (int place = pattern.starts[step]; place < pattern.starts[step + 1]; place++) {
                int column = pattern.columns[place];
                places.add(factored.rows().get(column).containsKey(row) ? pattern.place(column, row)
                        : pattern.columns.length);
            }
        }
        return places.stream().mapToInt(place -> place).toArray();
    }

    private String termName(int index) {
        Expr term = terms.get(index);
        return "T" + (index + 1) + (term.op() == Op.NAMED ? "_" + term.name() : "");
    }

    private String perState(String declaration, Function<Entry, String> value) {
        return CText.table(declaration + "[N_STATES]", states.stream().map(value));
    }

    private static String numbers(String name, int[] values) {
        return CText.table("int " + name, Arrays.stream(values).mapToObj(String::valueOf));
    }
}
