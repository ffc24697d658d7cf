package biofmu.export.fmi;

import biofmu.export.c.CEvents;
import biofmu.export.c.FmuLayout;
import biofmu.export.c.FmuLayout.Entry;
import biofmu.expr.Expr;
import biofmu.model.Component;
import biofmu.model.Switch;
import biofmu.model.Unit;
import biofmu.model.Variable.Role;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** The model description of FMI 3.0. The time and the event indicators are variables there, and follow the others. */
final class Description3 extends ModelDescription {
    private static final Unit SECOND = Unit.parse("s");

    private final int time;
    private final List<Switch> watched;

    Description3(FmuLayout layout) {
        super(layout, 3);
        time = layout.entries().size();
        watched = component.switching().switches().stream().filter(each -> !each.timed()).toList();
    }

    @Override
    public Map<String, String> companions() {
        Xml root = new Xml("fmiBuildDescription").with("fmiVersion", "3.0");
        Xml sources = root.add("BuildConfiguration").with("modelIdentifier", component.name())
                .add("SourceFileSet").with("language", "C99");
        sources.add("SourceFile").with("name", component.name() + ".c");
        // Without this, FMPy builds a library in which it finds no function.
        sources.add("PreprocessorDefinition").with("name", "FMI3_OVERRIDE_FUNCTION_PREFIX").with("optional", "true")
                .with("value", "1").with("description", "For a shared library. Leave it out to link statically, "
                        + "with the model's name before that of each function.");
        return Map.of("sources/buildDescription.xml", root.document());
    }

    @Override
    String guidAttribute() {
        return "instantiationToken";
    }

    @Override
    int number(int reference) {
        return reference;
    }

    @Override
    Stream<Unit> units() {
        return Stream.concat(super.units(), Stream.of(SECOND));
    }

    /**
     * Adjoint derivatives work in both interfaces. But where Model Exchange declares them, CasADi 3.8.2 turns to its
     * reverse mode, which mixes up several directions and gives a wrong Jacobian without a warning.
     */
    @Override
    void interfaces(Xml root) {
        capabilities(root.add("ModelExchange")).with("needsCompletedIntegratorStep", CEvents.hasEvents(component));
        capabilities(root.add("CoSimulation")).with("canHandleVariableCommunicationStepSize", true)
                .with("hasEventMode", true).with("mightReturnEarlyFromDoStep", true)
                .with("providesAdjointDerivatives", true);
    }

    private Xml capabilities(Xml element) {
        return element.with("modelIdentifier", component.name()).with("canGetAndSetFMUState", true)
                .with("canSerializeFMUState", true).with("providesDirectionalDerivatives", true);
    }

    @Override
    void variables(Xml root) {
        Xml list = root.add("ModelVariables");
        layout.entries().forEach(entry -> typed(named(addType(list, entry), entry), entry));
        continuous(list, "time", time, "Time of the simulation", "independent").with("unit", SECOND);
        for (int i = 0; i <= watched.size(); i++) {
            continuous(list, "_indicator" + i, indicator(i), i == 0 ? "Event indicator of the runtime"
                    : "Event indicator of the condition " + watched.get(i - 1).title(), "local")
                    .with("initial", "calculated");
        }
    }

    private static Xml continuous(Xml list, String name, int reference, String description, String causality) {
        return list.add("Float64").with("name", name).with("valueReference", reference)
                .with("description", description).with("causality", causality).with("variability", "continuous");
    }

    private int indicator(int index) {
        return time + 1 + index;
    }

    /** Unlike FMI 2, the knowns of a run include the parameters, fixed ones too, and the time. */
    @Override
    void structure(Xml structure) {
        Map<Expr, Integer> knowns = new HashMap<>(knowns(entry -> entry.is(Role.STATE)
                || entry.variable().isSettable()));
        knowns.put(Component.TIME, time);
        layout.entries(Entry::isOutput).forEach(entry -> unknown(structure, "Output", entry.reference(),
                dependencies(List.of(layout.value(entry)), knowns)));
        layout.entries(Entry::isRate).forEach(entry -> unknown(structure, "ContinuousStateDerivative",
                entry.reference(), dependencies(List.of(layout.value(entry)), knowns)));
        initialUnknowns().forEach((entry, given) -> unknown(structure, "InitialUnknown", entry.reference(), given));
        // Without a list, the runtime's own may depend on anything.
        structure.add("EventIndicator").with("valueReference", indicator(0));
        for (int i = 0; i < watched.size(); i++) {
            // The argument holds the switches inside it; the value reads what moves those.
            Switch each = watched.get(i);
            unknown(structure, "EventIndicator", indicator(i + 1),
                    dependencies(List.of(each.argument(), each.value()), knowns));
        }
    }

    private static void unknown(Xml structure, String kind, int reference, String dependencies) {
        structure.add(kind).with("valueReference", reference).with("dependencies", dependencies);
    }
}
