package biofmu.scenario;

import biofmu.internal.Internal;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;

/** Counts what components warn of while they run. Warnings that differ only in their numbers are of one kind. */
@Internal
public final class RunWarnings {
    private static final Pattern NUMBER =
            Pattern.compile("(?<![\\w.])[-+]?(\\d+(\\.\\d+)?([eE][-+]?\\d+)?|NaN|Infinity)( (ms|s|min|h|d)\\b)?");

    private record Kind(String first, long count) {
    }

    private final Map<String, Kind> kinds = new LinkedHashMap<>();

    /** Returns whether it is the first of its kind. */
    public boolean add(String warning) {
        return kinds.merge(NUMBER.matcher(warning).replaceAll("#"), new Kind(warning, 1),
                (old, added) -> new Kind(old.first, old.count + 1)).count == 1;
    }

    /** The first of each kind, with the count if there were more. */
    public List<String> lines() {
        return kinds.values().stream().map(RunWarnings::line).toList();
    }

    /** The same, of the kinds that came more than once. */
    public List<String> repeated() {
        return kinds.values().stream().filter(kind -> kind.count > 1).map(RunWarnings::line).toList();
    }

    private static String line(Kind kind) {
        return kind.count == 1 ? kind.first : kind.first + " (the first of " + kind.count + " such warnings)";
    }
}
