package biofmu.model;

import biofmu.InputException;
import biofmu.expr.Expr;
import biofmu.expr.FormulaFunction;
import biofmu.expr.Graph;
import biofmu.expr.ImplicitEquation;
import biofmu.expr.Op;
import biofmu.expr.Parser;
import biofmu.expr.Place;
import biofmu.internal.Names;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/**
 * The formulas and named terms of one model. A name that is not a term yet is read as a symbol, so a formula can come
 * before what it reads, and {@link #complete} settles all names at the end.
 */
final class Formulas implements Parser.Scope {
    private static final List<FormulaFunction> FUNCTIONS = Stream.of(FormulaFunction.MATHEMATICS, RateLaws.FUNCTIONS,
            List.of(FormulaFunction.of("every", "period", a -> every(a[0])))).flatMap(List::stream).toList();
    /** What a formula's {@code time} is until it is known whether a term takes that name. No term takes m.time(). */
    private static final Expr TIME_OR_TERM = Component.TIME.named(Component.TIME.name());
    /** The value of a formula with a mistake. No model can declare it, so none can run with it. */
    private static final Expr UNREADABLE = Expr.symbol("(a formula with a mistake)");
    /** Takes the place of what has been reported, so that the other checks do not report it again. */
    private static final Expr STAND_IN = Expr.constant(Math.E);

    private final List<Variable> variables;
    private final List<String> mistakes = new ArrayList<>();
    private final Map<String, Expr> terms = new LinkedHashMap<>();
    /** Where each name was first read as a symbol. */
    private final Map<String, Place> reads = new LinkedHashMap<>();
    /** Where each keyword was first read that could also have been a name. */
    private final Map<String, Place> keywords = new LinkedHashMap<>();
    private final Map<Expr, Expr> replacements = new HashMap<>();
    /** What each node is with the replacements in it. */
    private final Map<Expr, Expr> replaced = new HashMap<>();
    /** The names that the latest formula added to {@link #reads}. */
    private final List<String> firstRead = new ArrayList<>();
    /** The names of the first {@link #indexed} variables. */
    private final Set<String> variableNames = new HashSet<>();
    private int indexed;
    private boolean completed;

    /** Takes the builder's own list, which grows as variables are declared. */
    Formulas(List<Variable> variables) {
        this.variables = variables;
    }

    /** True for the first half of each period. */
    static Expr every(Expr period) {
        return Component.TIME.mod(period).below(period.over(2));
    }

    /** A mistake is kept for {@link #complete}. After that there may be no other report, so it is thrown. */
    Expr parse(String formula) {
        firstRead.clear();
        try {
            return Parser.parse(formula, this);
        } catch (InputException e) {
            firstRead.forEach(reads::remove);
            return refuse(e.getMessage());
        }
    }

    /** The symbol of the variable that is given an equation. */
    Expr variable(String name) {
        if (ModelCheck.objectionToName(name).isPresent() || terms.containsKey(name)) {
            return refuse(new Place(name, 0).mark("expected the name of a variable"));
        }
        return read(name, new Place(name, 0));
    }

    Expr let(String name, Expr value) {
        ModelCheck.objectionToName(name).ifPresent(this::refuse);
        Expr term = value.named(name);
        if (terms.putIfAbsent(name, term) != null) {
            refuse("the term " + name + " is defined twice");
        }
        return term;
    }

    @Override
    public Expr read(String name, Place place) {
        if (terms.containsKey(name)) {
            return completed ? resolved(terms.get(name)) : terms.get(name);
        }
        if (reads.putIfAbsent(name, place) == null) {
            firstRead.add(name);
        }
        return completed ? Expr.symbol(name) : placeholder(name);
    }

    private static Expr placeholder(String name) {
        return name.equals(Component.TIME.name()) ? TIME_OR_TERM : Expr.symbol(name);
    }

    @Override
    public boolean declares(String name) {
        return terms.containsKey(name) || isVariable(name);
    }

    private boolean isVariable(String name) {
        while (indexed < variables.size()) {
            variableNames.add(variables.get(indexed++).name());
        }
        return variableNames.contains(name);
    }

    @Override
    public void readKeyword(String keyword, Place place) {
        keywords.putIfAbsent(keyword, place);
    }

    @Override
    public List<FormulaFunction> functions() {
        return FUNCTIONS;
    }

