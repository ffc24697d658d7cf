package biofmu.report;

import static biofmu.internal.Markup.escape;

import biofmu.internal.Numbers;
import biofmu.internal.OutputFiles;
import biofmu.internal.Resources;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** A page built from top to bottom. Every string is shown as text, never read as markup. */
public final class Report {
    private static final String UPLOT = "/META-INF/resources/webjars/uplot/1.6.30/";
    private static final Pattern NUMERIC = Pattern.compile("[-+]?(\\d[\\d.]*(e[-+]?\\d+)?( ?%)?|Infinity)|NaN|-|");
    private static final int DIGITS = 6;

    private final String title;
    private final StringBuilder body = new StringBuilder();
    private boolean hasCharts;

    public Report(String title) {
        this.title = title;
    }

    public Report heading(String text) {
        return element("h2", "", text);
    }

    public Report subheading(String text) {
        return element("h3", "", text);
    }

    public Report paragraph(String text) {
        return element("p", "", text);
    }

    /** A highlighted paragraph, for a result or a remark that the reader should not miss. */
    public Report note(String text) {
        return element("p", " class=\"note\"", text);
    }

    public Report warning(String text) {
        return element("p", " class=\"warning\"", text);
    }

    /** A Double shows six digits, null a dash, anything else its string. Columns of numbers align right. */
    public Report table(List<String> header, List<? extends List<?>> rows) {
        if (rows.stream().anyMatch(row -> row.size() != header.size())) {
            throw new IllegalArgumentException("every row needs a cell under each of " + header);
        }
        List<List<String>> cells = rows.stream().map(row -> row.stream().map(Report::cell).toList()).toList();
        List<String> styles = IntStream.range(0, header.size())
                .mapToObj(column -> cells.stream().allMatch(row -> NUMERIC.matcher(row.get(column)).matches()))
                .map(numeric -> numeric ? " class=\"number\"" : "").toList();
        body.append("<div class=\"table\"><table>\n");
        row("th", styles, header);
        cells.forEach(row -> row("td", styles, row));
        body.append("</table></div>\n");
        return this;
    }

    /** Charts that follow one another share a row, two abreast, unless they are {@link Chart#wide()}. */
    public Report chart(Chart chart) {
        hasCharts = true;
        body.append(chart.html());
        return this;
    }

    public Report diagram(Diagram diagram) {
        body.append("<figure class=\"diagram\">").append(new DiagramDrawing(diagram).svg()).append("</figure>\n");
        return this;
    }

    /** Writes the page whole or not at all, creating its folder. */
    public void write(Path file) {
        OutputFiles.write(file, html());
    }

    String html() {
        String styles = (hasCharts ? resource(UPLOT + "dist/uPlot.min.css") : "") + resource("report.css");
        String scripts = !hasCharts ? "" : "<script>\n/* uPlot\n" + resource(UPLOT + "LICENSE") + "\n*/\n"
                + resource(UPLOT + "dist/uPlot.iife.min.js") + "</script>\n<script>\n" + resource("charts.js")
                + "</script>\n<noscript><p class=\"warning\">The charts need JavaScript.</p></noscript>\n";
        return """
                <!DOCTYPE html>
                <html lang="en">
                <head>
                <meta charset="utf-8">
                <meta name="viewport" content="width=device-width, initial-scale=1">
                <meta http-equiv="Content-Security-Policy"
                 content="default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'">
                <title>%1$s</title>
                <style>
                %2$s</style>
                </head>
                <body>
                <header><span>BioFMU</span><h1>%1$s</h1></header>
                <main>
                %3$s</main>
                %4$s</body>
                </html>
                """.formatted(escape(title), styles, body, scripts);
    }

    private static String resource(String name) {
        return Resources.text(Report.class, name);
    }

    private static String cell(Object value) {
        if (value instanceof Double number) {
            return Numbers.rounded(number, DIGITS);
        }
        return value == null ? "-" : value.toString();
    }

    private void row(String tag, List<String> styles, List<String> cells) {
        body.append("<tr>");
        for (int column = 0; column < cells.size(); column++) {
            element(tag, styles.get(column), cells.get(column));
        }
        body.append("</tr>\n");
    }

    private Report element(String tag, String attributes, String text) {
        body.append('<').append(tag).append(attributes).append('>').append(escape(text)).append("</" + tag + ">\n");
        return this;
    }
}
