package biofmu.simulation;

import biofmu.expr.Enclosure;
import biofmu.expr.Expr;
import biofmu.expr.Graph;
import biofmu.expr.SparseJacobian;
import biofmu.expr.Tape;
import biofmu.model.Component;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** Bounds of the arguments that are not linear in the states, while each state moves between two values. */
final class ArgumentRanges {
    /** Which arguments these are. */
    final int[] curved;
    private final Tape tape;
    private final double[] inputs;
    private final double[] results;

    ArgumentRanges(Component component, List<Expr> arguments, List<Expr> moving) {
        var slopes = SparseJacobian.of(arguments, moving).rows();
        curved = IntStream.range(0, arguments.size())
                .filter(i -> !Collections.disjoint(Graph.symbols(List.copyOf(slopes.get(i).values())), moving))
                .toArray();
        Map<Expr, Enclosure.Bounds> spans = new HashMap<>();
        Map<Expr, Integer> places = new HashMap<>();
        for (int i = 0; i < moving.size() && curved.length > 0; i++) {
            var span = new Enclosure.Bounds(Expr.symbol("_least" + i), Expr.symbol("_most" + i));
            spans.put(moving.get(i), span);
            places.put(span.least(), component.slots() + i);
            places.put(span.most(), component.slots() + moving.size() + i);
        }
        var enclosure = new Enclosure(spans);
        List<Expr> ends = new ArrayList<>();
        for (int i : curved) {
            Enclosure.Bounds bounds = enclosure.of(arguments.get(i));
            ends.addAll(List.of(bounds.least(), bounds.most()));
        }
        tape = new Tape(symbol -> places.getOrDefault(symbol, component.slot(symbol)), ends, places::containsKey);
        inputs = new double[component.slots() + places.size()];
        results = new double[ends.size()];
    }

    void reset() {
        tape.forgetRoots();
    }

    /** The least and the most of each curved argument in turn. The array lasts until the next call. */
    double[] over(double[] values, double[] least, double[] most) {
        int count = (inputs.length - values.length) / 2;
        System.arraycopy(values, 0, inputs, 0, values.length);
        System.arraycopy(least, 0, inputs, values.length, count);
        System.arraycopy(most, 0, inputs, values.length + count, count);
        tape.evaluate(inputs, results);
        return results;
    }
}
