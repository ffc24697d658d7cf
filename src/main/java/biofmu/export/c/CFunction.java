package biofmu.export.c;

import biofmu.expr.Column;
import biofmu.expr.Expr;
import biofmu.expr.Graph;
import biofmu.expr.ImplicitEquation;
import biofmu.expr.Notation;
import biofmu.expr.Op;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Writes the body of one C function: shared and named subexpressions once, then the assignments. */
final class CFunction extends Notation {
    /** An unnamed subexpression gets a line of its own beyond this many nodes. */
    private static final int LONGEST_INLINE = 10;
    private static final Pattern SIGNATURE = Pattern.compile("(\\w+)\\((.*)\\)");

    private final Map<Expr, String> names = new HashMap<>();
    private final Set<String> taken = new HashSet<>();
    private final Function<Expr, String> symbols;
    private final List<ImplicitEquation> equations;
    private final Map<String, Expr> assignments = new LinkedHashMap<>();
    private final Map<String, String> comments = new HashMap<>();
    private final Map<Expr, Expr> standIns = new HashMap<>();
    private List<Expr> followed = List.of();

    /**
     * Starts an empty body.
     *
     * @param symbols the C text of each symbol
     * @param equations the file's implicit equations, to which those met here are added
     */
    CFunction(Function<Expr, String> symbols, List<ImplicitEquation> equations) {
        this.symbols = symbols;
        this.equations = equations;
    }

    /** Parts whose values are at hand, as this C text. */
    CFunction given(Map<Expr, String> places) {
        places.forEach((part, place) -> {
            Expr standIn = Expr.symbol(place);
            standIns.put(part, standIn);
            names.put(standIn, place);
        });
        return this;
    }

    /** Roots that start from their last value, which the array {@code roots} keeps in this order. */
    CFunction following(List<Expr> roots) {
        followed = roots;
        return this;
    }

    CFunction assign(String target, Expr value, String comment) {
        assignments.put(target, value);
        comments.put(target, comment.isEmpty() ? "" : " " + CText.comment(comment));
        return this;
    }

    /** The whole function, which marks those of its {@code parameters} as unused that it does not use. */
    String write(String comment, String signature, String ending, String... parameters) {
        substituteGiven();
        List<CPieces.Piece> pieces = CPieces.of(assignments);
        return pieces.size() > 1 && ending.isEmpty() ? inPieces(comment, signature, pieces)
                : whole(comment, signature, ending, parameters);
    }

    private void substituteGiven() {
        var values = Graph.substitute(List.copyOf(assignments.values()), standIns).iterator();
        assignments.replaceAll((target, value) -> values.next());
        followed = Graph.substitute(followed, standIns);
    }

    /** A compiler's time grows faster than a function's length, so a long one calls short ones in turn. */
    private String inPieces(String comment, String signature, List<CPieces.Piece> pieces) {
        Matcher parts = SIGNATURE.matcher(signature);
        if (!parts.find()) {
            throw new IllegalArgumentException(signature);
        }
        String declared = parts.group(2) + ", double *restrict shared";
        String[] passed = declared.replaceAll("[^,]*\\*(restrict )?| double ", "").split(",");
        Map<Expr, String> shared = new HashMap<>();
        var out = new StringBuilder();
        var calls = new StringBuilder();
        for (int i = 0; i < pieces.size(); i++) {
            var body = new CFunction(symbols, equations).given(shared).following(followed);
            body.names.putAll(names);
            pieces.get(i).targets().forEach(target -> body.assignments.put(target, assignments.get(target)));
            body.comments.putAll(comments);
            for (Expr part : pieces.get(i).shared()) {
                shared.put(part, "shared[" + shared.size() + "]");
                body.assign(shared.get(part), part, "");
            }
            body.substituteGiven();
            String name = parts.group(1) + "_" + (i + 1);
            out.append(body.whole("Piece " + (i + 1) + " of " + parts.group(1) + ".",
                    "GENERAL void " + name + "(" + declared + ")", "", passed));
            calls.append("    ").append(name).append('(').append(String.join(", ", passed)).append(");\n");
        }
        return out + "\n" + CText.comment(comment) + "\nstatic " + signature + " {\n    double shared["
                + Math.max(1, shared.size()) + "];\n" + calls + "}\n";
    }

