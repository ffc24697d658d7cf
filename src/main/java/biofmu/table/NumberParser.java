package biofmu.table;

import java.util.stream.DoubleStream;

/** Reads a decimal number with either decimal mark and with grouped thousands, rounded as Double.parseDouble does. */
final class NumberParser {
    private static final double[] POWERS = DoubleStream.iterate(1, power -> 10 * power).limit(23).toArray();

    double value;
    /** The decimal mark that the number shows or, by its grouping, implies; 0 if none. */
    char mark;
    /** Whether the mark could as well separate thousands, as in 1,234. The value takes it as a decimal mark. */
    boolean ambiguous;

    boolean parse(char[] text, int from, int to) {
        boolean negative = from < to && (text[from] == '-' || text[from] == '\u2212');
        int first = negative || from < to && text[from] == '+' ? from + 1 : from;
        long mantissa = 0;
        int digits = 0;
        int run = 0;
        int marks = 0;
        int last = -1;
        int i = first;
        for (; i < to && (text[i] | 0x20) != 'e'; i++) {
            char c = text[i];
            if (c >= '0' && c <= '9') {
                mantissa = 10 * mantissa + c - '0';
                digits += digits > 0 || c != '0' ? 1 : 0;
                run++;
            } else if (c == '.' || c == ',' || c == '\'' || c == '\u2019' || Character.isSpaceChar(c)) {
                // A mark that another follows separates thousands.
                if (marks > 0 && (run != 3 || !startsGroups(text, first, last, marks) || marks > 1
                        && text[last] != text[last - 4])) {
                    return false;
                }
                marks++;
                last = i;
                run = 0;
            } else {
                return false;
            }
        }
        int exponent = i < to ? exponent(text, i + 1, to) : 0;
        if (i - first == marks || exponent == Integer.MIN_VALUE) {
            return false;
        }
        mark = marks == 0 ? 0 : text[last];
        boolean groups = marks > 0 && run == 3 && i == to && startsGroups(text, first, last, marks);
        boolean decimal = (mark == '.' || mark == ',') && (marks == 1 || text[last - 4] != mark);
        if (marks > 0 && !decimal && (!groups || marks > 1 && text[last - 4] != mark)) {
            return false;
        }
        ambiguous = decimal && groups && marks == 1;
        mark = decimal ? mark : mark == '.' ? ',' : mark == ',' ? '.' : 0;
        exponent -= decimal ? run : 0;
        value = digits <= 18 ? scale(mantissa, exponent) : Double.NaN;
        if (Double.isNaN(value)) {
            value = Double.parseDouble(digitsOf(text, first, i) + "e" + exponent);
        }
        value = negative ? -value : value;
        return Double.isFinite(value);
    }

    private static boolean startsGroups(char[] text, int first, int mark, int marks) {
        return marks > 1 || mark > first && mark - first <= 3 && text[first] != '0';
    }

    private static int exponent(char[] text, int from, int to) {
        boolean negative = from < to && (text[from] == '-' || text[from] == '\u2212');
        int first = negative || from < to && text[from] == '+' ? from + 1 : from;
        int exponent = 0;
        for (int i = first; i < to; i++) {
            if (text[i] < '0' || text[i] > '9' || i - first > 3) {
                return Integer.MIN_VALUE;
            }
            exponent = 10 * exponent + text[i] - '0';
        }
        return first == to ? Integer.MIN_VALUE : negative ? -exponent : exponent;
    }

    /** The correctly rounded mantissa x 10^exponent, or NaN where doubles cannot tell it. */
    private static double scale(long mantissa, int exponent) {
        if (Math.abs(exponent) >= POWERS.length) {
            return Double.NaN;
        }
        double power = POWERS[Math.abs(exponent)];
        double high = mantissa;
        if (mantissa < 1L << 53) {
            return exponent < 0 ? high / power : high * power;
        }
        if (exponent > 0) {
            return Double.NaN;
        }
        // The division's remainder is exact. The corrected quotient is safe unless it lies next to a tie.
        double quotient = high / power;
        double correction = (Math.fma(-quotient, power, high) + (mantissa - (long) high)) / power;
        double result = quotient + correction * (1 + 1e-9);
        return result == quotient + correction * (1 - 1e-9) ? result : Double.NaN;
    }

    private static StringBuilder digitsOf(char[] text, int from, int to) {
        var digits = new StringBuilder();
        for (int i = from; i < to; i++) {
            if (text[i] >= '0' && text[i] <= '9') {
                digits.append(text[i]);
            }
        }
        return digits;
    }
}
