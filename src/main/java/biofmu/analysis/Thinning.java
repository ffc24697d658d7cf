package biofmu.analysis;

import biofmu.InputException;
import biofmu.internal.Durations;
import java.time.DayOfWeek;
import java.time.Duration;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.util.BitSet;
import java.util.Comparator;
import java.util.Set;
import java.util.stream.IntStream;

/** Which of a log's readings a plant with fewer analyses would have had. It looks at their times only. */
public final class Thinning {
    /** Times that were converted from other units may fall this short of a whole day or span, in seconds. */
    private static final double SLACK = 1e-3;

    private final double span;
    private final Set<DayOfWeek> days;
    private final LocalDateTime origin;

    private Thinning(double span, Set<DayOfWeek> days, LocalDateTime origin) {
        this.span = span;
        this.days = days;
        this.origin = origin;
    }

    /** The first reading, and then always the first that comes at least this much later. */
    public static Thinning every(double seconds) {
        if (!(seconds > 0 && Double.isFinite(seconds))) {
            throw new InputException("readings must be thinned to a positive span, not " + Durations.format(seconds));
        }
        return new Thinning(seconds, Set.of(), null);
    }

    /** The first reading on each of these days, or the next if that day has none. Time 0 is at {@code origin}. */
    public static Thinning weekdays(LocalDateTime origin, Set<DayOfWeek> days) {
        if (days.isEmpty()) {
            throw new InputException("readings must be thinned to at least one weekday");
        }
        return new Thinning(0, Set.copyOf(days), origin);
    }

    /** Which readings are kept, of those drawn so long after a log's {@code first} time. */
    BitSet keeps(double first, double[] drawn) {
        var kept = new BitSet();
        double due = span == 0 ? start(day(first)) : Double.NEGATIVE_INFINITY;
        for (int i : IntStream.range(0, drawn.length).boxed().sorted(Comparator.comparing(i -> drawn[i])).toList()) {
            double time = first + drawn[i];
            if (time >= due - SLACK) {
                kept.set(i);
                due = span == 0 ? start(day(time).plusDays(1)) : time + span;
            }
        }
        return kept;
    }

    private LocalDate day(double seconds) {
        return origin.plusSeconds((long) Math.floor(seconds + SLACK)).toLocalDate();
    }

    /** The time at which the first chosen weekday from this day on begins. */
    private double start(LocalDate from) {
        LocalDate day = from;
        while (!days.contains(day.getDayOfWeek())) {
            day = day.plusDays(1);
        }
        return Duration.between(origin, day.atStartOfDay()).toMillis() / 1e3;
    }
}
