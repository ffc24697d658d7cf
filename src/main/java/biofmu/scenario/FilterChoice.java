package biofmu.scenario;

import biofmu.internal.Internal;
import biofmu.scenario.Section.Entry;
import java.util.List;

/**
 * What a user asks of a reactor's Kalman filter, on the command line or in a scenario file.
 *
 * @param maxAge in seconds; 0 for a filter that takes no late readings
 */
@Internal
public record FilterChoice(List<String> measured, List<String> drifts, List<String> factors, List<String> biases,
        List<String> fastBiases, List<String> logScales, double maxAge) {
    /** From a component's table {@code observer}. Without a {@code max-age}, the longest delay is that. */
    static FilterChoice read(Section table, double longestDelay) {
        table.allow(List.of("kind", "measure", "drift", "drift-factor", "bias", "fast-bias", "log-scale", "max-age"));
        table.required("kind", Entry::text).filter(kind -> !"kalman".equals(kind)).ifPresent(kind -> table.refuse(
                "kind must be \"kalman\"; for another observer, give a Java file that returns it as the type"));
        if (table.list("measure").isEmpty()) {
            table.refuse("an observer needs 'measure', with the outputs that have a sensor");
            return null;
        }
        double maxAge = table.optional("max-age", Entry::duration).orElse(longestDelay);
        if (maxAge < longestDelay) {
            table.refuse("max-age is less than a sensor's delay, so those readings would be left out");
        }
        return new FilterChoice(names(table, "measure"), names(table, "drift"), names(table, "drift-factor"),
                names(table, "bias"), names(table, "fast-bias"), names(table, "log-scale"), maxAge);
    }

    private static List<String> names(Section table, String key) {
        return table.list(key).stream().map(Entry::text).toList();
    }
}
