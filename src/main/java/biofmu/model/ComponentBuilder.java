package biofmu.model;

import biofmu.InputException;
import biofmu.expr.Expr;
import biofmu.expr.Graph;
import biofmu.internal.Durations;
import biofmu.internal.Internal;
import biofmu.model.Variable.Role;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Supplier;

/**
 * Collects a component's variables and equations. Mistakes are kept, and {@link #build} reports them together.
 * An FMU's value references follow the order of declaration, so add new variables last.
 */
public final class ComponentBuilder {
    private final String name;
    private final String description;
    private final List<Variable> variables = new ArrayList<>();
    private final List<Declaration> unfinished = new ArrayList<>();
    private final Map<Expr, Expr> definitions = new LinkedHashMap<>();
    private final Map<Expr, Expr> rates = new LinkedHashMap<>();
    private final Map<Expr, Expr> updates = new LinkedHashMap<>();
    private final List<Trigger> triggers = new ArrayList<>();
    private final List<Hysteresis> hystereses = new ArrayList<>();
    private final List<Timetable> tables = new ArrayList<>();
    private final List<Requirement> requirements = new ArrayList<>();
    private final List<String> problems = new ArrayList<>();
    private final Formulas formulas = new Formulas(variables);
    private final Ledger ledger = new Ledger();
    /** Null unless the component is generated. */
    private List<Component> sources;
    private Supplier<Optional<String>> doubt = Optional::empty;
    private Unit timeUnit = Unit.NONE;
    private double stopTime;
    private double stepSize;
    private Kernel kernel;
    private boolean sampled;
    private int states;

    ComponentBuilder(String name, String description) {
        this.name = name;
        this.description = description;
    }

    /** The unit of time in which the rates are written: s, min, h or d. The FMU's clock is in seconds regardless. */
    public ComponentBuilder timeUnit(String unit) {
        timeUnit = unit("the time unit", unit, Unit::parse);
        return this;
    }

    /** The default run and communication step, as durations such as {@code "250 h"}. */
    public ComponentBuilder experiment(String stop, String step) {
        return experiment(seconds(stop), seconds(step));
    }

    public ComponentBuilder experiment(double stopSeconds, double stepSeconds) {
        stopTime = stopSeconds;
        stepSize = stepSeconds;
        return this;
    }

    public Declaration parameter(String variable, String unit, String meaning) {
        return declare(Role.PARAMETER, variable, unit, meaning);
    }

    public Declaration input(String variable, String unit, String meaning) {
        return declare(Role.INPUT, variable, unit, meaning);
    }

    /** A variable with a differential equation, given by {@link #rate} or a {@link Tank}. */
    public Declaration state(String variable, String unit, String meaning) {
        return declare(Role.STATE, variable, unit, meaning);
    }

    /** A variable that holds its value until a sample ({@link #update}) or an event ({@link #on}) sets it. */
    public Declaration memory(String variable, String unit, String meaning) {
        return declare(Role.MEMORY, variable, unit, meaning);
    }

    /** A variable calculated from the others. */
    public Declaration output(String variable, String unit, String meaning) {
        return declare(Role.CALCULATED, variable, unit, meaning);
    }

    /** Declares another component's parameter or input here, unchanged. */
    @Internal
    public Expr adopt(Variable variable) {
        variables.add(variable);
        return variable.symbol();
    }

    /** Adopts those of another component's parameters that the expressions read, with the rules among them. */
    @Internal
    public void adoptParameters(Component source, List<Expr> expressions) {
        Set<Expr> read = Graph.symbols(expressions);
        source.variables(Role.PARAMETER).stream().filter(each -> read.contains(each.symbol())).forEach(this::adopt);
        source.requirements().stream().filter(rule -> read.containsAll(Graph.symbols(List.of(rule.condition()))))
                .forEach(requirements::add);
    }

    /**
     * Makes the component sampled, and declares its parameter {@code samplePeriod}.
     *
     * @param period the default, as a duration such as {@code "0.05 h"}
     * @return the period in seconds
     */
    public Expr sampled(String period) {
        return sampled(seconds(period));
    }

