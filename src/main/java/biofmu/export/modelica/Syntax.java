package biofmu.export.modelica;

import biofmu.internal.Numbers;
import biofmu.model.Unit;
import biofmu.model.Variable.Type;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Modelica's spelling of names, strings, numbers and units, and the layout of statements. */
final class Syntax {
    private static final int WIDTH = 110;
    private static final int LONGEST_PIECE = 98;
    /** Keywords, then what is built in, then what annotations look up. */
    private static final Set<String> RESERVED = Set.of("""
            algorithm and annotation block break class connect connector constant constrainedby der discrete each else
            elseif elsewhen encapsulated end enumeration equation expandable extends external false final flow for
            function if import impure in initial inner input loop model not operator or outer output package parameter
            partial protected public pure record redeclare replaceable return stream then true type when while within
            Real Integer Boolean String Clock StateSelect AssertionLevel ExternalObject Connections time
            abs sign sqrt div mod rem ceil floor integer sin cos tan asin acos atan atan2 sinh cosh tanh exp log log10
            delay cardinality homotopy semiLinear inStream actualStream spatialDistribution getInstanceName terminal
            noEvent smooth sample pre edge change reinit assert terminate ndims size scalar vector matrix identity
            diagonal zeros ones fill linspace min max sum product transpose outerProduct symmetric cross skew cat array
            promote previous hold subSample superSample shiftSample backSample noClock interval firstTick transition
            initialState activeState ticksInState timeInState rooted
            Rectangle Polygon Line Text FillPattern Placement Icon Diagram""".split("\\s"));
    /** Modelica reads a last digit as an exponent, which that of gO2 or Nm3 is not. */
    private static final String FACTOR = "(?:[A-Za-z]+|(?![NS]m3)[A-Za-z]*[a-zL][2-9])";
    private static final String PRODUCT = FACTOR + "(?:\\." + FACTOR + ")*";
    private static final Pattern UNIT =
            Pattern.compile("(?:1|" + PRODUCT + ")(?:/(?:" + FACTOR + "|\\(" + PRODUCT + "\\)))?");

    private Syntax() {
    }

    static boolean isReserved(String name) {
        return RESERVED.contains(name);
    }

    /** A name of letters, digits and underscores, in quotes if Modelica has a use for it. */
    static String name(String name) {
        return isReserved(name) ? "'" + name + "'" : name;
    }

    /** Any text as one string literal on one line. */
    static String string(String text) {
        return '"' + text.replace("\\", "\\\\").replace("\"", "\\\"").replace("\n", "\\n")
                .replaceAll("[\\p{Cc}\\p{Cs}\\p{Zl}\\p{Zp}]", " ") + '"';
    }

    /** A long text as a sum of literals, between which a line can break. */
    static String strings(String text) {
        List<String> pieces = new ArrayList<>();
        int start = 0;
        while (text.length() - start > LONGEST_PIECE && text.lastIndexOf(' ', start + LONGEST_PIECE) > start) {
            int end = text.lastIndexOf(' ', start + LONGEST_PIECE) + 1;
            pieces.add(string(text.substring(start, end)));
            start = end;
        }
        pieces.add(string(text.substring(start)));
        return String.join(" + ", pieces);
    }

    /** What follows a declaration: nothing, or a space and the text. Tools show one that begins with a tag as HTML. */
    static String description(String text) {
        return text.isEmpty() ? "" : " " + strings(text.startsWith("<") ? " " + text : text);
    }

    /** Any text as lines of comment within a class. */
    static String comment(String text) {
        return text.replaceAll("[\\p{Cc}\\p{Cs}\\p{Zl}\\p{Zp}]", " ").replaceAll("(.{1,100}|\\S+)( +|$)", "  // $1\n");
    }

    /** Whole numbers beyond 32 bits are written as Reals. */
    static String number(double value) {
        String text = Numbers.exact(value);
        return Math.abs(value) > Integer.MAX_VALUE && text.matches("-?\\d+") ? text + ".0" : text;
    }

    static String type(Type type) {
        return type == Type.REAL ? "Real" : type == Type.INTEGER ? "Integer" : "Boolean";
    }

    /** Empty if there is no unit, or Modelica's grammar cannot hold it. */
    static Optional<String> unit(Unit unit) {
        return Optional.of(unit.toString()).filter(text -> unit.isKnown() && UNIT.matcher(text).matches());
    }

    /** The statement on lines of limited length, each with its line end. It breaks outside strings only. */
    static String wrapped(int indent, String statement) {
        var out = new StringBuilder();
        int margin = indent;
        int start = 0;
        while (margin + statement.length() - start > WIDTH) {
            int end = breakPoint(statement, start, WIDTH - margin);
            if (end < 0) {
                break;
            }
            out.append(" ".repeat(margin)).append(statement, start, end).append('\n');
            start = end + 1;
            margin = indent + 4;
        }
        return out.append(" ".repeat(margin)).append(statement, start, statement.length()).append('\n').toString();
    }

    /** The best space to break at: late, outside brackets, and before an operator or after a comma. */
    private static int breakPoint(String text, int start, int room) {
        int best = -1;
        int bestScore = Integer.MIN_VALUE;
        int depth = 0;
        boolean quoted = false;
        for (int i = start; i < text.length() && (i - start <= room || best < 0); i++) {
            char c = text.charAt(i);
            if (quoted && c == '\\') {
                i++;
            } else if (c == '"') {
                quoted = !quoted;
            } else if (!quoted && c == ' ') {
                int score = i - start - 40 * depth + (isJoint(text, i) ? 100 : 0);
                best = score >= bestScore ? i : best;
                bestScore = Math.max(score, bestScore);
            } else if (!quoted) {
                depth += "({[".indexOf(c) >= 0 ? 1 : ")}]".indexOf(c) >= 0 ? -1 : 0;
            }
        }
        return best;
    }

    private static boolean isJoint(String text, int space) {
        char before = text.charAt(space - 1);
        return before == ',' || before != '+' && Stream.of("+ ", "- ", "else", "then ", "and ", "or ", "\"",
                "annotation").anyMatch(word -> text.startsWith(word, space + 1));
    }
}
