package biofmu.export.c;

import biofmu.expr.Expr;
import biofmu.expr.Graph;
import biofmu.expr.Hoisting;
import biofmu.expr.ImplicitEquation;
import biofmu.expr.Op;
import biofmu.model.Component;
import biofmu.model.Kernel;
import biofmu.model.Variable;
import biofmu.model.Variable.Role;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;

/** What a kernel needs of its component, as C: the places of its variables, its tables and its formulas. */
final class CKernel {
    private final Component component;
    private final CSymbols symbols;
    private final Kernel kernel;

    CKernel(Component component, CSymbols symbols) {
        this.component = component;
        this.symbols = symbols;
        kernel = component.kernel().orElse(null);
    }

    String sizes() {
        return "#define HAS_KERNEL " + (kernel == null ? 0 : 1) + "\n#define KERNEL_WORDS "
                + (kernel == null ? 0 : kernel.memorySize(component)) + " /* doubles in a kernel's memory */\n"
                + "#define HAS_FORMER_STATES "
                + (component.variables().stream().anyMatch(Variable::isFormerState) ? 1 : 0) + "\n"
                + "#define KERNEL_FOLLOWS " + (kernel != null && kernel.follows() ? 1 : 0)
                + " /* whether it sees the solver's steps */\n";
    }

    /** Ends with the kernel's header, which builds on all of it. */
    String functions(List<ImplicitEquation> equations) {
        if (kernel == null) {
            return "";
        }
        var out = new StringBuilder("\n/* The kernel's variables as places in v, and its tables. */\n");
        var variables = new TreeMap<>(kernel.variables());
        if (kernel.follows()) {
            variables.put("inputs", component.variables(Role.INPUT).stream().map(Variable::symbol).toList());
        }
        variables.forEach((name, list) -> out.append(table("N_" + upper(name),
                "AT_" + upper(name), list.stream().map(symbol -> "V_" + symbol.name()).toList())));
        new TreeMap<>(kernel.sizes()).forEach((name, size) ->
                out.append("#define N_" + upper(name) + " " + size + "\n"));
        new TreeMap<>(kernel.tables()).forEach((name, numbers) -> out.append(table("N_KERNEL_" + upper(name),
                "KERNEL_" + upper(name), Arrays.stream(numbers).mapToObj(String::valueOf).toList())));
        new TreeMap<>(kernel.formulas()).forEach((name, list) -> {
            var body = new CFunction(symbols::stored, equations);
            for (int i = 0; i < list.size(); i++) {
                body.assign("values[" + i + "]", component.switching().held(list.get(i)), "");
            }
            out.append("\n#define N_").append(upper(name)).append(' ').append(list.size()).append(body.write(
                    "The kernel's " + name.replace('_', ' ') + ".",
                    "void kernel_" + name + "(const double *v, double *restrict values)", "", "v", "values"));
        });
        return out + atPoints(equations) + "\n#include \"" + kernel.header() + "\"\n";
    }

    private String atPoints(List<ImplicitEquation> equations) {
        List<Expr> point = kernel.functions().point();
        if (point.isEmpty()) {
            return "";
        }
        Map<Expr, String> coordinates = new HashMap<>();
        point.forEach(symbol -> coordinates.put(symbol, "point[" + coordinates.size() + "]"));
        var functions = new TreeMap<>(kernel.functions().results());
        List<Expr> all = functions.values().stream().flatMap(List::stream).toList();
        List<Expr> roots = Graph.nodes(all).stream().filter(node -> node.op() == Op.ROOT).toList();
        Map<Expr, String> steady = new HashMap<>();
        var steadyBody = new CFunction(symbols::stored, equations);
        for (Expr part : Hoisting.steadyParts(all, symbol -> !coordinates.containsKey(symbol))) {
            steady.put(part, "steady[" + steady.size() + "]");
            steadyBody.assign(steady.get(part), part, "");
        }
        var out = new StringBuilder("\n" + CText.comment("A point is " + point + ".") + "\n#define N_KERNEL_STEADY "
                + steady.size() + "\n#define N_KERNEL_ROOTS " + roots.size()
                + steadyBody.write("The parts that no point changes.",
                        "void kernel_steady(const double *v, double *restrict steady)", "", "v", "steady"));
        functions.forEach((name, list) -> {
            var body = new CFunction(symbol -> coordinates.getOrDefault(symbol, symbols.stored(symbol)), equations)
                    .given(steady).following(roots);
            for (int i = 0; i < list.size(); i++) {
                body.assign("values[" + i + "]", list.get(i), "");
            }
            out.append("\n#define N_").append(upper(name)).append(' ').append(list.size()).append(body.write(
                    "The kernel's " + name.replace('_', ' ') + " at a point.", "void kernel_" + name + "(const double "
                            + "*v, const double *steady, const double *point, double *restrict roots, double *restrict "
                            + "values)", "", "v", "steady", "point", "roots", "values"));
        });
        return out.toString();
    }

    /** C has no empty arrays. */
    private static String table(String count, String name, List<String> items) {
        return "#define " + count + " " + items.size() + "\n"
                + CText.table("int " + name + "[]", items.isEmpty() ? Stream.of("0") : items.stream());
    }

    private static String upper(String name) {
        return name.toUpperCase(Locale.ROOT);
    }
}
