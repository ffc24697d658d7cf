package biofmu.export.c;

import biofmu.expr.Calculus;
import biofmu.expr.Expr;
import biofmu.expr.Graph;
import biofmu.expr.ImplicitEquation;
import biofmu.internal.Internal;
import biofmu.model.Component;
import biofmu.model.Event;
import biofmu.model.Switch;
import biofmu.model.Switching;
import biofmu.model.Variable;
import biofmu.model.Variable.Role;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;

/** A model's switches and events, as C. */
@Internal
public final class CEvents {
    private final Component component;
    private final CSymbols symbols;
    private final Switching switching;
    private final List<Switch> switches;
    private final List<Event> events;
    /** The solver has the rates at hand, so the arguments' slopes read them and do not work them out again. */
    private final Map<Expr, String> rates = new HashMap<>();
    private final List<Expr> slopes;
    private final boolean isCurved;

    CEvents(Component component, CSymbols symbols) {
        this.component = component;
        this.symbols = symbols;
        switching = component.switching();
        switches = switching.switches();
        events = component.events();
        Map<Expr, Expr> direction = new HashMap<>(Map.of(Component.TIME, Expr.ONE));
        for (Variable state : component.variables(Role.STATE)) {
            Expr rate = Expr.symbol("rate of " + state.name());
            direction.put(state.symbol(), rate);
            rates.put(rate, "dx[V_" + state.name() + "]");
        }
        slopes = Calculus.tangents(switches.stream().map(each -> each.timed() ? Expr.ZERO : each.argument()).toList(),
                direction);
        isCurved = Graph.symbols(slopes).stream().anyMatch(direction::containsKey);
    }

    /** The switches that are not timed. Each has an event indicator. */
    public static long watched(Component component) {
        return component.switching().switches().stream().filter(each -> !each.timed()).count();
    }

    public static boolean hasEvents(Component component) {
        return !component.switching().switches().isEmpty() || !component.events().isEmpty();
    }

    String sizes() {
        List<Expr> equations = new ArrayList<>();
        component.variables(Role.STATE).forEach(state -> equations.add(component.rate(state)));
        component.variables(Role.CALCULATED).forEach(output -> equations.add(component.value(output)));
        component.variables().forEach(variable -> component.update(variable).ifPresent(equations::add));
        boolean hasTime = hasEvents(component) || Graph.symbols(equations).contains(Component.TIME);
        return """
                #define N_SWITCHES %s
                #define N_WATCHED %s /* the switches that are not timed */
                #define HAS_CURVED_ARGUMENTS %s /* whether one of those is not linear in the states and the time */
                #define N_EVENTS %s
                #define HAS_TIME %s /* whether it has any of those, or reads the time */
                #define OWN_STEP %s /* the default step, in the unit of time of the rates */
                """.formatted(switches.size(), watched(component), isCurved ? 1 : 0, events.size(), hasTime ? 1 : 0,
                CText.number(component.stepSize() / component.timeUnit().factor()));
    }

    String tables() {
        if (!hasEvents(component)) {
            return "";
        }
        return "\n/* What messages call the switches, then the events. */\n"
                + CText.table("char *const TITLES[N_SWITCHES + N_EVENTS]", Stream.concat(
                        switches.stream().map(each -> "the condition " + each.title()),
                        events.stream().map(each -> "the event " + each.title())).map(CText::string))
                + CText.table("int IS_TIMED[N_SWITCHES + 1]",
                        Stream.concat(switches.stream().map(each -> each.timed() ? "1" : "0"), Stream.of("0")));
    }

    String functions(List<ImplicitEquation> equations) {
        return hasEvents(component) ? switches(equations) + arguments(equations) + quiet(equations) + events(equations)
                : "";
    }

    private String switches(List<ImplicitEquation> equations) {
        var values = new CFunction(symbols::moving, equations);
        var bounds = new CFunction(symbols::stored, equations);
        for (int i = 0; i < switches.size(); i++) {
            Switch each = switches.get(i);
            values.assign("values[" + i + "]", each.value(), each.title());
            if (!each.timed()) {
                bounds.assign("lower[" + i + "]", each.lower(), each.title())
                        .assign("upper[" + i + "]", each.upper(), "");
            }
        }
        return values.write("What the switches should be at the states x.",
                "void model_switches(const double *v, const double *x, double now, double *restrict values)", "",
                "v", "x", "now", "values")
                + bounds.write("A watched switch holds while its argument is between these.",
                "void model_bounds(const double *v, double *restrict lower, double *restrict upper)", "",
                "v", "lower", "upper");
    }

    private String arguments(List<ImplicitEquation> equations) {
        var body = new CFunction(but(rates, symbols::moving), equations);
        for (int i = 0; i < switches.size(); i++) {
            if (!switches.get(i).timed()) {
                body.assign("arguments[" + i + "]", switches.get(i).argument(), switches.get(i).title())
                        .assign("slopes[" + i + "]", slopes.get(i), "");
            }
        }
        return body.write("The watched switches' arguments at the states x, and their slopes at the rates dx.",
                "void model_arguments(const double *v, const double *x, const double *dx, double now, "
                        + "double *restrict arguments, double *restrict slopes)", "",
                "v", "x", "dx", "now", "arguments", "slopes");
    }

    private String quiet(List<ImplicitEquation> equations) {
        Map<Expr, String> span = Map.of(Switching.AHEAD, "from", Switching.UNTIL, "until");
        return new CFunction(but(span, symbols::stored), equations).assign("is_quiet[0]", switching.quiet(), "")
                .write("1 only if no timed switch changes between these two spans from now.",
                        "void model_quiet(const double *v, double from, double until, double *restrict is_quiet)", "",
                        "v", "from", "until");
    }

    private String events(List<ImplicitEquation> equations) {
        var conditions = new CFunction(symbols::stored, equations);
        var out = new StringBuilder();
        var calls = new StringBuilder();
        for (int i = 0; i < events.size(); i++) {
            Event event = events.get(i);
            conditions.assign("holds[" + i + "]", switching.held(event.condition()), event.title());
            var body = new CFunction(symbols::stored, equations);
            event.values().forEach((variable, value) ->
                    body.assign("next[V_" + variable.name() + "]", switching.held(value), ""));
            out.append(body.write("The event " + event.title() + ".",
                    "void model_event_" + i + "(const double *v, double *restrict next)", "", "v", "next"));
            calls.append("    if (event == " + i + ") model_event_" + i + "(v, next);\n");
        }
        return out + conditions.write("The events' conditions.",
                "void model_conditions(const double *v, double *restrict holds)", "", "v", "holds")
                + new CFunction(symbols::stored, equations).write("The values that an event sets.",
                "void model_act(const double *v, int event, double *restrict next)", calls.toString(),
                "v", "event", "next");
    }

    private static Function<Expr, String> but(Map<Expr, String> own, Function<Expr, String> others) {
        return symbol -> own.containsKey(symbol) ? own.get(symbol) : others.apply(symbol);
    }
}