    public Expr sampled(double periodSeconds) {
        sampled = true;
        return parameter(Component.SAMPLE_PERIOD, "s", "Time between samples").positive().fixed().chosen(periodSeconds);
    }

    /**
     * The value of a formula such as {@code "mumax*S/(Ks + S)"}, in the syntax of Modelica. It reads variables and
     * terms by name, also those declared later. Every method that takes an expression takes a formula too.
     */
    public Expr formula(String formula) {
        return formulas.parse(formula);
    }

    /** Names a term for other formulas to read. It is not a variable, so an FMU does not list it. */
    public Expr let(String term, String formula) {
        return let(term, formula(formula));
    }

    public Expr let(String term, Expr value) {
        return formulas.let(term, value);
    }

    /** Gives the equation of an output that was declared with {@link Declaration#later}. */
    public void define(Expr output, Expr equation) {
        put(definitions, output, equation, "equations");
    }

    public void define(Expr output, String equation) {
        define(output, formula(equation));
    }

    public void define(String output, String equation) {
        define(variable(output), equation);
    }

    public void define(String output, Expr equation) {
        define(variable(output), equation);
    }

    /** The state's derivative, per {@link #timeUnit}. */
    public void rate(Expr state, Expr derivative) {
        put(rates, state, derivative, "rates");
    }

    public void rate(Expr state, double derivative) {
        rate(state, Expr.constant(derivative));
    }

    public void rate(Expr state, String derivative) {
        rate(state, formula(derivative));
    }

    public void rate(String state, String derivative) {
        rate(variable(state), derivative);
    }

    public void rate(String state, double derivative) {
        rate(variable(state), derivative);
    }

    public void rate(String state, Expr derivative) {
        rate(variable(state), derivative);
    }

    /** The value that a memory or a state takes at a sample. All updates read the values from before the sample. */
    public void update(Expr variable, Expr next) {
        put(updates, variable, next, "updates");
    }

    public void update(Expr variable, String next) {
        update(variable, formula(next));
    }

    public void update(String variable, String next) {
        update(variable(variable), next);
    }

    public void update(String variable, Expr next) {
        update(variable(variable), next);
    }

    /** The time since the start, in the {@link #timeUnit}. A formula calls it {@code time}. */
    public Expr time() {
        return Component.TIME;
    }

    /**
     * An event, which acts at each instant when the condition turns true, and at the start if it holds there. Events
     * that fall together act in the order of these calls, each on what the one before has left.
     */
    public Trigger on(Expr condition) {
        var trigger = new Trigger(this, condition);
        triggers.add(trigger);
        return trigger;
    }

    public Trigger on(String condition) {
        return on(formula(condition));
    }

    /** A condition that turns true at the start, and again after each period, which is in the {@link #timeUnit}. */
    public Expr every(Expr period) {
        return Formulas.every(period);
    }

    public Expr every(double period) {
        return every(Expr.constant(period));
    }

    public Expr every(String period) {
        return every(formula(period));
    }

    /**
     * Declares a Boolean memory that is true from when {@code on} holds until {@code off} does. While both hold it is
     * false. If neither holds at the start, it takes its parameter {@code <name>_start}, which is false by default.
     */
    public Expr hysteresis(String variable, String meaning, Expr on, Expr off) {
        Expr memory = memory(variable, "", meaning).bool().chosen(0);
        hystereses.add(new Hysteresis(memory, triggers.size()));
        on(memory.not().and(on).and(off.not())).named(variable + " on").set(memory, 1);
        on(memory.and(off)).named(variable + " off").set(memory, 0);
        return memory;
    }

    public Expr hysteresis(String variable, String meaning, String on, String off) {
        return hysteresis(variable, meaning, formula(on), formula(off));
    }

    /** Begins a table of values over time, such as a feed recipe. Like a term of {@link #let}, it is no variable. */
    public Timetable table(String term, String unit, String meaning) {
        unit(term, unit, Unit::declared);
        var table = new Timetable(this, term, unit, meaning);
        tables.add(table);
        return table;
    }

    /** A rule among parameters. A run that breaks it is refused with the message. */
    public void require(Expr condition, String message) {
        requirements.add(new Requirement(condition, message));
    }

    public void require(String condition, String message) {
        require(formula(condition), message);
    }

