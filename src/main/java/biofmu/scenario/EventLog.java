package biofmu.scenario;

import biofmu.internal.Internal;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** The events of a run. All are counted, and the first {@link #MAX_LISTED} are kept. */
@Internal
public final class EventLog {
    public static final int MAX_LISTED = 500_000;

    /** One event or switch of one instance. */
    public record Source(String instance, String title, boolean isSwitch) {
        static Source of(LoggedEvent event) {
            return new Source(event.instance(), event.title(), event.isSwitch());
        }
    }

    private final Map<Source, Long> counts = new LinkedHashMap<>();
    private final Map<Source, List<LoggedEvent>> bySource = new LinkedHashMap<>();
    private final List<LoggedEvent> listed = new ArrayList<>();
    private long total;

    EventLog() {
    }

    /** In the order in which they first occurred. */
    public List<Source> sources() {
        return List.copyOf(counts.keySet());
    }

    public long count(Source source) {
        return counts.get(source);
    }

    public long count() {
        return total;
    }

    /** The times that were kept, in seconds. */
    public double[] times(Source source) {
        return bySource.getOrDefault(source, List.of()).stream().mapToDouble(LoggedEvent::time).toArray();
    }

    /** By time; those of one instant in the order in which they occurred. */
    public List<LoggedEvent> listed() {
        return Collections.unmodifiableList(listed);
    }

    void add(LoggedEvent event) {
        Source source = Source.of(event);
        counts.merge(source, 1L, Long::sum);
        if (total++ < MAX_LISTED) {
            listed.add(event);
            bySource.computeIfAbsent(source, key -> new ArrayList<>()).add(event);
        }
    }
}
