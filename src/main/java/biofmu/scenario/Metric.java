package biofmu.scenario;

import biofmu.internal.Numbers;
import biofmu.model.Unit;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;

/** A figure of merit of one variable against a reference; e is their difference. */
public final class Metric {
    public enum Kind {
        /** mean(e^2) / (mean(variable) mean(reference)). */
        NMSE,
        /** The integral of t e^2, with t from the start of the run. */
        ITSE,
        /** The integral of |e|. */
        IAE,
        /** How far the variable passes the reference, seen from the side on which it began. */
        OVERSHOOT,
        /** The time from the span's beginning until |e| stays within the band. */
        SETTLING,
        /** The largest |e|. */
        DEVIATION,
        /** The total time with |e| within the band. */
        DWELL,
        /** How often the variable rises above the reference. */
        STARTS,
        /** The variable over the reference, at the span's end. */
        RATIO,
        FINAL, MIN, MAX;

        boolean needsReference() {
            return this != FINAL && this != MIN && this != MAX;
        }

        boolean needsBand() {
            return this == SETTLING || this == DWELL;
        }
    }

    /** A variable, or where that is null a constant. */
    record Reference(Port port, double constant) {
    }

    /** In seconds; 0 for {@code every} means each step, and for {@code average} no moving mean. */
    record Span(double from, double to, double every, double average) {
    }

    /** The width is absolute, or a share of the reference. */
    record Band(double width, boolean relative) {
    }

    final Reference reference;
    final Span span;
    final Band band;
    private final String name;
    private final Kind kind;
    private final Port of;

    Metric(String name, Kind kind, Port of, Reference reference, Span span, Band band) {
        this.name = name;
        this.kind = kind;
        this.of = of;
        this.reference = reference;
        this.span = span;
        this.band = band;
    }

    public String name() {
        return name;
    }

    public Kind kind() {
        return kind;
    }

    public Port of() {
        return of;
    }

    /** The variable that it is compared with; empty for a constant or none. */
    public Optional<Port> reference() {
        return Optional.ofNullable(reference.port());
    }

    /** In words, such as {@code ITSE of plant.S against 0.5, from 50 h}. */
    public String description(Scenario scenario) {
        String title = switch (kind) {
            case NMSE, ITSE, IAE -> kind.name();
            case SETTLING -> "settling time";
            case DEVIATION -> "largest deviation";
            case DWELL -> "dwell time";
            case FINAL -> "last value";
            case MIN -> "minimum";
            case MAX -> "maximum";
            default -> kind.name().toLowerCase(Locale.ROOT);
        };
        return title + " of " + scenario.label(of)
                + (span.average > 0 ? " (mean over " + scenario.format(span.average) + ")" : "")
                + (kind.needsReference() ? " against " + reference().map(Port::toString)
                        .orElse(Numbers.exact(reference.constant)) : "")
                + (kind.needsBand() ? ", band " + (band.relative ? Numbers.rounded(100 * band.width, 6) + " %"
                        : Numbers.exact(band.width)) : "")
                + (span.from > 0 ? ", from " + scenario.format(span.from) : "")
                + (Double.isFinite(span.to) ? (kind == Kind.RATIO || kind == Kind.FINAL ? ", at " : ", to ")
                        + scenario.format(span.to) : "")
                + (span.every > 0 ? ", every " + scenario.format(span.every) : "");
    }

    public Unit unit(Scenario scenario) {
        Unit own = scenario.unit(of);
        Unit time = scenario.timeUnit();
        return switch (kind) {
            case NMSE, STARTS, RATIO -> Unit.NONE;
            case ITSE -> own.times(own).times(time).times(time);
            case IAE -> own.times(time);
            case SETTLING, DWELL -> time;
            default -> own;
        };
    }

    Stream<Port> ports() {
        return Stream.concat(Stream.of(of), reference().stream());
    }
}