    /**
     * The equations with each term in place of its name. Mistakes are added to the problems.
     *
     * @param unfinished the names of declarations that were begun and never ended
     */
    Equations complete(Equations written, List<String> unfinished, List<String> problems) {
        problems.addAll(mistakes);
        replacements.clear();
        replaced.clear();
        if (!mistakes.isEmpty()) {
            replacements.put(UNREADABLE, STAND_IN);
        }
        Set<String> known = new LinkedHashSet<>(variables.stream().map(Variable::name).toList());
        known.addAll(unfinished);
        known.add(Component.SAMPLE_TIME.name());
        terms.keySet().stream().filter(name -> !known.add(name))
                .forEach(name -> problems.add(name + " is both a variable and a term: give the term another name"));
        known.add(Component.TIME.name());
        keywords.forEach((word, place) -> {
            if (known.contains(word)) {
                problems.add(place.mark(word + " is both a keyword and a name: write the name as '" + word + "'"));
            }
        });
        Set<ImplicitEquation> implicit = implicitEquations(written);
        Set<String> solvedFor = new HashSet<>(implicit.stream().map(equation -> equation.unknown().name()).toList());
        reads.forEach((name, place) -> {
            boolean unknown = !known.contains(name) && !solvedFor.contains(name);
            if (unknown) {
                problems.add(place.mark(unknownName(name, known)));
            }
            if (unknown || unfinished.contains(name)) {
                replacements.put(Expr.symbol(name), STAND_IN);
            }
        });
        if (reads.containsKey(TIME_OR_TERM.name()) && !terms.containsKey(TIME_OR_TERM.name())) {
            replacements.put(TIME_OR_TERM, Component.TIME);
        }
        resolveTerms(problems);
        implicit.forEach(equation -> checkTermsOf(equation, problems));
        completed = true;
        List<Requirement> rules = written.requirements().stream()
                .map(rule -> new Requirement(resolved(rule.condition()), rule.message())).toList();
        return new Equations(resolved(written.definitions()), resolved(written.rates()), resolved(written.updates()),
                written.events().stream().map(event -> event.map(this::resolved)).toList(), rules, written.kernel(),
                written.sampled());
    }

    /** After {@link #complete}: the expression with the terms that were defined after it. */
    Expr resolved(Expr expression) {
        return replacements.isEmpty() ? expression
                : Graph.substitute(List.of(expression), replacements, replaced).get(0);
    }

    private Map<Expr, Expr> resolved(Map<Expr, Expr> equations) {
        Map<Expr, Expr> result = new LinkedHashMap<>();
        equations.forEach((variable, equation) -> {
            if (replacements.get(variable) != STAND_IN) {
                result.put(variable, resolved(equation));
            }
        });
        return result;
    }

    /** Resolves the terms that were read before they were defined, each after those that it reads. */
    private void resolveTerms(List<String> problems) {
        Map<Expr, Set<Expr>> waiting = new LinkedHashMap<>();
        terms.forEach((name, term) -> {
            if (reads.containsKey(name) && !isVariable(name)) {
                Set<Expr> read = new LinkedHashSet<>(Graph.nodes(term.arguments()));
                read.removeIf(node -> node.op() != Op.SYMBOL && node != TIME_OR_TERM);
                waiting.put(placeholder(name), read);
            }
        });
        Deque<Expr> path = new ArrayDeque<>();
        Set<Expr> begun = new HashSet<>();
        while (!waiting.isEmpty()) {
            if (path.isEmpty()) {
                path.push(waiting.keySet().iterator().next());
            }
            Expr last = path.peek();
            begun.add(last);
            Expr needed = waiting.get(last).stream().filter(waiting::containsKey).findFirst().orElse(null);
            if (needed != null && !begun.contains(needed)) {
                path.push(needed);
                continue;
            }
            if (needed != null) {
                problems.add(reads.get(needed.name()).mark("the term " + needed + " depends on itself"));
            }
            replacements.put(last, needed == null ? resolved(terms.get(last.name())) : STAND_IN);
            waiting.remove(last);
            path.pop();
        }
    }

    /** A root takes what it does not see inside of as constant, so it would solve another equation. */
    private void checkTermsOf(ImplicitEquation equation, List<String> problems) {
        if (terms.containsKey(TIME_OR_TERM.name()) && replacements.containsKey(TIME_OR_TERM)
                && equation.unknown() != Component.TIME
                && Graph.nodes(List.of(equation.residual())).contains(TIME_OR_TERM)) {
            problems.add("a root reads time, which is also a term: define that term before the root");
        }
        equation.knowns().stream().filter(replacements::containsKey)
                .filter(term -> Graph.symbols(List.of(replacements.get(term))).contains(equation.unknown()))
                .forEach(term -> problems.add(reads.get(term.name()).mark("the term " + term + " reads "
                        + equation.unknown() + ", which a root solves for: define it before that root")));
    }

    /** Those of all roots. The names that they are solved for need no declaration. */
    private Set<ImplicitEquation> implicitEquations(Equations written) {
        List<Expr> all = new ArrayList<>(terms.values());
        all.addAll(written.all());
        Set<ImplicitEquation> found = new LinkedHashSet<>();
        Deque<Expr> open = new ArrayDeque<>(Graph.nodes(all));
        while (!open.isEmpty()) {
            Expr node = open.pop();
            if (node.op() == Op.ROOT && found.add(node.equation())) {
                open.addAll(Graph.nodes(List.of(node.equation().residual())));
            }
        }
        return found;
    }

    private static String unknownName(String name, Set<String> known) {
        String advice = switch (name) {
            case "t" -> "; for the time since the start, write time";
            case "e" -> "; for Euler's number, write exp(x)";
            case "pi" -> "; for the number, write let(\"pi\", \"" + Math.PI + "\")";
            case Component.SAMPLE_PERIOD -> "; sampled(period) declares it";
            default -> FUNCTIONS.stream().filter(function -> function.name().equals(name)).findFirst()
                    .map(function -> "; for the function, write " + function).orElse("");
        };
        return Names.unknown("name", name, known) + advice;
    }

    private Expr refuse(String mistake) {
        if (completed) {
            throw new InputException(mistake);
        }
        mistakes.add(mistake);
        return UNREADABLE;
    }
}
