package biofmu.export.fmi;

import biofmu.export.c.CSource;
import biofmu.export.c.FmuLayout;
import biofmu.export.c.FmuLayout.Entry;
import biofmu.expr.Expr;
import biofmu.expr.Graph;
import biofmu.internal.Internal;
import biofmu.internal.Release;
import biofmu.model.Component;
import biofmu.model.Range;
import biofmu.model.SolverHints;
import biofmu.model.Unit;
import biofmu.model.Variable;
import biofmu.model.Variable.Role;
import biofmu.model.Variable.Type;
import java.nio.charset.StandardCharsets;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Writes modelDescription.xml, with the dependencies that the equations really have. This class says what holds of a
 * component in any version of FMI, and a subclass gives it one version's form.
 */
@Internal
public abstract sealed class ModelDescription permits Description2, Description3 {
    /** The runtime's DEFAULT_TOLERANCE. */
    public static final double TOLERANCE = 1e-8;

    final FmuLayout layout;
    final Component component;
    private final int major;

    ModelDescription(FmuLayout layout, int major) {
        this.layout = layout;
        this.major = major;
        component = layout.component();
    }

    /** For FMI 2 or 3. */
    public static ModelDescription of(FmuLayout layout, int major) {
        return major == 2 ? new Description2(layout) : new Description3(layout);
    }

    /** The GUID, or instantiation token. It changes with the version, the interface, the defaults and the equations. */
    public String guid(CSource source) {
        String identity = text("") + source.text("");
        return "{" + UUID.nameUUIDFromBytes(identity.getBytes(StandardCharsets.UTF_8)) + "}";
    }

    public String text(String guid) {
        Xml root = new Xml("fmiModelDescription").with("fmiVersion", major + ".0").with("modelName", component.name())
                .with(guidAttribute(), guid).with("description", component.description())
                .with("generationTool", "BioFMU " + Release.VERSION).with("variableNamingConvention", "structured");
        interfaces(root);
        root.addUnits("UnitDefinitions", "", units());
        root.addList("LogCategories", List.of("logStatusWarning", "logStatusDiscard", "logStatusError", "logAll"),
                (list, category) -> list.add("Category").with("name", category));
        root.add("DefaultExperiment").with("startTime", 0).with("stopTime", component.stopTime())
                .with("tolerance", TOLERANCE).with("stepSize", component.stepSize());
        variables(root);
        structure(root.add("ModelStructure"));
        return root.document();
    }

    /** The other descriptions that this version has, by their paths in the FMU. */
    public Map<String, String> companions() {
        return Map.of();
    }

    /** The name of a variable's type in FMI 2 or 3. SSP uses the same. */
    public static String typeName(Variable variable, int major) {
        return switch (variable.type()) {
            case REAL -> major == 2 ? "Real" : "Float64";
            case INTEGER -> major == 2 ? "Integer" : "Int32";
            case BOOLEAN -> "Boolean";
        };
    }

    public static String causality(Variable variable) {
        return variable.role() == Role.PARAMETER ? "parameter" : variable.role() == Role.INPUT ? "input"
                : variable.isOutput() ? "output" : "local";
    }

    abstract String guidAttribute();

    abstract void interfaces(Xml root);

    abstract void variables(Xml root);

    abstract void structure(Xml structure);

    /** The number by which other elements refer to a variable. */
    abstract int number(int reference);

    Stream<Unit> units() {
        return layout.entries().stream().map(Entry::unit);
    }

    /** Gives the element the attributes that every type has. */
    Xml named(Xml element, Entry entry) {
        Variable variable = entry.variable();
        String description = entry.isRate() ? "Derivative of " + variable + " per second"
                : entry.derivative() ? "Always 0" : variable.meaning();
        return element.with("name", entry.name()).with("valueReference", entry.reference())
                .with("description", description).with("causality", entry.derivative() ? "local" : causality(variable))
                .with("variability", variability(entry))
                .withIf(!entry.is(Role.INPUT), "initial", variable.isSettable() ? "exact" : "calculated");
    }

    /** Adds an element of the entry's type. */
    Xml addType(Xml parent, Entry entry) {
        return parent.add(typeName(entry.variable(), major));
    }

    /** Gives the element the attributes that depend on the type. */
    void typed(Xml type, Entry entry) {
        Variable variable = entry.variable();
        boolean real = variable.type() == Type.REAL;
        type.withIf(real && entry.unit() != Unit.NONE, "unit", entry.unit());
        if (entry.derivative()) {
            // The state stands just before its derivative.
            type.withIf(entry.isRate(), "derivative", number(entry.reference() - 1));
            return;
        }
        if (variable.type() != Type.BOOLEAN) {
            Range range = variable.range();
            type.withIf(Double.isFinite(range.min()), "min", entry.least())
                    .withIf(Double.isFinite(range.max()), "max", range.max());
        }
        type.withIf(real && !entry.is(Role.PARAMETER), "nominal", variable.nominal())
                .withIf(entry.is(Role.STATE) && canJump(variable), "reinit", true);
        if (variable.isSettable()) {
            type.with("start", variable.format(variable.start()));
        }
    }

    /** At a sample or an event; at the first event, for a late input; or to 0, when it has died out. */
    private boolean canJump(Variable state) {
        return component.update(state).isPresent()
                || component.kernel().filter(kernel -> kernel.results().contains(state.symbol())).isPresent()
                || SolverHints.errorFloor(component, state) == SolverHints.EXTINCT
                || component.events().stream().anyMatch(event -> event.values().containsKey(state.symbol()))
                || component.reads(component.initial(state)).stream().anyMatch(read -> read.role() == Role.INPUT);
    }

    private String variability(Entry entry) {
        if (entry.is(Role.PARAMETER)) {
            return entry.variable().isTunable() ? "tunable" : "fixed";
        }
        boolean continuous = entry.derivative() || entry.variable().isFormerState()
                || component.reads(layout.value(entry)).stream().anyMatch(
                read -> read.role() == Role.STATE || read.role() == Role.INPUT && read.type() == Type.REAL)
                || entry.is(Role.CALCULATED) && Graph.symbols(List.of(layout.value(entry))).contains(Component.TIME);
        return continuous ? "continuous" : "discrete";
    }

    /** The outputs, states and derivatives, each with the variables that its value at the start depends on. */
    Map<Entry, String> initialUnknowns() {
        Map<Expr, Expr> starts = new HashMap<>();
        layout.entries(entry -> entry.is(Role.STATE) || entry.is(Role.MEMORY))
                .forEach(entry -> starts.put(entry.variable().symbol(), component.initial(entry.variable())));
        Map<Expr, Integer> given = knowns(entry -> entry.variable().isSettable());
        List<Entry> initial = layout.entries(entry -> entry.isOutput() || entry.variable().role() == Role.STATE);
        var values = Graph.substitute(initial.stream().map(layout::value).toList(), starts).iterator();
        Map<Entry, String> unknowns = new LinkedHashMap<>();
        initial.forEach(entry -> unknowns.put(entry, dependencies(List.of(values.next()), given)));
        return unknowns;
    }

    /** The numbers of these variables, by their symbols. */
    Map<Expr, Integer> knowns(Predicate<Entry> filter) {
        return layout.entries(filter).stream()
                .collect(Collectors.toMap(entry -> entry.variable().symbol(), entry -> number(entry.reference())));
    }

    static String dependencies(List<Expr> values, Map<Expr, Integer> knowns) {
        return Graph.symbols(values).stream().filter(knowns::containsKey).map(knowns::get).sorted()
                .map(String::valueOf).collect(Collectors.joining(" "));
    }
}
