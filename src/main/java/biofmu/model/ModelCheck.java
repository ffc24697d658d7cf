package biofmu.model;

import biofmu.expr.Expr;
import biofmu.expr.Graph;
import biofmu.expr.Op;
import biofmu.model.Variable.Role;
import biofmu.model.Variable.Type;
import java.util.ArrayDeque;
import java.util.Collection;
import java.util.Deque;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;

/** Finds the mistakes in a model, and replaces the symbols of calculated variables by their equations. */
final class ModelCheck {
    private static final Pattern IDENTIFIER = Pattern.compile("[A-Za-z][A-Za-z0-9_]{0,99}");
    private static final Set<String> RESERVED =
            Set.of(Component.TIME.name(), Variable.FIXED_STEP.name(), Component.SAMPLE_TIME.name());
    private static final Set<Role> ANY_ROLE = EnumSet.allOf(Role.class);

    private final List<Variable> variables;
    private final Equations written;
    private final List<String> problems;
    private final Map<Expr, Variable> declared = new HashMap<>();
    private final Map<Expr, Expr> calculated = new HashMap<>();
    /** What each node is with the equations of calculated variables in it. Equations share many of their nodes. */
    private final Map<Expr, Expr> resolved = new HashMap<>();
    /** For each rule on what may be read, the nodes that keep to it. */
    private final Map<List<Object>, Set<Expr>> sound = new HashMap<>();
    private final Set<Expr> fromKernel;

    ModelCheck(List<Variable> variables, Equations written, List<String> problems) {
        this.variables = variables;
        this.written = written;
        this.problems = problems;
        fromKernel = written.kernel() == null ? Set.of() : new HashSet<>(written.kernel().results());
    }

    /** Names become file names, C identifiers and Modelica identifiers. */
    static Optional<String> objectionToName(String name) {
        return IDENTIFIER.matcher(name).matches() ? Optional.empty() : Optional.of("the name '" + name
                + "' must be a letter from A to Z and then up to 99 letters, digits or underscores");
    }

    Equations run(String name, Component.Timing timing) {
        SizeLimit.check(name, variables, written);
        objectionToName(name).ifPresent(problems::add);
        checkTiming(timing);
        variables.forEach(this::checkDeclaration);
        if (variables.stream().noneMatch(Variable::isOutput)) {
            problems.add("there is no output");
        }
        Set<String> columns = new HashSet<>();
        written.columns().stream().filter(column -> !columns.add(column.name()))
                .forEach(column -> problems.add("two tables have the name " + column.table().name()));
        variables.forEach(variable -> resolve(variable.symbol()));
        Map<Expr, Expr> definitions = checked(written.definitions(), "equation",
                EnumSet.of(Role.STATE, Role.MEMORY, Role.CALCULATED));
        definitions.forEach((symbol, start) -> {
            if (declared.get(symbol).role() != Role.CALCULATED) {
                checkReads("the start value of " + symbol, start, EnumSet.of(Role.PARAMETER, Role.INPUT), false);
            }
        });
        definitions.putAll(calculated);
        List<Requirement> requirements = written.requirements().stream()
                .map(rule -> new Requirement(resolved(rule.condition()), rule.message())).toList();
        requirements.forEach(rule ->
                checkReads("the rule '" + rule.message() + "'", rule.condition(), EnumSet.of(Role.PARAMETER), false));
        if (!written.sampled() && (!written.updates().isEmpty() || written.kernel() != null)) {
            problems.add("there are updates but no samples: call sampled(period)");
        }
        if (written.kernel() != null) {
            checkKernel(written.kernel());
        }
        return new Equations(definitions, checked(written.rates(), "rate", EnumSet.of(Role.STATE)),
                checked(written.updates(), "update", EnumSet.of(Role.STATE, Role.MEMORY)),
                written.events().stream().map(this::checked).toList(), requirements, written.kernel(),
                written.sampled());
    }

    private Event checked(Event event) {
        checkReads("the event " + event.title(), event.condition(), ANY_ROLE, false);
        if (event.values().isEmpty()) {
            problems.add("the event " + event.title() + " does nothing: add set(variable, value)");
        }
        return new Event(event.name(), resolved(event.condition()),
                checked(event.values(), "value at an event", EnumSet.of(Role.STATE, Role.MEMORY)));
    }

    private void checkKernel(Kernel kernel) {
        if (!kernel.variables().values().stream().allMatch(declared.keySet()::containsAll)
                || !kernel.results().stream().allMatch(symbol -> declared.containsKey(symbol)
                        && EnumSet.of(Role.STATE, Role.MEMORY).contains(declared.get(symbol).role()))) {
            problems.add("a kernel reads the component's variables, and writes states and memories");
        }
    }

    private void checkTiming(Component.Timing timing) {
        if (!(timing.stepSize() > 0 && timing.stopTime() >= timing.stepSize() && Double.isFinite(timing.stopTime()))) {
            problems.add("it needs a default run at least as long as its step, such as experiment(\"10 d\", \"1 h\")");
        }
        boolean hasUnit = timing.unit().bases().equals(Map.of("s", 1));
        if (!hasUnit && !written.rates().isEmpty()) {
            problems.add("its rates need a unit of time, such as timeUnit(\"h\")");
        } else if (!hasUnit && Graph.symbols(written.all()).contains(Component.TIME)) {
            problems.add("it reads the time, which needs a unit, such as timeUnit(\"h\")");
        }
    }

