package biofmu.rig;

import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/**
 * Collects events from any thread for the plant's thread to write. A fault that repeats at every cycle of a controller
 * must not fill the disk, so each kind is listed only so often a minute, and the rest are counted.
 */
final class Events {
    static final int PER_MINUTE = 20;

    /** {@code time} is the plant's. */
    record Event(Instant moment, double time, String kind, String detail) {
    }

    private final Clock clock;
    private final List<Event> pending = new ArrayList<>();
    private final Map<String, Long> counts = new TreeMap<>();
    private double minuteBegan;
    private double time;

    Events(Clock clock) {
        this.clock = clock;
        minuteBegan = clock.now();
    }

    synchronized void setTime(double plantTime) {
        time = plantTime;
    }

    synchronized void add(String kind, String detail) {
        add(time, kind, detail);
    }

    synchronized void add(double plantTime, String kind, String detail) {
        if (counts.merge(kind, 1L, Long::sum) <= PER_MINUTE) {
            pending.add(new Event(Instant.now(), plantTime, kind, detail));
        }
    }

    synchronized List<Event> take() {
        if (clock.now() - minuteBegan >= 60) {
            endMinute();
        }
        List<Event> taken = List.copyOf(pending);
        pending.clear();
        return taken;
    }

    synchronized void endMinute() {
        counts.forEach((kind, count) -> {
            if (count > PER_MINUTE) {
                pending.add(new Event(Instant.now(), time, kind, count - PER_MINUTE + " more, not listed"));
            }
        });
        counts.clear();
        minuteBegan = clock.now();
    }
}