    /**
     * Says that a term's units are loose, as a paper's may be: it fits anything, and nothing in it is checked. For a
     * state, a memory or an output, it is that variable's own equations that are not checked.
     *
     * @return the term, unchanged
     */
    public Expr looseUnits(Expr term, String reason) {
        ledger.loosen(term, reason);
        return term;
    }

    public Expr looseUnits(String term, String reason) {
        return looseUnits(formula(term), reason);
    }

    /** Marks the component as generated. It is not searched for mistakes, and has those of its sources. */
    @Internal
    public ComponentBuilder generatedFrom(Component... models) {
        sources = List.of(models);
        return this;
    }

    /** A generated component's own warning, which is worked out when warnings are first asked for. */
    @Internal
    public void doubt(Supplier<Optional<String>> warning) {
        doubt = warning;
    }

    /** The variables so far. */
    @Internal
    public List<Variable> declared() {
        return List.copyOf(variables);
    }

    /** Runs the kernel at every sample. */
    @Internal
    public void kernel(Kernel algorithm) {
        kernel = algorithm;
    }

    /** Checks the component, and throws an {@link InputException} that lists all its mistakes. */
    public Component build() {
        tables.forEach(Timetable::checkEnded);
        Map<Expr, Expr> allRates = new LinkedHashMap<>(rates);
        ledger.balances().forEach((state, balance) -> allRates.merge(state, balance, Expr::plus));
        var timing = new Component.Timing(timeUnit, stopTime, stepSize);
        List<String> found = new ArrayList<>(problems);
        List<Requirement> rules = new ArrayList<>(requirements);
        ledger.turnovers().forEach(turnover -> turnover.rule().ifPresent(rules::add));
        Equations written = formulas.complete(
                new Equations(definitions, allRates, updates, triggers.stream().map(Trigger::event).toList(), rules,
                        kernel, sampled),
                unfinished.stream().map(Declaration::name).toList(), found);
        unfinished.forEach(declaration -> found.add(declaration.origin() + declaration.name() + " has no value or "
                + "equation: end its declaration with printed, derived, calibrated, chosen, is or later"));
        if (found.isEmpty()) {
            found.addAll(ledger.objections(written));
        }
        Equations resolved = new ModelCheck(variables, written, found).run(name, timing);
        if (found.isEmpty() && sources == null) {
            new EventCheck(variables, resolved, found).run();
            resolved = Divisors.guarded(variables, resolved, found);
        }
        InputException.throwIfAny(name, found.stream().distinct().toList());
        Review review = sources == null ? Review.of(ledger.draft(written, rates, formulas::resolved))
                : Review.inherited(sources, doubt);
        return new Component(name, description, List.copyOf(variables),
                Hysteresis.complete(hystereses, variables, resolved), timing, review).checkDefaults();
    }

    Expr variable(String variable) {
        return formulas.variable(variable);
    }

    void refuse(String problem) {
        problems.add(problem);
    }

    Ledger ledger() {
        return ledger;
    }

    Expr finish(Declaration declaration, Variable variable, Expr definition) {
        unfinished.remove(declaration);
        if (definition != null) {
            definitions.putIfAbsent(variable.symbol(), definition);
        }
        return adopt(variable);
    }

    private Declaration declare(Role role, String variable, String unit, String meaning) {
        if (role == Role.STATE) {
            SizeLimit.checkStates(name, ++states);
        }
        var declaration = new Declaration(this, role, variable, unit(variable, unit, Unit::declared), meaning);
        unfinished.add(declaration);
        return declaration;
    }

    private void put(Map<Expr, Expr> equations, Expr variable, Expr equation, String kind) {
        if (equations.putIfAbsent(variable, equation) != null) {
            problems.add(variable + " has two " + kind);
        }
    }

    private Unit unit(String subject, String text, Function<String, Unit> reader) {
        try {
            return reader.apply(text);
        } catch (InputException e) {
            problems.add(subject + ": " + e.getMessage());
            return Unit.NONE;
        }
    }

    private double seconds(String duration) {
        try {
            return Durations.parse(duration);
        } catch (InputException e) {
            problems.add(e.getMessage());
            return 1;
        }
    }
}
