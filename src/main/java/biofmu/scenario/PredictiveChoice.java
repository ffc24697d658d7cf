package biofmu.scenario;

import biofmu.InputException;
import biofmu.internal.Internal;
import biofmu.scenario.Section.Entry;
import java.util.List;
import java.util.Optional;
import org.tomlj.TomlTable;

/**
 * What a user asks of a reactor's predictive controller.
 *
 * @param tracks whether the aim is to be held at a set point, not maximized
 * @param horizon in sample periods; empty for the default
 */
@Internal
public record PredictiveChoice(List<String> moved, String aim, boolean tracks, List<Kept> kept,
        Optional<Integer> horizon, Mismatch mismatch) implements Derivation {
    /** An infinite limit is none. */
    @Internal
    public record Kept(String variable, double min, double max) {
    }

    /** From a component's table {@code predictive}; null if that lacks what a controller needs. */
    static PredictiveChoice read(Section table) {
        Mismatch mismatch = Mismatch.read(table, "by", "track", "maximize", "keep", "horizon");
        List<String> moved = table.texts("by");
        if (moved.isEmpty()) {
            table.refuse("a predictive controller needs 'by', with the inputs that it moves");
        }
        boolean tracks = table.has("track");
        if (tracks == table.has("maximize")) {
            table.refuse("a predictive controller needs either 'track' or 'maximize', with a state or an output");
            return null;
        }
        List<Kept> kept = table.optional("keep", PredictiveChoice::kept).orElse(List.of());
        Optional<Integer> horizon = table.optional("horizon", PredictiveChoice::horizon);
        return table.optional(tracks ? "track" : "maximize", Entry::text).filter(aim -> !moved.isEmpty())
                .map(aim -> new PredictiveChoice(moved, aim, tracks, kept, horizon, mismatch)).orElse(null);
    }

    private static List<Kept> kept(Entry keep) {
        return limitsTable(keep).entries().stream().flatMap(entry -> entry.read(each -> {
            Section limits = limitsTable(each).allow(List.of("min", "max"));
            double min = limits.optional("min", Entry::number).orElse(Double.NEGATIVE_INFINITY);
            double max = limits.optional("max", Entry::number).orElse(Double.POSITIVE_INFINITY);
            // Where a limit was refused, that is all there is to say.
            return Double.isFinite(min) || Double.isFinite(max) || limits.entries().isEmpty()
                    ? new Kept(each.key(), min, max) : null;
        }).stream()).toList();
    }

    private static Section limitsTable(Entry entry) {
        if (!(entry.value() instanceof TomlTable)) {
            throw new InputException("write limits as keep = { X = { max = 4 }, S = { min = 0.5, max = 3 } }");
        }
        return entry.section();
    }

    private static int horizon(Entry entry) {
        if (!(entry.value() instanceof Number periods) || periods.doubleValue() != periods.intValue()) {
            throw new InputException("horizon must be a whole number of sample periods, such as 20");
        }
        return periods.intValue();
    }
}
