package biofmu.scenario;

import biofmu.internal.Internal;
import biofmu.scenario.Section.Entry;
import java.util.List;

/**
 * What a user asks of a reactor's Kalman filter.
 *
 * @param maxAge in seconds; 0 for a filter that takes no late readings
 */
@Internal
public record FilterChoice(List<String> measured, Mismatch mismatch, List<String> fastBiases, double maxAge)
        implements Derivation {
    /** From a component's table {@code observer}. Without a {@code max-age}, the longest delay is that. */
    static FilterChoice read(Section table, double longestDelay) {
        Mismatch mismatch = Mismatch.read(table, "kind", "measure", "fast-bias", "max-age");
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
        return new FilterChoice(table.texts("measure"), mismatch, table.texts("fast-bias"), maxAge);
    }
}
