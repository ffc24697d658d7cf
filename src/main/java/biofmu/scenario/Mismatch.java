package biofmu.scenario;

import biofmu.internal.Internal;
import java.util.List;
import java.util.stream.Stream;

/** Where a plant may differ from its model. An observer estimates that, and a predictive controller is told it. */
@Internal
public record Mismatch(List<String> drifts, List<String> factors, List<String> biases, List<String> logScales) {
    /** From a table that may hold the other keys too. */
    static Mismatch read(Section table, String... otherKeys) {
        table.allow(Stream.concat(Stream.of(otherKeys), Stream.of("drift", "drift-factor", "bias", "log-scale"))
                .toList());
        return new Mismatch(table.texts("drift"), table.texts("drift-factor"), table.texts("bias"),
                table.texts("log-scale"));
    }
}
