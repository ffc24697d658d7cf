package biofmu.export.modelica;

import biofmu.expr.Expr;
import biofmu.model.Variable.Type;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;

/** The names in one class, and how each symbol of the equations is written. */
final class Symbols {
    enum Variability { FIXED, DISCRETE, CONTINUOUS }

    record Meaning(String text, Type type, Variability variability) {
    }

    private final Set<String> taken = new HashSet<>();
    private final Map<String, Integer> lastNumbers = new HashMap<>();
    private final Map<Expr, Meaning> meanings = new HashMap<>();
    private String index;

    void reserve(String name) {
        taken.add(name);
    }

    boolean isTaken(String name) {
        return taken.contains(name);
    }

    /** Takes the name, or the same with a number, and gives it as it is written. */
    String fresh(String wanted) {
        return taken.add(wanted) ? Syntax.name(wanted) : numbered(wanted + "_", 2);
    }

    String numbered(String stem, int first) {
        int number = lastNumbers.getOrDefault(stem, first);
        while (!taken.add(stem + number)) {
            number++;
        }
        lastNumbers.put(stem, number);
        return stem + number;
    }

    /** The name of a loop's counter, which hides no variable. */
    String index() {
        if (index == null) {
            index = fresh("i");
        }
        return index;
    }

    void define(Expr symbol, String text, Type type, Variability variability) {
        meanings.put(symbol, new Meaning(text, type, variability));
    }

    /** A symbol for Modelica's own text, such as {@code pre(x)}. No model can have declared it. */
    Expr literal(String text, Type type, Variability variability) {
        Expr symbol = Expr.symbol("$" + text);
        define(symbol, text, type, variability);
        return symbol;
    }

    Expr pre(Expr symbol) {
        return literal("pre(" + of(symbol).text() + ")", of(symbol).type(), Variability.DISCRETE);
    }

    Meaning of(Expr symbol) {
        return meanings.get(symbol);
    }
}
