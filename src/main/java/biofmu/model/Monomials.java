package biofmu.model;

import biofmu.expr.Expr;
import biofmu.expr.Graph;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;

/**
 * Multiplies terms out, so that they can be compared in whatever order they were written. A product of factors is
 * the sum of their 64-bit fingerprints, and a term is the coefficient of each of its products.
 */
final class Monomials {
    /** A longer sum counts as one factor, which keeps the work linear. */
    private static final int MOST_PRODUCTS = 16;

    private final Map<Expr, Map<Long, Double>> expanded = new HashMap<>();

    Monomials(List<Expr> terms) {
        Graph.nodes(terms).forEach(node -> expanded.put(node, expand(node)));
    }

    Map<Long, Double> of(Expr term) {
        return expanded.get(term);
    }

    private Map<Long, Double> expand(Expr node) {
        List<Map<Long, Double>> of = node.arguments().stream().map(expanded::get).toList();
        Map<Long, Double> sum = switch (node.op()) {
            case CONSTANT -> Map.of(0L, node.value());
            case SYMBOL, ROOT, COLUMN -> Map.of(mix(expanded.size() + 1L), 1.0);
            case NAMED -> of.get(0);
            case NEGATE -> add(new HashMap<>(), of.get(0), 0, -1);
            case ADD -> add(new HashMap<>(of.get(0)), of.get(1), 0, 1);
            case SUBTRACT -> add(new HashMap<>(of.get(0)), of.get(1), 0, -1);
            case MULTIPLY -> {
                Map<Long, Double> product = new HashMap<>();
                of.get(0).forEach((factors, coefficient) -> add(product, of.get(1), factors, coefficient));
                yield product;
            }
            case DIVIDE -> {
                var divisor = of.get(1).size() == 1 ? of.get(1).entrySet().iterator().next()
                        : Map.entry(fingerprint(of.get(1)), 1.0);
                yield add(new HashMap<>(), of.get(0), -divisor.getKey(), 1 / divisor.getValue());
            }
            default -> Map.of(of.stream().map(Monomials::fingerprint)
                    .reduce(mix(-1L - node.op().ordinal()), (call, argument) -> mix(call + argument)), 1.0);
        };
        return sum.size() > MOST_PRODUCTS ? Map.of(fingerprint(sum), 1.0) : sum;
    }

    /** Adds the term, times a product and its coefficient, to the sum. */
    private static Map<Long, Double> add(Map<Long, Double> sum, Map<Long, Double> term, long factors, double scale) {
        term.forEach((own, coefficient) -> sum.merge(own + factors, scale * coefficient,
                (a, b) -> a + b == 0 ? null : a + b));
        return sum;
    }

    private static long fingerprint(Map<Long, Double> term) {
        return mix(term.entrySet().stream()
                .mapToLong(each -> mix(each.getKey() + mix(Double.doubleToLongBits(each.getValue())))).sum());
    }

    private static long mix(long seed) {
        return new SplittableRandom(seed).nextLong();
    }
}
