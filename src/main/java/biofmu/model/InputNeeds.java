package biofmu.model;

import biofmu.expr.Expr;
import biofmu.expr.Graph;
import biofmu.internal.Internal;
import biofmu.model.Variable.Role;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/**
 * When a Real input is used. One that is no number is an error only then: a sensor that is out may give NaN while
 * {@code valid} is false. Passing the NaN through the equations would not do, because a comparison hides it.
 */
@Internal
public final class InputNeeds {
    /** What an input can be needed for. The bits are the C runtime's NEEDED_FOR_ constants. */
    public enum Job {
        START(1), OUTPUTS(2), RATES(4), SAMPLE(8);

        public final int bit;

        Job(int bit) {
            this.bit = bit;
        }
    }

    private final Component component;
    /** Each node's place in an order that has arguments first, and the nodes that have it as an argument. */
    private final Map<Expr, Integer> order = new HashMap<>();
    private final Map<Expr, List<Expr>> users = new HashMap<>();
    /** The equations of each job, with their places. */
    private final Map<Job, Map<Expr, Integer>> equations = new EnumMap<>(Job.class);
    /** What moves within a step, where nothing looks at the need again: the time, states, and what events set. */
    private final Set<Expr> moving = new HashSet<>(Set.of(Component.TIME));

    /** Made once for a component, so that an input costs only as much as the nodes that read it. */
    InputNeeds(Component component) {
        this.component = component;
        component.variables(Role.STATE).forEach(state -> moving.add(state.symbol()));
        component.events().forEach(event -> moving.addAll(event.values().keySet()));
        List<Expr> all = new ArrayList<>();
        for (Job job : Job.values()) {
            Map<Expr, Integer> places = new HashMap<>();
            for (Expr equation : equations(component, job)) {
                places.putIfAbsent(equation, all.size());
                all.add(equation);
            }
            equations.put(job, places);
        }
        for (Expr node : Graph.nodes(all)) {
            order.put(node, order.size());
            node.arguments().forEach(argument -> users.computeIfAbsent(argument, key -> new ArrayList<>()).add(node));
        }
    }

    public static List<Variable> realInputs(Component component) {
        return component.variables(Role.INPUT).stream().filter(InputNeeds::isRealInput).toList();
    }

    private static boolean isRealInput(Variable variable) {
        return variable.role() == Role.INPUT && variable.type() == Variable.Type.REAL;
    }

    /** The sum of the bits of the jobs that need the input, as a function of the other variables. */
    public static Expr of(Component component, Variable input) {
        InputNeeds needs = component.inputNeeds();
        Map<Expr, Expr> reached = needs.reach(input.symbol());
        Expr sum = Expr.ZERO;
        for (Job job : Job.values()) {
            Map<Expr, Integer> places = needs.equations.get(job);
            Expr needed = reached.keySet().stream().filter(places::containsKey)
                    .sorted(Comparator.comparing(places::get)).map(reached::get).reduce(Expr.ZERO, InputNeeds::either);
            boolean moves = job == Job.RATES
                    && Graph.symbols(List.of(needed)).stream().anyMatch(needs.moving::contains);
            sum = sum.plus(Expr.when(moves ? Expr.ONE : needed, job.bit, 0));
        }
        return sum;
    }

    private static List<Expr> equations(Component component, Job job) {
        return switch (job) {
            case START -> Stream.of(Role.STATE, Role.MEMORY).flatMap(role -> component.variables(role).stream())
                    .map(component::initial).toList();
            case OUTPUTS -> component.variables(Role.CALCULATED).stream().map(component::value).toList();
            case RATES -> Stream.concat(component.variables(Role.STATE).stream().map(component::rate),
                    component.events().stream().flatMap(event -> event.equations().stream().map(each ->
                            each == event.condition() ? each : Expr.when(event.condition(), each, Expr.ZERO))))
                    .toList();
            case SAMPLE -> Stream.concat(
                    component.variables().stream().flatMap(each -> component.update(each).stream()),
                    component.kernel().stream().flatMap(kernel -> kernel.signals().stream())).toList();
        };
    }

    /** For each node that reads the input, the condition under which the input bears on it. */
    private Map<Expr, Expr> reach(Expr input) {
        List<Expr> readers = new ArrayList<>(Graph.nodes(List.of(input), node -> users.getOrDefault(node, List.of())));
        readers.sort(Comparator.comparing(order::get));
        Map<Expr, Expr> reached = new HashMap<>(Map.of(input, Expr.ONE));
        for (Expr node : readers) {
            List<Expr> inner = node.arguments().stream().map(each -> reached.getOrDefault(each, Expr.ZERO)).toList();
            if (inner.stream().allMatch(each -> each == Expr.ZERO)) {
                continue;
            }
            Expr first = node.arguments().get(0);
            reached.put(node, switch (node.op()) {
                case IF -> either(inner.get(0), Expr.when(first, inner.get(1), inner.get(2)));
                case AND -> logical(first, node.arguments().get(1), inner);
                case OR -> logical(first.not(), node.arguments().get(1).not(), inner);
                default -> inner.stream().reduce(Expr.ZERO, InputNeeds::either);
            });
        }
        return reached;
    }

    /** Each side of a and b counts only while the other is true. Two sides that may both be missing cannot do that. */
    private Expr logical(Expr a, Expr b, List<Expr> inner) {
        boolean sure = component.reads(b).stream().noneMatch(InputNeeds::isRealInput);
        return either(sure ? Expr.when(b, inner.get(0), Expr.ZERO) : inner.get(0),
                Expr.when(a, inner.get(1), Expr.ZERO));
    }

    private static Expr either(Expr a, Expr b) {
        return a == b || b == Expr.ZERO || a == Expr.ONE ? a : a == Expr.ZERO || b == Expr.ONE ? b : a.or(b);
    }
}
