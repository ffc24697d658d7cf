package biofmu.model;

import static java.util.stream.Collectors.joining;
import static java.util.stream.Collectors.toCollection;
import static java.util.stream.Collectors.toSet;
import java.util.stream.IntStream;

import biofmu.expr.Column;
import biofmu.expr.Expr;
import biofmu.expr.FormulaNotation;
import biofmu.expr.Graph;
import biofmu.expr.Op;
import biofmu.expr.Schedule;
import biofmu.internal.Internal;
import biofmu.internal.Numbers;
import biofmu.model.Variable.Role;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** A component's equations as lines of text, under headings. Each right-hand side is a formula. */
@Internal
public final class EquationListing extends FormulaNotation {
    /** A part that is used twice and has more nodes than this is written once, under a number. */
    private static final int LONGEST_REPEAT = 12;
    /** So is any part with more nodes than this. */
    private static final int LONGEST_LINE = 60;
    /** Of a longer table, this many rows are shown, and the last. */
    private static final int MOST_ROWS = 24;

    private final Map<Expr, String> names = new LinkedHashMap<>();
    private final Map<String, Integer> lastNumbers = new HashMap<>();
    private final Map<String, List<String>> sections = new LinkedHashMap<>();

    private EquationListing() {
    }

    public static Map<String, List<String>> of(Component component) {
        return new EquationListing().list(component);
    }

    private Map<String, List<String>> list(Component component) {
        List<Variable> stored = component.variables().stream()
                .filter(each -> each.role() == Role.STATE || each.role() == Role.MEMORY).toList();
        List<Expr> roots = new ArrayList<>();
        component.variables(Role.CALCULATED).forEach(variable -> roots.add(component.value(variable)));
        component.variables(Role.STATE).forEach(state -> roots.add(component.rate(state)));
        stored.forEach(variable -> component.update(variable).ifPresent(roots::add));
        stored.forEach(variable -> roots.add(component.initial(variable)));
        component.events().forEach(event -> roots.addAll(event.equations()));
        nameParts(component, roots);
        List<Schedule> tables = component.columns().stream().filter(Column::holdsValues).map(Column::table).toList();
        Set<Expr> lookUps = tables.stream().map(table -> table.at(Component.TIME)).collect(toSet());

        component.variables(Role.STATE).forEach(state ->
                add("Rates, per " + component.timeUnit(), state + "' = " + text(component.rate(state))));
        component.kernel().ifPresent(kernel -> add("At each sample, from the values before it", kernel.describe()));
        stored.forEach(variable -> component.update(variable).ifPresent(next ->
                add("At each sample, from the values before it", variable + " := " + text(next))));
        component.events().forEach(event -> add("Events, in order; each acts when its condition turns true",
                (event.name().isEmpty() ? "" : event.name() + ": ") + "when " + text(event.condition()) + " then "
                + event.values().entrySet().stream().map(each -> each.getKey() + " := " + text(each.getValue()))
                        .collect(joining("; "))));
        names.forEach((node, name) -> {
            if (!lookUps.contains(node)) {
                add("Definitions", name + " = " + definition(node));
            }
        });
        tables.forEach(table -> add("Tables, as (time in " + component.timeUnit() + ", value)", line(table)));
        component.switching().switches().forEach(each -> add(each.timed() ? "Switches at times known in advance"
                : "Switches that the solver locates",
                each.written().op() == Op.ROW ? "the rows of " + each.title() : text(each.written())));
        stored.stream().filter(variable -> component.initial(variable) != Expr.symbol(variable + "_start"))
                .forEach(variable -> add("At the start", variable + " = " + text(component.initial(variable))));
        component.requirements().forEach(rule -> add("Rules", rule.message()));
        component.exemptions().forEach(line -> add("Meant as written", line));
        return sections;
    }

    private static String line(Schedule table) {
        int rows = table.times().size();
        String shown = IntStream.range(0, rows).filter(i -> i < MOST_ROWS || i == rows - 1)
                .mapToObj(i -> (i > MOST_ROWS ? "... " : "") + "(" + Numbers.exact(table.times().get(i)) + ", "
                        + Numbers.exact(table.values().get(i)) + ")").collect(joining(" "));
        return table.name() + (table.unit().isEmpty() ? "" : " [" + table.unit() + "]") + ": " + table.meaning()
                + "; " + (table.linear() ? "linear" : "held")
                + (table.period() > 0 ? ", with the period " + Numbers.exact(table.period()) : "") + "; " + rows
                + (rows == 1 ? " row: " : " rows: ") + shown;
    }

    private void nameParts(Component component, List<Expr> roots) {
        List<Expr> nodes = Graph.nodes(withResiduals(roots));
        Map<Expr, Integer> uses = new HashMap<>();
        Map<Expr, Integer> sizes = new HashMap<>();
        Set<Expr> outputs = component.variables(Role.CALCULATED).stream().map(component::value).collect(toSet());
        Set<String> taken = component.variables().stream().map(Variable::name).collect(toCollection(HashSet::new));
        nodes.stream().filter(node -> node.op() == Op.SYMBOL).forEach(symbol -> taken.add(symbol.name()));
        nodes.forEach(node -> node.arguments().stream().distinct()
                .forEach(argument -> uses.merge(argument, 1, Integer::sum)));
        Set<Expr> ofTables = new HashSet<>(Graph.nodes(component.columns().stream().filter(Column::holdsValues)
                .map(column -> column.table().at(Component.TIME)).toList()));
        for (Expr node : nodes) {
            int size = 1 + node.arguments().stream().mapToInt(sizes::get).sum();
            if (node.op() == Op.NAMED) {
                boolean free = outputs.contains(node) || taken.add(node.name());
                names.put(node, quoted(free ? node.name() : numbered(node.name() + "_", 2, taken)));
            } else if (!ofTables.contains(node)
                    && size > (uses.getOrDefault(node, 0) > 1 ? LONGEST_REPEAT : LONGEST_LINE)) {
                names.put(node, numbered("part", 1, taken));
            }
            sizes.put(node, names.containsKey(node) ? 1 : size);
        }
    }

    /** The expressions, after the residuals of their implicit equations, whose parts need definitions too. */
    private static List<Expr> withResiduals(List<Expr> roots) {
        List<Expr> all = new ArrayList<>(roots);
        Set<Expr> seen = new HashSet<>();
        for (List<Expr> level = roots; !level.isEmpty(); all.addAll(0, level)) {
            level = Graph.nodes(level).stream().filter(node -> node.op() == Op.ROOT && seen.add(node))
                    .map(root -> rootArguments(root).get(0)).toList();
        }
        return all;
    }

    private String numbered(String stem, int first, Set<String> taken) {
        int number = lastNumbers.getOrDefault(stem, first);
        while (!taken.add(stem + number)) {
            number++;
        }
        lastNumbers.put(stem, number);
        return stem + number;
    }

    private void add(String heading, String line) {
        sections.computeIfAbsent(heading, key -> new ArrayList<>()).add(line);
    }

    @Override
    protected String nameOf(Expr node) {
        return node.op() == Op.SYMBOL ? quoted(node.name()) : names.get(node);
    }
}
