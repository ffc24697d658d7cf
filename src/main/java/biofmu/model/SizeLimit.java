package biofmu.model;

import biofmu.InputException;
import biofmu.expr.Column;
import biofmu.expr.Graph;
import biofmu.model.Variable.Role;
import java.util.List;
import java.util.Locale;

/** Refuses a model that the tools could not handle in reasonable time and memory. */
final class SizeLimit {
    static final int MOST_STATES = 5_000;
    static final int MOST_NODES = 500_000;
    static final int MOST_EVENTS = 10_000;
    static final int MOST_ROWS = 200_000;

    private SizeLimit() {
    }

    static void check(String name, List<Variable> variables, Equations written) {
        checkStates(name, variables.stream().filter(each -> each.role() == Role.STATE).count());
        check(name, Graph.nodes(written.all()).size(), MOST_NODES, "operations and operands in its equations");
        check(name, written.events().size(), MOST_EVENTS, "events");
        check(name, written.columns().stream().filter(Column::holdsValues).mapToLong(each -> each.numbers().size())
                .sum(), MOST_ROWS, "rows in its tables");
    }

    static void checkStates(String name, long count) {
        check(name, count, MOST_STATES, "states");
    }

    private static void check(String name, long size, int limit, String what) {
        if (size > limit) {
            throw new InputException(String.format(Locale.ROOT, "%s: the model has more than %,d %s, which is the "
                    + "limit; use a coarser model, or split it into several", name, limit, what));
        }
    }
}
