package biofmu.export.c;

import biofmu.internal.Numbers;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.Locale;
import java.util.stream.Stream;

/** Numbers and users' text as C source. */
final class CText {
    private CText() {
    }

    static String number(double value) {
        if (Double.isInfinite(value)) {
            return value > 0 ? "DBL_MAX" : "-DBL_MAX";
        }
        String text = Numbers.exact(value);
        return text.contains(".") || text.contains("e") ? text : text + ".0";
    }

    /** A string literal of at most 500 bytes. Whatever C could misread, trigraphs too, is written in octal. */
    static String string(String text) {
        var out = new StringBuilder("\"");
        byte[] bytes = text.getBytes(StandardCharsets.UTF_8);
        for (byte each : Arrays.copyOf(bytes, Math.min(bytes.length, 500))) {
            boolean plain = each >= ' ' && each <= '~' && "\"\\?".indexOf(each) < 0;
            out.append(plain ? String.valueOf((char) each) : String.format(Locale.ROOT, "\\%03o", each & 0xFF));
        }
        return out.append('"').toString();
    }

    /** A constant array, in lines that any compiler can take. */
    static String table(String declaration, Stream<String> items) {
        var out = new StringBuilder("static const " + declaration + " = {");
        int lineStart = 0;
        String separator = "";
        for (String item : items.toList()) {
            boolean breaks = out.length() - lineStart + item.length() > 115;
            lineStart = breaks ? out.length() : lineStart;
            out.append(breaks ? separator.strip() + "\n    " : separator).append(item);
            separator = ", ";
        }
        return out.append("};\n").toString();
    }

    /** A one-line comment in ASCII that nothing in the text can end or continue. */
    static String comment(String text) {
        return "/* " + text.replaceAll("[^ -~]|\\\\", " ").replaceAll("(?<=[*?])(?=[/?])|(?<=/)(?=\\*)", " ") + " */";
    }
}
