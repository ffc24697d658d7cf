package biofmu.report;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import biofmu.internal.Markup;
import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ReportTest {
    private static final double[] X = {0, 1.5, 3};

    private static Report withTextEverywhere(String text) {
        return new Report(text).heading(text).subheading(text).paragraph(text).note(text).warning(text)
                .table(List.of(text, "n"), List.of(List.of(text, 1234.5)))
                .chart(new Chart(text, text, text).line(text, X, X))
                .diagram(new Diagram().node(text, text).edge(text, text, text).group(text, List.of(text)));
    }

    private static long count(String page, String part) {
        return Pattern.compile(part, Pattern.LITERAL).matcher(page).results().count();
    }

    @Test
    void usersTextStaysText() {
        String text = "</script><!--<img src=x>\"'&%s";
        String page = withTextEverywhere(text).html();
        assertEquals(17, count(page, Markup.escape(text)));
        assertEquals(count(withTextEverywhere("plain").html(), "<"), count(page, "<"));
    }

    @Test
    void pageIsTheSameInAnyLocale() {
        String expected = withTextEverywhere("a").html();
        Locale before = Locale.getDefault();
        try {
            Locale.setDefault(Locale.forLanguageTag("ar-EG"));
            assertEquals(expected, withTextEverywhere("a").html());
        } finally {
            Locale.setDefault(before);
        }
    }

    @Test
    void pageCarriesTheChartLibraryAndItsLicence(@TempDir Path folder) throws IOException {
        Path file = folder.resolve("new/report.html");
        withTextEverywhere("a").write(file);
        String page = Files.readString(file);
        assertTrue(page.contains("var uPlot=") && page.contains("Permission is hereby granted"));
        assertFalse(Pattern.compile("\\b(src|href)=\"|@import|url\\(").matcher(page).find());
    }

    @Test
    void valuesThatAnAxisCannotShowAreGaps() {
        String html = new Chart("", "", "").logY()
                .line("", new double[] {4, 3, Double.NaN, 2, 1}, new double[] {1e-300, 0, 7, 1 / 0.0, 5}).html();
        assertTrue(html.contains("data-x=\"[1,2,3,4]\" data-y=\"[[5,null,null,1e-300]]\""), html);
    }

    @Test
    void smallChangesOfALargeValueSurvive() {
        String html = new Chart("", "", "").line("", new double[] {1.7e9, 1.7e9 + 1}, new double[] {1, 2}).html();
        assertTrue(html.contains("[1700000000,1700000001]"), html);
    }

    @Test
    void longSeriesKeepTheirSpikesAndGaps() {
        double[] x = IntStream.range(0, 500_000).asDoubleStream().toArray();
        double[] y = new Random(1).doubles(x.length).toArray();
        y[123_457] = 77.25;
        y[123_458] = -88.25;
        y[300_001] = Double.NaN;
        String line = new Chart("", "", "").line("", x, y).html();
        assertTrue(line.contains(",77.25,-88.25,") && line.contains(",null,"));
        String points = new Chart("", "", "").points("", x, y).html();
        assertTrue(points.contains(",77.25,-88.25,"));
        assertTrue(line.length() < 60_000 && points.length() < 60_000);
    }

    @Test
    void tablesRoundNumbersAndAlignThem() {
        String page = new Report("").table(List.of("a", "b"), List.of(List.of("x", Math.PI), Arrays.asList(1, null)))
                .html();
        assertTrue(page.contains("<td>x</td>\n<td class=\"number\">3.14159</td>"));
        assertTrue(page.contains("<td>1</td>\n<td class=\"number\">-</td>"));
    }

    @Test
    void loopsAndParallelEdgesEachGetTheirOwnRoute() {
        String svg = new DiagramDrawing(new Diagram().node("plant", "").node("controller", "").highlight("plant")
                .edge("plant", "controller", "S").edge("plant", "controller", "X").edge("controller", "plant", "D"))
                .svg();
        assertEquals(3, Pattern.compile("points=\"[^\"]+").matcher(svg).results().map(m -> m.group()).distinct()
                .count());
        assertEquals(1, count(svg, "highlighted"));
    }

    @Test
    void mismatchedPartsAreRefused() {
        assertThrows(IllegalArgumentException.class, () -> new Chart("", "", "").line("", X, new double[2]));
        assertThrows(IllegalArgumentException.class, () -> new Diagram().edge("a", "b", ""));
        assertThrows(IllegalArgumentException.class, () -> new Report("").table(List.of("a"), List.of(List.of())));
    }

    /** Run by a class loader that has no layout library. */
    public static final class ChartOnly implements Supplier<String> {
        @Override
        public String get() {
            return new Report("").chart(new Chart("", "", "").line("", X, X)).html();
        }
    }

    @Test
    void pageWithoutADiagramNeedsNoLayoutLibrary() throws Exception {
        URL[] path = {Report.class.getProtectionDomain().getCodeSource().getLocation(),
            ReportTest.class.getProtectionDomain().getCodeSource().getLocation()};
        try (URLClassLoader loader = new URLClassLoader(path, ClassLoader.getPlatformClassLoader()) {
            @Override
            public URL getResource(String name) {
                return ReportTest.class.getClassLoader().getResource(name);
            }
        }) {
            Object page = loader.loadClass(ChartOnly.class.getName()).getConstructor().newInstance();
            assertEquals(new ChartOnly().get(), ((Supplier<?>) page).get());
        }
    }
}
