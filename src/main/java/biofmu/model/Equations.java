package biofmu.model;

import biofmu.expr.Column;
import biofmu.expr.Expr;
import biofmu.expr.Graph;
import biofmu.expr.Op;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** A component's equations, each under its variable's symbol. {@code kernel} is null if there is none. */
record Equations(Map<Expr, Expr> definitions, Map<Expr, Expr> rates, Map<Expr, Expr> updates,
        List<Event> events, List<Requirement> requirements, Kernel kernel, boolean sampled) {
    /** Every right-hand side and condition. */
    List<Expr> all() {
        List<Expr> all = new ArrayList<>(definitions.values());
        all.addAll(rates.values());
        all.addAll(updates.values());
        events.forEach(event -> all.addAll(event.equations()));
        requirements.forEach(rule -> all.add(rule.condition()));
        return all;
    }

    /** Every node once, also those within implicit equations. */
    List<Expr> nodes() {
        return Graph.nodes(all(), node -> node.op() != Op.ROOT ? node.arguments()
                : Stream.concat(node.arguments().stream(), Stream.of(node.equation().residual())).toList());
    }

    /** The columns of the tables that are read. */
    List<Column> columns() {
        return nodes().stream().filter(node -> node.op() == Op.COLUMN).map(Expr::column).toList();
    }
}
