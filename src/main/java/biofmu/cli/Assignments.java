package biofmu.cli;

import biofmu.model.Component;
import java.util.LinkedHashMap;
import java.util.Map;

/** Values given as {@code name=value} on the command line. */
final class Assignments {
    static final String HELP = "Set a parameter or an input: a number, true or false, or for seconds a duration "
            + "such as '50 h'. Repeatable.";

    private Assignments() {
    }

    /** The component with these values as its defaults. */
    static Component apply(Component component, Map<String, String> assignments) {
        Map<String, Double> values = new LinkedHashMap<>();
        assignments.forEach((name, text) ->
                values.put(name, component.find(name).map(variable -> variable.parse(text)).orElse(0.0)));
        return component.with(values);
    }
}
