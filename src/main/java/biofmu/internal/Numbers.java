package biofmu.internal;

import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;

/** Numbers as text that is the same in every locale and on every JDK. */
public final class Numbers {
    private Numbers() {
    }

    /** The shortest decimal that reads back as the same double. */
    public static String exact(double value) {
        if (!Double.isFinite(value)) {
            return Double.toString(value);
        }
        for (int digits = 15; ; digits++) {
            BigDecimal candidate = round(value, digits);
            if (Double.parseDouble(candidate.toString()) == value) {
                return text(candidate);
            }
        }
    }

    /** The value to the given number of significant digits, without trailing zeros. */
    public static String rounded(double value, int digits) {
        return Double.isFinite(value) ? text(round(value, digits)) : Double.toString(value);
    }

    private static BigDecimal round(double value, int digits) {
        return new BigDecimal(value).round(new MathContext(digits, RoundingMode.HALF_EVEN)).stripTrailingZeros();
    }

    private static String text(BigDecimal value) {
        int exponent = value.precision() - value.scale() - 1;
        if (exponent >= -4 && exponent < 15) {
            return value.toPlainString();
        }
        return value.movePointLeft(exponent).stripTrailingZeros().toPlainString() + "e" + exponent;
    }
}
