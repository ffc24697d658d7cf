package biofmu.model;

import biofmu.expr.Expr;
import biofmu.expr.Graph;
import biofmu.expr.Op;
import biofmu.model.Variable.Role;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Keeps the divisor of each {@code mod} positive. Otherwise a comparison would hide its NaN, and a pump never run. */
final class Divisors {
    private static final String SUBJECT = "a period or a divisor of mod";

    private Divisors() {
    }

    /** The equations, with a rule for each divisor that parameters could make wrong. */
    static Equations guarded(List<Variable> variables, Equations resolved, List<String> problems) {
        Map<Expr, Variable> parameters = new HashMap<>();
        variables.stream().filter(each -> each.role() == Role.PARAMETER)
                .forEach(each -> parameters.put(each.symbol(), each));
        Set<Requirement> rules = new LinkedHashSet<>(resolved.requirements());
        for (Expr divisor : resolved.nodes().stream().filter(node -> node.op() == Op.MODULO)
                .map(node -> node.arguments().get(1)).distinct().toList()) {
            Variable parameter = parameters.get(divisor);
            String message = Excerpt.of(divisor) + " is " + SUBJECT + ", and must be positive";
            if (divisor.op() == Op.CONSTANT) {
                if (!(divisor.value() > 0)) {
                    problems.add(message);
                }
            } else if (!parameters.keySet().containsAll(Graph.symbols(List.of(divisor)))) {
                problems.add(Excerpt.of(divisor) + " is " + SUBJECT + ", and can only read parameters; for a period "
                        + "that varies, let an event reset a state that counts the time");
            } else if (parameter == null || parameter.objection(0).isEmpty() || parameter.range().min() < 0) {
                rules.add(new Requirement(divisor.above(0), message));
            }
        }
        return new Equations(resolved.definitions(), resolved.rates(), resolved.updates(), resolved.events(),
                List.copyOf(rules), resolved.kernel(), resolved.sampled());
    }
}
