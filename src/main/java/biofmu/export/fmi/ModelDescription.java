package biofmu.export.fmi;

import biofmu.export.c.CEvents;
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
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.UUID;
import java.util.function.BiConsumer;
import java.util.function.Predicate;
import java.util.stream.Collectors;

/** Writes modelDescription.xml, with the dependencies that the equations really have. */
@Internal
public final class ModelDescription {
    /** The runtime's DEFAULT_TOLERANCE. */
    public static final double TOLERANCE = 1e-8;

    private final FmuLayout layout;
    private final Component component;

    private ModelDescription(FmuLayout layout) {
        this.layout = layout;
        component = layout.component();
    }

    /** With an empty GUID, since that is worked out from this text. */
    public static String write(FmuLayout layout) {
        return new ModelDescription(layout).root().document();
    }

    /** Changes with the interface, the defaults and the equations. */
    public static String guid(FmuLayout layout) {
        return guid(write(layout), new CSource(layout));
    }

    public static String guid(String description, CSource source) {
        String identity = description + source.text("");
        return "{" + UUID.nameUUIDFromBytes(identity.getBytes(StandardCharsets.UTF_8)) + "}";
    }

    public static String withGuid(String description, String guid) {
        return description.replaceFirst("guid=\"\"", "guid=\"" + guid + "\"");
    }

    /** Real, Integer or Boolean. */
    public static String typeName(Variable variable) {
        return variable.type().name().charAt(0) + variable.type().name().substring(1).toLowerCase(Locale.ROOT);
    }

    private Xml root() {
        Xml root = new Xml("fmiModelDescription").with("fmiVersion", "2.0").with("modelName", component.name())
                .with("guid", "").with("description", component.description())
                .with("generationTool", "BioFMU " + Release.VERSION).with("variableNamingConvention", "structured")
                .with("numberOfEventIndicators", 1 + (int) CEvents.watched(component));
        capabilities(root.add("ModelExchange"), "completedIntegratorStepNotNeeded", !CEvents.hasEvents(component));
        capabilities(root.add("CoSimulation"), "canHandleVariableCommunicationStepSize", true);
        root.addUnits("UnitDefinitions", "", layout.entries().stream().map(Entry::unit));
        root.addList("LogCategories", List.of("logStatusWarning", "logStatusDiscard", "logStatusError", "logAll"),
                (list, category) -> list.add("Category").with("name", category));
        root.add("DefaultExperiment").with("startTime", 0).with("stopTime", component.stopTime())
                .with("tolerance", TOLERANCE).with("stepSize", component.stepSize());
        root.addList("ModelVariables", layout.entries(), this::variable);
        structure(root.add("ModelStructure"));
        return root;
    }

    private void capabilities(Xml element, String ownFlag, boolean value) {
        element.with("modelIdentifier", component.name()).with(ownFlag, value);
        for (String flag : List.of("canNotUseMemoryManagementFunctions", "canGetAndSetFMUstate",
                "canSerializeFMUstate", "providesDirectionalDerivative")) {
            element.with(flag, true);
        }
        element.add("SourceFiles").add("File").with("name", component.name() + ".c");
    }

    private void variable(Xml list, Entry entry) {
        Variable variable = entry.variable();
        String description = entry.isRate() ? "Derivative of " + variable + " per second"
                : entry.derivative() ? "Always 0" : variable.meaning();
        Xml type = list.add("ScalarVariable").with("name", entry.name()).with("valueReference", entry.reference())
                .with("description", description).with("causality", entry.derivative() ? "local" : causality(variable))
                .with("variability", variability(entry))
                .withIf(!entry.is(Role.INPUT), "initial", variable.isSettable() ? "exact" : "calculated")
                .add(typeName(variable));
        boolean real = variable.type() == Type.REAL;
        type.withIf(real && entry.unit() != Unit.NONE, "unit", entry.unit());
        if (entry.derivative()) {
            // Indices count from 1, and the state stands just before its derivative.
            type.withIf(entry.isRate(), "derivative", entry.reference());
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

    public static String causality(Variable variable) {
        return variable.role() == Role.PARAMETER ? "parameter" : variable.role() == Role.INPUT ? "input"
                : variable.isOutput() ? "output" : "local";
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

    private void structure(Xml structure) {
        Map<Expr, Integer> running = indices(entry -> entry.is(Role.INPUT) || entry.is(Role.STATE));
        BiConsumer<Xml, Entry> whileRunning = (list, entry) -> unknown(list, entry, layout.value(entry), running);
        structure.addList("Outputs", layout.entries(Entry::isOutput), whileRunning);
        structure.addList("Derivatives", layout.entries(Entry::isRate), whileRunning);

        Map<Expr, Expr> starts = new HashMap<>();
        layout.entries(entry -> entry.is(Role.STATE) || entry.is(Role.MEMORY))
                .forEach(entry -> starts.put(entry.variable().symbol(), component.initial(entry.variable())));
        Map<Expr, Integer> given = indices(entry -> entry.variable().isSettable());
        List<Entry> initial = layout.entries(entry -> entry.isOutput() || entry.variable().role() == Role.STATE);
        var values = Graph.substitute(initial.stream().map(layout::value).toList(), starts).iterator();
        structure.addList("InitialUnknowns", initial, (list, entry) -> unknown(list, entry, values.next(), given));
    }

    /** Indices count from 1. */
    private Map<Expr, Integer> indices(Predicate<Entry> filter) {
        return layout.entries(filter).stream()
                .collect(Collectors.toMap(entry -> entry.variable().symbol(), entry -> entry.reference() + 1));
    }

    private static void unknown(Xml list, Entry entry, Expr value, Map<Expr, Integer> knowns) {
        list.add("Unknown").with("index", entry.reference() + 1).with("dependencies",
                Graph.symbols(List.of(value)).stream().filter(knowns::containsKey).map(knowns::get).sorted()
                        .map(String::valueOf).collect(Collectors.joining(" ")));
    }
}
