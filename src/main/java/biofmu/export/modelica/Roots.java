package biofmu.export.modelica;

import biofmu.expr.Expr;
import biofmu.expr.Graph;
import biofmu.expr.ImplicitEquation;
import biofmu.expr.Op;
import biofmu.model.Variable.Type;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;

/**
 * Implicit equations as functions that halve the bracket. Left to a tool's Newton solver, such an equation could end
 * at a root outside its bounds.
 */
final class Roots {
    /** The bracket is narrowed to 2^-40 of the smallest root expected, and a secant through its ends does the rest. */
    private static final int BITS = 40;
    /** If the bracket holds 0, that root is taken to be this share of its width, or of 1. */
    private static final double SMALLEST_SHARE = 1e-6;
    private static final Expr UNKNOWN = Expr.symbol("$unknown");
    private static final String SOLVER = """
            function %1$s "The root of %2$s between %5$s and %6$s"
            %3$s  output Real %7$s;
            protected
              Real %8$s "End of the bracket on the side of the lower bound";
              Real %9$s "Its other end";
              Real %10$s;
              Real %11$s;
              Real %12$s;
            algorithm
              %8$s := %5$s;
              %9$s := %6$s;
              %10$s := %2$s(%8$s%4$s);
              %11$s := %2$s(%9$s%4$s);
              assert(%10$s <= 0 and %11$s >= 0 or %10$s >= 0 and %11$s <= 0, "%2$s has no root between %5$s and %6$s");
              for %13$s in 1:%14$s loop
                %7$s := %8$s/2 + %9$s/2;
                %12$s := %2$s(%7$s%4$s);
                if %12$s < 0 and %10$s < 0 or %12$s > 0 and %10$s > 0 then
                  %8$s := %7$s;
                  %10$s := %12$s;
                else
                  %9$s := %7$s;
                  %11$s := %12$s;
                end if;
              end for;
              %7$s := if abs(%10$s) > 0 then %8$s + (%9$s - %8$s)*%10$s/(%10$s - %11$s) else %8$s;
            end %1$s;
            """;

    /** A residual over {@link #UNKNOWN} and numbered inputs; roots that differ in their arguments alone share it. */
    private record Problem(Expr residual, String unknown, List<String> inputs, double lower, double upper) {
    }

    private record Call(Problem problem, List<Expr> arguments) {
    }

    private final Symbols symbols;
    private final Map<Expr, Call> calls = new HashMap<>();
    private final Map<Problem, String> names = new HashMap<>();
    private final List<String> functions = new ArrayList<>();

    Roots(Symbols symbols) {
        this.symbols = symbols;
    }

    List<Expr> arguments(Expr root) {
        return calls.computeIfAbsent(root, Roots::call).arguments();
    }

    String name(Expr root) {
        Problem problem = calls.computeIfAbsent(root, Roots::call).problem();
        if (!names.containsKey(problem)) {
            names.put(problem, write(problem));
        }
        return names.get(problem);
    }

    /** Each is a text of several lines. */
    List<String> functions() {
        return functions;
    }

    /** The inputs are the symbols, and the named terms and table values that do not read the unknown. */
    private static Call call(Expr root) {
        ImplicitEquation equation = root.equation();
        Set<Expr> searching = new HashSet<>(Set.of(equation.unknown()));
        Graph.nodes(List.of(equation.residual())).stream()
                .filter(node -> node.arguments().stream().anyMatch(searching::contains)).forEachOrdered(searching::add);
        Set<Expr> certain = new HashSet<>(Graph.nodes(List.of(equation.residual()),
                node -> node.op() == Op.IF ? node.arguments().subList(0, 1) : node.arguments()));
        Predicate<Expr> isInput = node -> !searching.contains(node) && (node.op() == Op.SYMBOL || node.op() == Op.CELL
                || node.op() == Op.NAMED && certain.contains(node));
        List<Expr> inputs = Graph.nodes(List.of(equation.residual()),
                node -> isInput.test(node) ? List.of() : node.arguments()).stream().filter(isInput).toList();
        Map<Expr, Expr> standIns = new HashMap<>(Map.of(equation.unknown(), UNKNOWN));
        inputs.forEach(input -> standIns.put(input, input(standIns.size() - 1)));
        Map<Expr, Expr> actual = new HashMap<>();
        for (int i = 0; i < equation.knowns().size(); i++) {
            actual.put(equation.knowns().get(i), root.arguments().get(i + 2));
        }
        return new Call(new Problem(equation.residual().substitute(standIns), label(equation.unknown()),
                inputs.stream().map(Roots::label).toList(), root.arguments().get(0).value(),
                root.arguments().get(1).value()), Graph.substitute(inputs, actual));
    }

    private static Expr input(int index) {
        return Expr.symbol("$" + index);
    }

    private static String label(Expr node) {
        return node.op() != Op.CELL && node.name().matches("[A-Za-z]\\w*") ? node.name() : "x";
    }

    private String write(Problem problem) {
        String solver = symbols.fresh("solve_" + problem.unknown());
        String residual = symbols.fresh("residual_" + problem.unknown());
        var local = new Symbols();
        local.reserve(solver);
        local.reserve(residual);
        String unknown = local.fresh(problem.unknown());
        local.define(UNKNOWN, unknown, Type.REAL, Symbols.Variability.DISCRETE);
        List<String> inputs = problem.inputs().stream().map(local::fresh).toList();
        for (int i = 0; i < inputs.size(); i++) {
            local.define(input(i), inputs.get(i), Type.REAL, Symbols.Variability.DISCRETE);
        }
        String declared = inputs.stream().map(name -> "  input Real " + name + ";\n").collect(Collectors.joining());
        functions.add(residual(residual, "  input Real " + unknown + ";\n" + declared, problem.residual(), local));
        functions.add(SOLVER.formatted(solver, residual, declared,
                inputs.stream().map(name -> ", " + name).collect(Collectors.joining()), Syntax.number(problem.lower()),
                Syntax.number(problem.upper()), unknown, local.fresh("lower"), local.fresh("upper"),
                local.fresh("atLower"), local.fresh("atUpper"), local.fresh("atMiddle"), local.index(),
                halvings(problem.lower(), problem.upper())));
        return solver;
    }

    private String residual(String name, String inputs, Expr value, Symbols local) {
        var scope = new Scope(local, new Nature(local, Set.of(), Set.of(), Set.of()), this, null, false);
        scope.name(List.of(value), List.of());
        String result = local.fresh("residual");
        var text = new StringBuilder("function " + name + "\n" + inputs + "  output Real " + result + ";\n");
        text.append(scope.terms().isEmpty() ? "" : "protected\n");
        scope.terms().stream().map(scope::nameOf)
                .forEach(term -> text.append("  " + Syntax.type(term.type()) + " " + term.text() + ";\n"));
        text.append("algorithm\n");
        scope.terms().forEach(term -> text.append("  " + scope.equation(term, " := ") + ";\n"));
        return text + "  " + result + " := " + new Printer(scope).text(value, Type.REAL) + ";\nend " + name + ";\n";
    }

    private static int halvings(double lower, double upper) {
        double half = upper / 2 - lower / 2;
        double smallest = lower > 0 ? lower : upper < 0 ? -upper
                : Math.min(1, half) * (lower == 0 || upper == 0 ? SMALLEST_SHARE * SMALLEST_SHARE : SMALLEST_SHARE);
        return Math.max(0, BITS + 1 + Math.getExponent(half) - Math.getExponent(smallest));
    }
}
