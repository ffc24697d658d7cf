package biofmu.model;

import biofmu.InputException;
import biofmu.expr.Column;
import biofmu.expr.Expr;
import biofmu.expr.Graph;
import biofmu.expr.Tape;
import biofmu.internal.Internal;
import biofmu.internal.Names;
import biofmu.model.Variable.Role;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A checked, immutable reactor, observer or controller. Its equations read parameters, inputs, states, memories and the
 * time only: a calculated variable appears in them as its own equation, under its name.
 */
public final class Component {
    /** In an update: the seconds from the start time to this sample. */
    public static final Expr SAMPLE_TIME = Expr.symbol("sampleTime");
    /** The time since the start, in the component's {@link #timeUnit}. */
    @Internal
    public static final Expr TIME = Expr.symbol("time");
    /** The name of a sampled component's period, in seconds. */
    public static final String SAMPLE_PERIOD = "samplePeriod";

    record Timing(Unit unit, double stopTime, double stepSize) {
    }

    private final String name;
    private final String description;
    private final VariableList variables;
    private final Map<Role, VariableList> byRole = new EnumMap<>(Role.class);
    private final VariableList outputs;
    private final Equations equations;
    private final Timing timing;
    private final Review review;
    private InputNeeds inputNeeds;
    private Switching switching;
    private Map<Expr, Integer> extraSlots;

    Component(String name, String description, List<Variable> variables, Equations equations, Timing timing,
            Review review) {
        this.name = name;
        this.description = description;
        this.variables = new VariableList(variables);
        for (Role role : Role.values()) {
            byRole.put(role, new VariableList(variables.stream().filter(each -> each.role() == role).toList()));
        }
        this.outputs = new VariableList(variables.stream().filter(Variable::isOutput).toList());
        this.equations = equations;
        this.timing = timing;
        this.review = review;
    }

    public static ComponentBuilder builder(String name, String description) {
        return new ComponentBuilder(name, description);
    }

    public String name() {
        return name;
    }

    public String description() {
        return description;
    }

    /** What was assumed in building it, such as that a unit has only a name. */
    public List<String> notes() {
        return ModelRemarks.notes(this);
    }

    /** What may go wrong with it, such as units that differ or a name that an importer cannot take. */
    public List<String> warnings() {
        return Stream.concat(mistakes().stream(), ModelRemarks.warnings(this).stream()).toList();
    }

    List<String> mistakes() {
        return review.mistakes(this);
    }

    /** What would be a warning, had its author not said that it is meant, with the reasons. */
    @Internal
    public List<String> exemptions() {
        return review.exemptions();
    }

    /** All variables, in the order of declaration. */
    public List<Variable> variables() {
        return variables;
    }

    public List<Variable> variables(Role role) {
        return byRole.get(role);
    }

    public List<Variable> outputs() {
        return outputs;
    }

    /** The variable's place in {@link #variables()}, or -1. */
    @Internal
    public int indexOf(Variable variable) {
        return variables.indexOf(variable);
    }

    public Optional<Variable> find(String variable) {
        int index = variables.position(variable);
        return index < 0 ? Optional.empty() : Optional.of(variables.get(index));
    }

    /** The variable of that name; an unknown name is refused with the nearest valid one. */
    public Variable variable(String variable) {
        return find(variable).orElseThrow(() -> new InputException(
                name + ": " + Names.unknown("variable", variable, variables.stream().map(Variable::name).toList())));
    }

    /** The unit of time of the rates; its {@link Unit#factor} is its length in seconds. */
    public Unit timeUnit() {
        return timing.unit();
    }

    /** The length of the default run, in seconds. */
    public double stopTime() {
        return timing.stopTime();
    }

    /** The default communication step, in seconds. */
    public double stepSize() {
        return timing.stepSize();
    }

    public boolean isSampled() {
        return equations.sampled();
    }

    /** The variable as an expression: its equation if it is calculated, else its symbol. */
    public Expr value(Variable variable) {
        return variable.role() == Role.CALCULATED ? equations.definitions().get(variable.symbol()) : variable.symbol();
    }

    /** The start value of a state or a memory, in terms of parameters and inputs. */
    public Expr initial(Variable variable) {
        return equations.definitions().get(variable.symbol());
    }

    /** A state's derivative, per {@link #timeUnit}. */
    public Expr rate(Variable state) {
        return equations.rates().get(state.symbol());
    }

