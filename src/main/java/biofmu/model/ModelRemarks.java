package biofmu.model;

import biofmu.model.Variable.Role;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Finds what the author of a model should know, though it is no reason to refuse the model. */
final class ModelRemarks {
    private static final Set<String> MODELICA_KEYWORDS = Set.of(("algorithm and annotation block break class connect "
            + "connector constant constrainedby der discrete each else elseif elsewhen encapsulated end enumeration "
            + "equation expandable extends external false final flow for function if import impure in initial inner "
            + "input loop model not operator or outer output package parameter partial protected public pure record "
            + "redeclare replaceable return stream then true type when while within").split(" "));
    /** What the model that importFMU writes declares or calls, beside the FMU's variables. */
    private static final Set<String> WRAPPER_NAMES = Set.of(("Real Integer Boolean String size pre change terminal "
            + "noEvent reinit fmuWorkingDir logLevel debugLogging fmi2me fmi2Functions FMI2ModelExchange fmi_x "
            + "fmi_x_new fmi_z fmi_z_positive numberOfContinuousStates numberOfEventIndicators flowStartTime flowTime "
            + "flowEnterInitialization flowInitialized flowParamsStart flowInitInputs flowStatesInputs "
            + "realInputVariables integerInputVariables booleanInputVariables callEventUpdate newStatesAvailable "
            + "triggerDSSEvent nextEventTime realEventInputVariables integerEventInputVariables "
            + "booleanEventInputVariables Modelica").split(" "));

    private ModelRemarks() {
    }

    static List<String> notes(Component component) {
        Map<String, List<Variable>> byUnit = new LinkedHashMap<>();
        component.variables().stream().filter(variable -> !variable.unit().isKnown()).forEach(variable ->
                byUnit.computeIfAbsent(variable.unit().toString(), unit -> new ArrayList<>()).add(variable));
        return byUnit.values().stream().map(users -> "the unit '" + users.get(0).unit() + "' of " + users.get(0)
                + (users.size() > 1 ? " and " + (users.size() - 1) + " more" : "")
                + " is declared by name only, and matches only itself: " + users.get(0).unit().whyUnknown()).toList();
    }

    static List<String> warnings(Component component) {
        List<String> found = new ArrayList<>();
        if (MODELICA_KEYWORDS.contains(component.name())) {
            found.add("the model's name '" + component + "' is a Modelica keyword, so no class or instance can be "
                    + "called after it there; rename it for Modelica tools");
        }
        Set<String> derived = Stream.concat(component.variables(Role.STATE).stream().map(state -> "der_" + state + "_"),
                component.variables(Role.INPUT).stream().map(input -> "fmi_input_" + input))
                .collect(Collectors.toSet());
        for (Variable variable : component.variables()) {
            String name = variable.name();
            if (MODELICA_KEYWORDS.contains(name)) {
                found.add("the name '" + name + "' is a Modelica keyword, and OpenModelica's importFMU does not quote "
                        + "names; rename it to use the FMU there");
            } else if (WRAPPER_NAMES.contains(name) || derived.contains(name)) {
                found.add("the name '" + name + "' is one that OpenModelica's importFMU uses in the model it writes; "
                        + "rename it to use the FMU there");
            }
        }
        return List.copyOf(found);
    }
}
