package biofmu.report;

import static biofmu.internal.Markup.escape;

import biofmu.internal.Numbers;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * Series against a common pair of axes. Each series has its own x values and is drawn in their rising order. A value
 * that its axis cannot show (NaN, infinite, or not positive on a log axis) leaves a gap. Series of the same name
 * share a colour, and of the same style too a legend entry. The arrays
 * are read when the chart joins a report.
 */
public final class Chart {
    /** A band has two arrays in {@code y}, anything else has one. */
    private record Series(String style, String name, double[] x, List<double[]> y) {
    }

    private final String title;
    private final String xLabel;
    private final String yLabel;
    private final List<Series> series = new ArrayList<>();
    private boolean logX;
    private boolean logY;
    private boolean wide;

    public Chart(String title, String xLabel, String yLabel) {
        this.title = title;
        this.xLabel = xLabel;
        this.yLabel = yLabel;
    }

    /** For example {@code S (g/L)}; just the name if the unit is null, empty or 1. */
    public static String label(String name, String unit) {
        return unit == null || unit.isEmpty() || unit.equals("1") ? name : name + " (" + unit + ")";
    }

    public Chart line(String name, double[] x, double[] y) {
        return add("line", name, x, List.of(y));
    }

    public Chart dashed(String name, double[] x, double[] y) {
        return add("dashed", name, x, List.of(y));
    }

    /** A thin grey dashed line, for context that should not draw the eye. */
    public Chart faint(String name, double[] x, double[] y) {
        return add("faint", name, x, List.of(y));
    }

    public Chart points(String name, double[] x, double[] y) {
        return add("points", name, x, List.of(y));
    }

    /** Each value holds until the next x. */
    public Chart steps(String name, double[] x, double[] y) {
        return add("steps", name, x, List.of(y));
    }

    /** A shaded range in the colour of the series added just before it. */
    public Chart band(String name, double[] x, double[] lower, double[] upper) {
        return add("band", name, x, List.of(upper, lower));
    }

    /** Instants, shown as a row of symbols above the curves. */
    public Chart marks(String name, double[] x) {
        return add("marks", name, x, List.of(new double[x.length]));
    }

    public Chart logX() {
        logX = true;
        return this;
    }

    public Chart logY() {
        logY = true;
        return this;
    }

    /** Takes the page's whole width. */
    public Chart wide() {
        wide = true;
        return this;
    }

    private Chart add(String style, String name, double[] x, List<double[]> y) {
        for (double[] values : y) {
            if (values.length != x.length) {
                throw new IllegalArgumentException(name + " has " + x.length + " x values but " + values.length + " y");
            }
        }
        series.add(new Series(style, name, x, y));
        return this;
    }

    /** Text travels in escaped attributes and numbers in their own, so that no user's text is inside a script. */
    String html() {
        return "<figure class=\"chart" + (wide ? " wide" : "") + "\" data-x-label=\"" + escape(xLabel)
                + "\" data-y-label=\"" + escape(yLabel) + "\" data-log-x=\"" + logX + "\" data-log-y=\"" + logY
                + "\"><figcaption>" + escape(title) + "</figcaption>\n"
                + series.stream().map(this::html).collect(Collectors.joining()) + "</figure>\n";
    }

    private String html(Series one) {
        int[] order = risingOrder(one.x);
        double[] x = positions(one.x, order, logX);
        List<double[]> y = one.y.stream().map(values -> positions(values, order, logY)).toList();
        int[] kept = (switch (one.style) {
            case "points" -> Thinning.points(x, y.get(0));
            case "marks" -> Thinning.marks(x);
            default -> Thinning.lines(x, y);
        }).stream().map(i -> order[i]).toArray();
        return "<data value=\"" + escape(one.name) + "\" data-style=\"" + one.style + "\" data-x=\""
                + json(one.x, kept, logX) + "\" data-y=\""
                + one.y.stream().map(values -> json(values, kept, logY)).collect(Collectors.joining(",", "[", "]"))
                + "\"></data>\n";
    }

    private int[] risingOrder(double[] x) {
        int[] order = IntStream.range(0, x.length).filter(i -> isShown(x[i], logX)).toArray();
        if (IntStream.range(1, order.length).allMatch(i -> x[order[i - 1]] <= x[order[i]])) {
            return order;
        }
        return Arrays.stream(order).boxed().sorted(Comparator.comparingDouble(i -> x[i])).mapToInt(i -> i).toArray();
    }

    private static boolean isShown(double value, boolean log) {
        return Double.isFinite(value) && (!log || value > 0);
    }

    private static double[] positions(double[] values, int[] order, boolean log) {
        return Arrays.stream(order).mapToDouble(i -> values[i])
                .map(value -> !isShown(value, log) ? Double.NaN : log ? Math.log(value) : value).toArray();
    }

    /** Six digits, and more where the values differ only in their later ones. */
    private static String json(double[] values, int[] kept, boolean log) {
        DoubleSummaryStatistics range = Arrays.stream(kept).mapToDouble(i -> values[i]).filter(Double::isFinite)
                .summaryStatistics();
        double spread = range.getMax() - range.getMin();
        double shared = spread > 0 ? Math.log10(Math.abs(range.getMax()) / spread) : 6;
        int digits = 6 + (int) Math.max(0, Math.min(6, shared));
        return Arrays.stream(kept).mapToObj(i -> isShown(values[i], log) ? Numbers.rounded(values[i], digits) : "null")
                .collect(Collectors.joining(",", "[", "]"));
    }
}
