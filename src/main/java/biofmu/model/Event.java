package biofmu.model;

import biofmu.expr.Expr;
import biofmu.internal.Internal;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;

/**
 * New values that states and memories take at the instant when a condition turns true.
 *
 * @param name what its author calls it, or empty
 * @param values by the symbol of the variable; they all read the values from before the event
 */
@Internal
public record Event(String name, Expr condition, Map<Expr, Expr> values) {
    public Event {
        values = Collections.unmodifiableMap(new LinkedHashMap<>(values));
    }

    /** What messages and plots call it. */
    public String title() {
        return name.isEmpty() ? "on " + Excerpt.of(condition) : name;
    }

    /** The condition, then the values. */
    public List<Expr> equations() {
        List<Expr> all = new ArrayList<>(List.of(condition));
        all.addAll(values.values());
        return all;
    }

    /** The same event with its condition and its values rewritten. */
    public Event map(UnaryOperator<Expr> rewrite) {
        Map<Expr, Expr> rewritten = new LinkedHashMap<>();
        values.forEach((variable, value) -> rewritten.put(variable, rewrite.apply(value)));
        return new Event(name, rewrite.apply(condition), rewritten);
    }
}