    private void checkDeclaration(Variable variable) {
        Expr symbol = variable.symbol();
        objectionToName(variable.name()).ifPresent(problems::add);
        if (RESERVED.contains(variable.name())) {
            problems.add("the name " + variable + " is reserved");
        }
        if (declared.putIfAbsent(symbol, variable) != null) {
            problems.add(variable + " is declared twice");
            return;
        }
        if (!(variable.nominal() > 0 && Double.isFinite(variable.nominal()))) {
            problems.add("the nominal of " + variable + " must be positive");
        }
        if (!(variable.range().min() <= variable.range().max())) {
            problems.add("the range of " + variable + " is empty");
        }
        if (variable.isSettable()) {
            if (written.definitions().containsKey(symbol) || !variable.hasDefault()) {
                problems.add(variable + " needs a number: end it with printed, derived, calibrated or chosen");
            } else {
                variable.objection(variable.start()).ifPresent(problems::add);
            }
            return;
        }
        if (!written.definitions().containsKey(symbol)) {
            problems.add(variable + (variable.role() == Role.CALCULATED ? " has no equation" : " has no start value"));
        }
        if (variable.role() == Role.STATE && !written.rates().containsKey(symbol)) {
            problems.add("the state " + variable + " has no equation");
        }
        if (variable.role() == Role.MEMORY && !written.updates().containsKey(symbol) && !fromKernel.contains(symbol)
                && written.events().stream().noneMatch(event -> event.values().containsKey(symbol))) {
            problems.add("the memory " + variable + " has no update, and no event sets it");
        }
        if (variable.role() != Role.MEMORY && variable.type() != Type.REAL) {
            problems.add(variable + " must be Real: only parameters, inputs and memories can have another type");
        }
    }

    /** Depth first, so that a calculated variable is resolved after those it reads. A chain may be thousands long. */
    private void resolve(Expr start) {
        Deque<Expr> path = new ArrayDeque<>();
        Map<Expr, Iterator<Expr>> unread = new HashMap<>();
        Iterator<Expr> first = List.of(start).iterator();
        while (first.hasNext() || !path.isEmpty()) {
            Iterator<Expr> reads = path.isEmpty() ? first : unread.get(path.getLast());
            if (!reads.hasNext()) {
                Expr symbol = path.removeLast();
                unread.remove(symbol);
                calculated.put(symbol, resolved(written.definitions().get(symbol)).named(symbol.name()));
                continue;
            }
            Expr read = reads.next();
            if (unread.containsKey(read)) {
                List<String> cycle = path.stream().dropWhile(each -> each != read).map(Expr::name).toList();
                problems.add("the equations form a cycle: " + String.join(" -> ", cycle) + " -> " + read);
            } else if (declared.containsKey(read) && declared.get(read).role() == Role.CALCULATED
                    && written.definitions().containsKey(read) && !calculated.containsKey(read)) {
                path.addLast(read);
                unread.put(read, nodesBeyond(resolved.keySet(), written.definitions().get(read)).iterator());
            }
        }
    }

    private Expr resolved(Expr equation) {
        return Graph.substitute(List.of(equation), calculated, resolved).get(0);
    }

    /** The nodes of the equation, without going into those that are known. */
    private static List<Expr> nodesBeyond(Set<Expr> known, Expr equation) {
        return Graph.nodes(List.of(equation), node -> known.contains(node) ? List.of() : node.arguments());
    }

    private Map<Expr, Expr> checked(Map<Expr, Expr> equations, String kind, Set<Role> owners) {
        Map<Expr, Expr> checked = new LinkedHashMap<>();
        equations.forEach((symbol, equation) -> {
            checkReads("the " + kind + " of " + symbol, equation, ANY_ROLE, "update".equals(kind));
            if (declared.containsKey(symbol) && owners.contains(declared.get(symbol).role())) {
                checked.put(symbol, resolved(equation));
            } else {
                problems.add(symbol + " cannot have this " + kind + ": it is not declared as one of " + owners);
            }
        });
        return checked;
    }

    private void checkReads(String subject, Expr equation, Collection<Role> allowed, boolean atSample) {
        Set<Expr> known = sound.computeIfAbsent(List.of(allowed, atSample), rule -> new HashSet<>());
        List<Expr> nodes = nodesBeyond(known, equation);
        int earlier = problems.size();
        for (Expr node : nodes) {
            if (node.op() == Op.CONSTANT && !Double.isFinite(node.value())) {
                problems.add(subject + " holds the constant " + node);
            } else if (node.op() == Op.NAMED) {
                objectionToName(node.name()).ifPresent(problems::add);
            } else if (node.op() == Op.ROOT) {
                Graph.nodes(List.of(node.equation().residual())).stream().filter(part -> part.op() == Op.NAMED)
                        .forEach(part -> objectionToName(part.name()).ifPresent(problems::add));
            } else if (node == Component.SAMPLE_TIME) {
                if (!atSample) {
                    problems.add(subject + " reads " + node + ", which only updates can; write time");
                }
            } else if (node == Component.TIME) {
                if (!allowed.contains(Role.STATE)) {
                    problems.add(subject + " reads the time, but can only read " + allowed);
                }
            } else if (node.op() == Op.SYMBOL && !declared.containsKey(node)) {
                problems.add(subject + " reads " + node + ", which is not declared");
            } else if (node.op() == Op.SYMBOL && !allowed.contains(declared.get(node).role())) {
                problems.add(subject + " reads " + node + ", but can only read " + allowed);
            }
        }
        if (problems.size() == earlier) {
            known.addAll(nodes);
        }
    }
}
