package biofmu.internal;

import biofmu.InputException;
import java.math.BigDecimal;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Durations as users write them: {@code 250 h}, {@code 1600 d}, {@code 0.1 s}. */
public final class Durations {
    private static final Map<String, String> SECONDS =
            Map.of("ms", "0.001", "s", "1", "min", "60", "h", "3600", "d", "86400");
    private static final Pattern FORM =
            Pattern.compile("\\h*([-+]?(?:\\d+\\.?\\d*|\\.\\d+)(?:[eE][-+]?\\d{1,2})?)\\h*(ms|s|min|h|d)\\h*");

    private Durations() {
    }

    /** The duration in seconds. The product is taken in decimal, so {@code 0.07 h} is exactly 252. */
    public static double parse(String text) {
        Matcher parts = FORM.matcher(text);
        if (!parts.matches()) {
            throw new InputException("'" + text + "' is not a duration; write a number and one of ms, s, min, h, d, "
                    + "such as '0.25 d'");
        }
        return new BigDecimal(parts.group(1)).multiply(new BigDecimal(SECONDS.get(parts.group(2)))).doubleValue();
    }

    /** Seconds in the largest unit that gives a count of 2 or more with two decimals at most. */
    public static String format(double seconds) {
        for (String unit : new String[] {"d", "h", "min"}) {
            double count = seconds / Double.parseDouble(SECONDS.get(unit));
            if (Math.abs(count) >= 2 && Math.abs(count * 100 - Math.rint(count * 100)) < 1e-6) {
                return Numbers.rounded(count, 6) + " " + unit;
            }
        }
        return Numbers.rounded(seconds, 6) + " s";
    }
}
