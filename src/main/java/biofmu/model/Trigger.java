package biofmu.model;

import biofmu.expr.Expr;
import java.util.LinkedHashMap;
import java.util.Map;

/** An event being written; {@link ComponentBuilder#on} begins one. All its values read those from before it. */
public final class Trigger {
    private final ComponentBuilder model;
    private final Expr condition;
    private final Map<Expr, Expr> values = new LinkedHashMap<>();
    private String name = "";

    Trigger(ComponentBuilder model, Expr condition) {
        this.model = model;
        this.condition = condition;
    }

    /** What messages and plots call the event, such as {@code "draw"}. Without it they quote its condition. */
    public Trigger named(String text) {
        name = text;
        return this;
    }

    /** The value that a state or a memory takes. */
    public Trigger set(Expr variable, Expr value) {
        if (values.putIfAbsent(variable, value) != null) {
            model.refuse("the event " + event().title() + " sets " + variable + " twice");
        }
        return this;
    }

    public Trigger set(Expr variable, double value) {
        return set(variable, Expr.constant(value));
    }

    public Trigger set(Expr variable, String value) {
        return set(variable, model.formula(value));
    }

    public Trigger set(String variable, Expr value) {
        return set(model.variable(variable), value);
    }

    public Trigger set(String variable, double value) {
        return set(model.variable(variable), value);
    }

    public Trigger set(String variable, String value) {
        return set(model.variable(variable), value);
    }

    Event event() {
        return new Event(name, condition, values);
    }
}
