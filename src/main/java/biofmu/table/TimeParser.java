package biofmu.table;

import biofmu.table.CellParser.Kind;
import java.time.LocalDate;
import java.time.Month;
import java.time.Year;

/**
 * Reads dates and clock times. Trying java.time's formatters in turn would cost a microsecond and several objects per
 * cell, and would not tell which order of day and month a cell proves.
 */
final class TimeParser {
    /** Times count from here, so that a double resolves a tenth of a microsecond. */
    static final LocalDate ORIGIN = LocalDate.of(2000, 1, 1);

    /** What the last date showed about the order of day and month. */
    enum Order { CLEAR, DAY_FIRST, MONTH_FIRST, OPEN, DOTTED }

    private static final Month[] MONTHS = Month.values();

    double value;
    Order order;
    boolean hasOffset;
    boolean hasSeconds;

    private final String statedOrder;
    private char[] text;
    private int at;
    private int end;
    private int digits;
    private int lastDate = -1;
    private long lastDays;

    TimeParser(String statedOrder) {
        this.statedOrder = statedOrder;
    }

    Kind parse(char[] chars, int from, int to) {
        text = chars;
        at = from;
        end = to;
        order = Order.CLEAR;
        hasOffset = false;
        boolean clockOnly = integer() >= 0 && peek() == ':';
        at = from;
        value = clockOnly ? clock(Integer.MAX_VALUE) : date();
        if (!clockOnly && at < end && !Double.isNaN(value)) {
            int dateEnd = at;
            skip("T_, ");
            value += at > dateEnd ? clock(24) : Double.NaN;
            value -= offset();
        }
        return at < end || Double.isNaN(value) ? Kind.TEXT : clockOnly ? Kind.CLOCK : Kind.STAMP;
    }

    private double date() {
        int named = monthName();
        int a = named > 0 ? named : integer();
        boolean yearFirst = named < 0 && digits == 4;
        char mark = peek();
        if (a < 0 || !skip("-/. ")) {
            return Double.NaN;
        }
        int namedSecond = monthName();
        int b = namedSecond > 0 ? namedSecond : integer();
        boolean numeric = named < 0 && namedSecond < 0;
        if (b < 0 || numeric && (peek() != mark || mark == ' ') || !skip("-/., ")) {
            return Double.NaN;
        }
        int c = integer();
        if (c < 0 || (yearFirst ? digits > 2 : digits != 2 && digits != 4)) {
            return Double.NaN;
        }
        boolean shortYear = !yearFirst && digits == 2;
        if (yearFirst || shortYear && named < 0 && "ymd".equals(statedOrder)) {
            return seconds(yearFirst ? a : century(a), b, c);
        }
        boolean monthFirst = named > 0 || numeric && (statedOrder == null ? b > 12 : statedOrder.equals("mdy"));
        if (numeric && (statedOrder == null || statedOrder.equals("ymd"))) {
            // 24/01/13 is a day in 2013 or in 2024.
            order = monthFirst ? Order.MONTH_FIRST : a > 12 && (!shortYear || mark == '.') ? Order.DAY_FIRST
                    : mark == '.' ? Order.DOTTED : Order.OPEN;
        }
        return seconds(shortYear ? century(c) : c, monthFirst ? a : b, monthFirst ? b : a);
    }

    private static int century(int year) {
        return year + (year < 69 ? 2000 : 1900);
    }

    /** Seconds from the origin to the start of the day; NaN if there is no such day. */
    double seconds(int year, int month, int day) {
        if (year < 1 || year > 9999 || month < 1 || month > 12 || day < 1
                || day > MONTHS[month - 1].length(Year.isLeap(year))) {
            return Double.NaN;
        }
        int date = (year * 16 + month) * 32 + day;
        if (date != lastDate) {
            lastDate = date;
            lastDays = LocalDate.of(year, month, day).toEpochDay() - ORIGIN.toEpochDay();
        }
        return lastDays * 86400.0;
    }

    private double clock(int maxHours) {
        int hours = integer();
        int minutes = accept(':') ? integer() : -1;
        boolean valid = hours >= 0 && hours <= maxHours && minutes >= 0 && minutes < 60 && digits == 2;
        hasSeconds = accept(':');
        double seconds = hasSeconds ? integer() : 0;
        valid &= seconds >= 0 && seconds <= 60;
        if (hasSeconds && (accept('.') || accept(','))) {
            seconds += integer() / Math.pow(10, digits);
            valid &= digits > 0;
        }
        skip(" \u00A0\u202F");
        boolean afternoon = word("PM") || word("P.M.");
        if (afternoon || word("AM") || word("A.M.")) {
            valid &= hours <= 12;
            hours = hours % 12 + (afternoon ? 12 : 0);
        }
        return valid ? hours * 3600.0 + minutes * 60 + seconds : Double.NaN;
    }

    private double offset() {
        skip(" ");
        hasOffset = word("Z") || word("UTC") || word("GMT");
        int sign = accept('+') ? 1 : accept('-') ? -1 : 0;
        if (sign == 0) {
            return 0;
        }
        hasOffset = true;
        int number = integer();
        int hours = digits == 4 ? number / 100 : number;
        int minutes = digits == 4 ? number % 100 : accept(':') ? integer() : 0;
        return hours < 0 || hours > 18 || minutes < 0 || minutes > 59 ? Double.NaN : sign * (hours * 60 + minutes) * 60;
    }

    private int monthName() {
        for (int i = 0; peek() >= 'A' && i < MONTHS.length; i++) {
            String name = MONTHS[i].name();
            if (word(name, name.length()) || i == 8 && word(name, 4) || word(name, 3)) {
                return i + 1;
            }
        }
        return -1;
    }

    /** Up to nine digits; -1 if there is none. */
    private int integer() {
        int number = 0;
        for (digits = 0; digits < 9 && peek() >= '0' && peek() <= '9'; digits++) {
            number = 10 * number + text[at++] - '0';
        }
        return digits == 0 ? -1 : number;
    }

    private boolean word(String upper) {
        return word(upper, upper.length());
    }

    private boolean word(String upper, int length) {
        for (int i = 0; i < length; i++) {
            if (at + i >= end || Character.toUpperCase(text[at + i]) != upper.charAt(i)) {
                return false;
            }
        }
        at += length;
        return true;
    }

    private boolean skip(String any) {
        int start = at;
        while (peek() != 0 && (peek() < '0' || peek() > '9') && any.indexOf(peek()) >= 0) {
            at++;
        }
        return at > start;
    }

    private boolean accept(char c) {
        boolean found = peek() == c;
        at += found ? 1 : 0;
        return found;
    }

    private char peek() {
        return at < end ? text[at] : 0;
    }
}
