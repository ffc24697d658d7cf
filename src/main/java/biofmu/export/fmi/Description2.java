package biofmu.export.fmi;

import biofmu.export.c.CEvents;
import biofmu.export.c.FmuLayout;
import biofmu.export.c.FmuLayout.Entry;
import biofmu.expr.Expr;
import biofmu.model.Variable.Role;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;

/** The model description of FMI 2.0. */
final class Description2 extends ModelDescription {
    Description2(FmuLayout layout) {
        super(layout, 2);
    }

    @Override
    String guidAttribute() {
        return "guid";
    }

    /** An index, which counts from 1. */
    @Override
    int number(int reference) {
        return reference + 1;
    }

    @Override
    void interfaces(Xml root) {
        root.with("numberOfEventIndicators", 1 + (int) CEvents.watched(component));
        capabilities(root.add("ModelExchange"), "completedIntegratorStepNotNeeded", !CEvents.hasEvents(component));
        capabilities(root.add("CoSimulation"), "canHandleVariableCommunicationStepSize", true);
    }

    private void capabilities(Xml element, String ownFlag, boolean value) {
        element.with("modelIdentifier", component.name()).with(ownFlag, value);
        for (String flag : List.of("canNotUseMemoryManagementFunctions", "canGetAndSetFMUstate",
                "canSerializeFMUstate", "providesDirectionalDerivative")) {
            element.with(flag, true);
        }
        element.add("SourceFiles").add("File").with("name", component.name() + ".c");
    }

    @Override
    void variables(Xml root) {
        root.addList("ModelVariables", layout.entries(),
                (list, entry) -> typed(addType(named(list.add("ScalarVariable"), entry), entry), entry));
    }

    @Override
    void structure(Xml structure) {
        Map<Expr, Integer> knowns = knowns(entry -> entry.is(Role.INPUT) || entry.is(Role.STATE));
        BiConsumer<Xml, Entry> whileRunning =
                (list, entry) -> unknown(list, entry, dependencies(List.of(layout.value(entry)), knowns));
        structure.addList("Outputs", layout.entries(Entry::isOutput), whileRunning);
        structure.addList("Derivatives", layout.entries(Entry::isRate), whileRunning);
        structure.addList("InitialUnknowns", initialUnknowns().entrySet(),
                (list, each) -> unknown(list, each.getKey(), each.getValue()));
    }

    private void unknown(Xml list, Entry entry, String dependencies) {
        list.add("Unknown").with("index", number(entry.reference())).with("dependencies", dependencies);
    }
}
