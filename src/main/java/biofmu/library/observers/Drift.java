package biofmu.library.observers;

import biofmu.InputException;
import biofmu.expr.Expr;
import biofmu.expr.Graph;
import biofmu.model.Component;
import biofmu.model.ComponentBuilder;
import biofmu.model.Range;
import biofmu.model.ReactorCopy;
import biofmu.model.Variable;
import biofmu.model.Variable.Role;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * Gives a reactor one more state, with the rate 0, for a quantity that is not well known. An observer of that reactor
 * then estimates it too; to a Kalman filter it is a random walk.
 */
public final class Drift {
    private Drift() {
    }

    /** The parameter or input becomes a state of the same name, which starts at {@code <name>_start}. */
    public static Component of(Component model, String name) {
        Component reactor = ObservedReactor.withoutSamples(model);
        Variable old = drifting(reactor, name);
        ComponentBuilder m = ReactorCopy.of(reactor, old, Map.of(),
                Map.of(old.symbol(), Expr.symbol(name + "_start")));
        Range range = old.range();
        // A filter clips its estimate to the range, and the open end of a range is usually a pole of the equations.
        double min = range.open() ? range.min() + 1e-3 * (old.start() - range.min()) : range.min();
        m.rate(m.state(name, old.unit().toString(), old.description()).range(min, range.max())
                .nominal(Math.max(old.nominal(), Math.abs(old.start()))).valueOf(old), Expr.ZERO);
        return m.build();
    }

    /** The input or parameter stays, and is multiplied by the new state {@code <name>Factor}, which starts at 1. */
    public static Component factor(Component model, String name) {
        Component reactor = ObservedReactor.withoutSamples(model);
        Variable old = drifting(reactor, name);
        String factor = name + "Factor";
        ComponentBuilder m = ReactorCopy.of(reactor, null,
                Map.of(old.symbol(), old.symbol().times(Expr.symbol(factor))),
                Map.of(old.symbol(), old.symbol().times(Expr.symbol(factor + "_start"))));
        m.rate(m.state(factor, "1", "True " + name + " over the given one")
                .range(old.range().open() ? 1e-3 : 0, Double.POSITIVE_INFINITY).chosen(1), Expr.ZERO);
        return m.build();
    }

    private static Variable drifting(Component reactor, String name) {
        Variable variable = reactor.variable(name);
        List<Expr> equations = Stream.of(reactor.variables(Role.STATE).stream().map(reactor::rate),
                reactor.variables(Role.CALCULATED).stream().map(reactor::value),
                reactor.events().stream().flatMap(event -> event.equations().stream())).flatMap(each -> each).toList();
        if (!variable.isSettable() || variable.type() != Variable.Type.REAL
                || !Graph.symbols(equations).contains(variable.symbol())) {
            throw new InputException(reactor + ": " + name + " cannot drift: it must be a Real parameter or input "
                    + "that a rate, an output or an event reads");
        }
        return variable;
    }
}
