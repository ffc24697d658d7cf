package biofmu;

import static org.junit.jupiter.api.Assertions.assertTrue;

import biofmu.library.Catalogue;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

class ManualTest {
    static Stream<Path> pages() throws IOException {
        return Stream.of(Stream.of(Path.of("README.md")), Files.walk(Path.of("docs")), Files.walk(Path.of("models")))
                .flatMap(paths -> paths).filter(path -> path.toString().endsWith(".md"));
    }

    @ParameterizedTest
    @MethodSource("pages")
    void linksLeadToFilesAndHeadings(Path page) throws IOException {
        Matcher link = Pattern.compile("]\\((?!https?:)([^)#]*)(?:#([^)]*))?\\)").matcher(Files.readString(page));
        while (link.find()) {
            Path target = link.group(1).isEmpty() ? page : page.resolveSibling(link.group(1));
            assertTrue(Files.exists(target), link.group());
            assertTrue(link.group(2) == null || anchors(target).contains(link.group(2)), link.group());
        }
    }

    private static List<String> anchors(Path page) throws IOException {
        return Files.readAllLines(page).stream().filter(line -> line.startsWith("#"))
                .map(line -> line.toLowerCase(Locale.ROOT).replaceAll("[^\\w -]", "").strip().replace(' ', '-'))
                .toList();
    }

    @Test
    void theWorkedExampleIsTheFileThatTheTestsExport() throws IOException {
        assertTrue(Files.readString(Path.of("docs/own-models.md"))
                .contains(Files.readString(Path.of("examples/MyReactor.java"))));
    }

    @ParameterizedTest
    @CsvSource({"README.md, examples/MyReactor.java", "docs/events.md, examples/HeatedTank.java",
        "models/fedbatch/README.md, models/fedbatch/FedBatch.java"})
    void theModelOnAPageIsTakenFromItsFile(Path page, Path file) throws IOException {
        String example = Files.readString(file).replaceAll("(?m)^ +", "");
        Matcher block = Pattern.compile("(?s)```java\n(.*?)```").matcher(Files.readString(page));
        assertTrue(block.find());
        for (String excerpt : block.group(1).split("// \\.\\.\\..*\n")) {
            assertTrue(example.contains(excerpt), excerpt);
        }
    }

    @Test
    void theCataloguePageNamesEveryComponent() throws IOException {
        String page = Files.readString(Path.of("docs/catalogue.md"));
        Catalogue.names().forEach(name -> assertTrue(page.contains(" " + name), name));
    }
}
