package biofmu.model;

import biofmu.expr.Expr;
import biofmu.internal.Internal;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;

/** The units that a component's terms have by their formulas. */
@Internal
public final class TermUnits {
    private static final Set<String> SCALES = Set.of("degC", "degF", "K", "barg", "psig");

    private final Function<Expr, Measure> measures;

    public TermUnits(Component component) {
        measures = UnitCheck.measures(component);
    }

    /** Empty where it cannot be told. A temperature or a gauge pressure plus a number may be on another scale. */
    public Optional<Unit> of(Expr term) {
        return Optional.of(measures.apply(term)).filter(measure -> !measure.fitsAnything()).map(Measure::unit)
                .filter(unit -> unit.symbols().stream().noneMatch(SCALES::contains));
    }
}