    private String whole(String comment, String signature, String ending, String... parameters) {
        var body = new StringBuilder();
        List<Expr> temporaries = temporaries();
        // A derivative reads what a named node wraps, so that value takes the name and serves both.
        Map<Expr, Expr> wrappers = new HashMap<>();
        temporaries.stream().filter(node -> node.op() == Op.NAMED)
                .forEach(node -> wrappers.putIfAbsent(node.arguments().get(0), node));
        for (Expr node : temporaries) {
            if (!names.containsKey(node)) {
                Expr named = node.op() == Op.NAMED ? node : wrappers.getOrDefault(node, node);
                String name = freshName(named.op() == Op.NAMED ? named.name() : "t" + (taken.size() + 1));
                body.append("    const double ").append(name).append(" = ").append(definition(node)).append(";\n");
                names.put(node, name);
                names.put(named, name);
            }
        }
        assignments.forEach((target, value) -> body.append("    ").append(target).append(" = ")
                .append(text(value)).append(';')
                .append(comments.get(target)).append('\n'));
        body.append(ending);
        String unused = Arrays.stream(parameters).filter(name -> !isRead(name, body.toString()))
                .map(name -> "    (void)" + name + ";\n").collect(Collectors.joining());
        return "\n" + CText.comment(comment) + "\nstatic " + signature + " {\n" + unused + body + "}\n";
    }

    private static boolean isRead(String parameter, String body) {
        String code = body.replaceAll("/\\*.*?\\*/|\"[^\"]*\"", "");
        return Pattern.compile("\\b" + parameter + "\\b").matcher(code).find();
    }

    private List<Expr> temporaries() {
        List<Expr> nodes = Graph.nodes(assignments.values());
        Map<Expr, Integer> uses = new HashMap<>();
        assignments.values().forEach(root -> uses.merge(root, 1, Integer::sum));
        for (Expr node : nodes) {
            for (int i = 0; i < node.arguments().size(); i++) {
                // C's truth values are ints, so one that enters arithmetic goes through a double first.
                boolean asCondition = node.op() == Op.NAMED || node.op() == Op.AND || node.op() == Op.OR
                        || node.op() == Op.NOT || node.op() == Op.IF && i == 0;
                Expr argument = node.arguments().get(i);
                uses.merge(argument, argument.op().isLogical() && !asCondition ? 2 : 1, Integer::sum);
            }
        }
        Set<Expr> assigned = new HashSet<>(assignments.values());
        Map<Expr, Integer> sizes = new HashMap<>();
        List<Expr> temporaries = new ArrayList<>();
        for (Expr node : nodes) {
            int size = 1 + node.arguments().stream().mapToInt(sizes::get).sum();
            boolean tooLong = size > LONGEST_INLINE && !assigned.contains(node);
            if (node.op() == Op.NAMED || size > 1 && uses.get(node) > 1 || tooLong) {
                temporaries.add(node);
                size = 1;
            }
            sizes.put(node, size);
        }
        return temporaries;
    }

    /** The underscore keeps a user's name clear of C's keywords and macros. */
    private String freshName(String wanted) {
        String name = wanted + "_";
        for (int n = 2; !taken.add(name); n++) {
            name = wanted + n + "_";
        }
        return name;
    }

    @Override
    protected String nameOf(Expr node) {
        return node.op() == Op.SYMBOL && !names.containsKey(node) ? symbols.apply(node) : names.get(node);
    }

    @Override
    protected String number(double value) {
        return CText.number(value);
    }

    @Override
    protected String column(Column column) {
        return CTables.arguments(column);
    }

    @Override
    protected String function(Expr node) {
        return switch (node.op()) {
            case MIN -> "minimum";
            case MAX -> "maximum";
            case ABS -> "fabs";
            case MODULO -> "modulo";
            case ROW -> "table_row";
            case CELL -> "table_cell";
            case POSITIVE_POWER -> "positive_power";
            default -> super.function(node);
        };
    }

    @Override
    protected String root(Expr node) {
        if (!equations.contains(node.equation())) {
            equations.add(node.equation());
        }
        int last = followed.indexOf(node);
        return (last < 0 ? "find" : "follow") + "_root(residual_" + (equations.indexOf(node.equation()) + 1)
                + ", (const double[]){" + arguments(node) + (last < 0 ? "})" : "}, &roots[" + last + "])");
    }
}