    /** The value that the variable takes at a sample, if it has an update. */
    public Optional<Expr> update(Variable variable) {
        return Optional.ofNullable(equations.updates().get(variable.symbol()));
    }

    /** In the order in which they act when they fall together. */
    @Internal
    public List<Event> events() {
        return equations.events();
    }

    /** The columns of the tables that it reads. */
    @Internal
    public List<Column> columns() {
        return equations.columns();
    }

    @Internal
    public synchronized Switching switching() {
        if (switching == null) {
            switching = new Switching(this);
        }
        return switching;
    }

    @Internal
    public List<Requirement> requirements() {
        return equations.requirements();
    }

    @Internal
    public Optional<Kernel> kernel() {
        return Optional.ofNullable(equations.kernel());
    }

    /** The variables that an expression reads, in the order of declaration. */
    @Internal
    public List<Variable> reads(Expr expression) {
        return Graph.symbols(List.of(expression)).stream().mapToInt(variables::position).filter(index -> index >= 0)
                .sorted().mapToObj(variables::get).toList();
    }

    /**
     * Compiles expressions into a tape whose inputs are the values in their {@linkplain #slot slots}. Terms of
     * parameters are worked out only when one has changed.
     */
    @Internal
    public Tape compile(List<Expr> expressions) {
        VariableList parameters = byRole.get(Role.PARAMETER);
        return new Tape(this::slot, expressions, symbol -> parameters.position(symbol) < 0);
    }

    /** A symbol's place among a run's values, or -1: first the {@link #variables()}, then times and switches. */
    @Internal
    public int slot(Expr symbol) {
        int position = variables.position(symbol);
        return position >= 0 ? position : extraSlots().getOrDefault(symbol, -1);
    }

    @Internal
    public int slots() {
        return variables.size() + extraSlots().size();
    }

    private synchronized Map<Expr, Integer> extraSlots() {
        if (extraSlots == null) {
            extraSlots = new HashMap<>();
            Stream.concat(Stream.of(SAMPLE_TIME, TIME, Switching.AHEAD, Switching.UNTIL),
                    switching().switches().stream().map(Switch::symbol))
                    .forEachOrdered(symbol -> extraSlots.put(symbol, variables.size() + extraSlots.size()));
        }
        return extraSlots;
    }

    synchronized InputNeeds inputNeeds() {
        if (inputNeeds == null) {
            inputNeeds = new InputNeeds(this);
        }
        return inputNeeds;
    }

    /** The same component under another name. */
    public Component named(String replacement) {
        InputException.throwIfAny(name, ModelCheck.objectionToName(replacement).stream().toList());
        return new Component(replacement, description, variables, equations, timing, review);
    }

    /** The same component with other default values for parameters and inputs, marked as chosen. */
    public Component with(Map<String, Double> values) {
        return with(values, Provenance.CHOSEN, "set by the user");
    }

    /** The same component with other default values. All unknown names and impossible values are refused together. */
    public Component with(Map<String, Double> values, Provenance provenance, String note) {
        Set<String> settable = variables.stream().filter(Variable::isSettable).map(Variable::name)
                .collect(Collectors.toCollection(LinkedHashSet::new));
        List<String> problems = new ArrayList<>();
        values.forEach((key, value) -> {
            if (settable.contains(key)) {
                variable(key).objection(value).ifPresent(problems::add);
            } else if (settable.contains(key + "_start")) {
                problems.add(key + " is a state; set " + key + "_start");
            } else if (key.equals(Variable.FIXED_STEP.name())) {
                problems.add(key + " selects the FMU's solver; set it in the importer");
            } else {
                problems.add(Names.unknown("parameter or input", key, List.copyOf(settable)));
            }
        });
        InputException.throwIfAny(name, problems);
        List<Variable> changed = variables.stream().map(variable -> values.containsKey(variable.name())
                ? variable.withDefault(new Variable.Default(values.get(variable.name()), provenance, note))
                : variable).toList();
        return new Component(name, description, changed, equations, timing, review).checkDefaults();
    }

    /** Refuses default values that break a requirement. */
    Component checkDefaults() {
        double[] defaults = variables.stream().mapToDouble(each -> each.isSettable() ? each.start() : 0).toArray();
        double[] holds = compile(requirements().stream().map(Requirement::condition).toList()).evaluate(defaults);
        InputException.throwIfAny(name, IntStream.range(0, holds.length).filter(i -> holds[i] == 0)
                .mapToObj(i -> requirements().get(i).message()).toList());
        return this;
    }

    @Override
    public String toString() {
        return name;
    }
}
