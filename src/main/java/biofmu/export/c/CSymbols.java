package biofmu.export.c;

import biofmu.expr.Expr;
import biofmu.model.Component;
import biofmu.model.Switch;
import biofmu.model.Switching;
import biofmu.model.Variable.Role;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Where generated C finds the value of a symbol. */
final class CSymbols {
    private final Map<Expr, String> stored = new HashMap<>(
            Map.of(Component.TIME, "v[AT_TIME]", Switching.AHEAD, "v[AT_AHEAD]", Component.SAMPLE_TIME, "sample_time"));
    private final Map<Expr, String> moving = new HashMap<>(Map.of(Component.TIME, "now"));

    CSymbols(Component component) {
        List<Switch> switches = component.switching().switches();
        for (int i = 0; i < switches.size(); i++) {
            stored.put(switches.get(i).symbol(), "v[AT_SWITCHES + " + i + "]");
        }
        component.variables(Role.STATE).forEach(state -> moving.put(state.symbol(), "x[V_" + state.name() + "]"));
    }

    /** In the value array {@code v}. */
    String stored(Expr symbol) {
        return stored.getOrDefault(symbol, "v[V_" + symbol.name() + "]");
    }

    /** Within a step, where the states are {@code x} and the time is {@code now}. */
    String moving(Expr symbol) {
        return moving.containsKey(symbol) ? moving.get(symbol) : stored(symbol);
    }
}
