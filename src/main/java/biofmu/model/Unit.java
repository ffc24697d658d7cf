package biofmu.model;

import biofmu.InputException;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A unit in Modelica's notation, such as {@code g/L}, {@code 1/h2} or {@code mL.L/(g.h)}, with its SI meaning. */
public final class Unit {
    /** For the ports of generic blocks, which take on the unit of whatever they are wired to. */
    public static final Unit NONE = new Unit(null);

    private static final List<String> BASES = List.of("kg", "m", "s", "A", "K", "mol", "rad");
    private static final Map<String, Atom> ATOMS = new HashMap<>();
    private static final Map<String, Integer> PREFIXES =
            new TreeMap<>(Map.of("n", -9, "u", -6, "m", -3, "c", -2, "d", -1, "h", 2, "k", 3, "M", 6));
    private static final List<String> WITH_PREFIX = new ArrayList<>();
    private static final List<String> WITHOUT_PREFIX = new ArrayList<>();
    private static final Pattern FACTOR = Pattern.compile("([A-Za-z%]+)(-?[1-9])?");
    private static final Pattern FRACTION = Pattern.compile("([^/()]+)(?:/(?:([^/().* ]+)|\\(([^/()]+)\\)))?");

    private record Atom(BigDecimal factor, Map<String, Integer> bases) {
    }

    static {
        define(true, Map.of("kg", 1), "g 1e-3", "gCOD 1e-3", "gVS 1e-3");
        define(true, Map.of("m", 1), "m 1");
        define(true, Map.of("m", 3), "L 1e-3", "l 1e-3");
        define(true, Map.of("s", 1), "s 1");
        define(true, Map.of("mol", 1), "mol 1");
        define(true, Map.of("mol", 1, "m", -3), "M 1e3");
        define(true, Map.of("A", 1), "A 1");
        define(true, Map.of("kg", 1, "m", -1, "s", -2), "Pa 1", "bar 1e5");
        define(true, Map.of("kg", 1, "m", 2, "s", -2), "J 1", "Wh 3600");
        define(true, Map.of("kg", 1, "m", 2, "s", -3), "W 1");
        define(true, Map.of("kg", 1, "m", 2, "s", -3, "A", -1), "V 1");
        define(false, Map.of("s", 1), "min 60", "h 3600", "d 86400");
        define(false, Map.of("K", 1), "K 1", "degC 1");
        define(false, Map.of("rad", 1), "rad 1");
        define(false, Map.of(), "% 0.01");
    }

    /** The exponent of each symbol, in the order written; null for {@link #NONE}. */
    private final Map<String, Integer> powers;

    private Unit(Map<String, Integer> powers) {
        this.powers = powers;
    }

    private static void define(boolean takesPrefix, Map<String, Integer> bases, String... atoms) {
        for (String atom : atoms) {
            String symbol = atom.split(" ")[0];
            var factor = new BigDecimal(atom.split(" ")[1]);
            ATOMS.put(symbol, new Atom(factor, bases));
            (takesPrefix ? WITH_PREFIX : WITHOUT_PREFIX).add(symbol);
            if (takesPrefix) {
                PREFIXES.forEach((prefix, power) ->
                        ATOMS.put(prefix + symbol, new Atom(factor.scaleByPowerOfTen(power), bases)));
            }
        }
    }

    /** Reads a unit. {@code "1"} is a pure number, and the empty text is {@link #NONE}. */
    public static Unit parse(String text) {
        if (text.isEmpty()) {
            return NONE;
        }
        Matcher fraction = FRACTION.matcher(text.strip());
        if (!fraction.matches()) {
            throw new InputException("cannot read the unit '" + text + "'; write it like g/L, 1/h2 or L/(g.h)");
        }
        Map<String, Integer> powers = new LinkedHashMap<>();
        for (int group = 1; group <= 3; group++) {
            String product = fraction.group(group);
            for (String factor : product == null || "1".equals(product) ? new String[0] : product.split("[.* ]")) {
                Matcher parts = FACTOR.matcher(factor);
                if (!parts.matches() || !ATOMS.containsKey(parts.group(1))) {
                    throw new InputException("unknown unit '" + factor + "'; use " + WITHOUT_PREFIX + ", or "
                            + WITH_PREFIX + " with or without a prefix " + PREFIXES.keySet());
                }
                int exponent = parts.group(2) == null ? 1 : Integer.parseInt(parts.group(2));
                powers.merge(parts.group(1), group == 1 ? exponent : -exponent, Unit::sumOrNothing);
            }
        }
        return new Unit(powers);
    }

    private static Integer sumOrNothing(Integer a, Integer b) {
        return a + b == 0 ? null : a + b;
    }

    public Unit times(Unit other) {
        return combine(other, 1);
    }

    public Unit over(Unit other) {
        return combine(other, -1);
    }

    private Unit combine(Unit other, int sign) {
        if (this == NONE || other == NONE) {
            return NONE;
        }
        Map<String, Integer> product = new LinkedHashMap<>(powers);
        other.powers.forEach((symbol, exponent) -> product.merge(symbol, sign * exponent, Unit::sumOrNothing));
        return new Unit(product);
    }

    /** The exponents of the SI base units that are not zero. */
    public Map<String, Integer> bases() {
        Map<String, Integer> bases = new LinkedHashMap<>();
        for (String base : BASES) {
            symbols().forEach((symbol, exponent) ->
                    bases.merge(base, exponent * ATOMS.get(symbol).bases().getOrDefault(base, 0), Integer::sum));
        }
        bases.values().removeIf(exponent -> exponent == 0);
        return bases;
    }

    /** SI value = factor x value + offset. */
    public double factor() {
        return symbols().entrySet().stream()
                .map(power -> ATOMS.get(power.getKey()).factor().pow(power.getValue(), MathContext.DECIMAL128))
                .reduce(BigDecimal.ONE, BigDecimal::multiply).doubleValue();
    }

    public double offset() {
        return symbols().equals(Map.of("degC", 1)) ? 273.15 : 0;
    }

    /** Whether a number may pass from one unit to the other unchanged. {@link #NONE} matches every unit. */
    public boolean matches(Unit other) {
        return this == NONE || other == NONE
                || bases().equals(other.bases()) && factor() == other.factor() && offset() == other.offset();
    }

    private Map<String, Integer> symbols() {
        return powers == null ? Map.of() : powers;
    }

    @Override
    public String toString() {
        if (this == NONE) {
            return "";
        }
        List<String> above = new ArrayList<>();
        List<String> below = new ArrayList<>();
        powers.forEach((symbol, exponent) ->
                (exponent > 0 ? above : below).add(Math.abs(exponent) == 1 ? symbol : symbol + Math.abs(exponent)));
        String denominator = below.size() > 1 ? "(" + String.join(".", below) + ")" : String.join(".", below);
        return (above.isEmpty() ? "1" : String.join(".", above)) + (below.isEmpty() ? "" : "/" + denominator);
    }
}
