package biofmu.cli.run;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import biofmu.cli.Cli;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class RunEventsTest {
    /** Drawn at each whole hour. */
    private static final String SAW = """
            import biofmu.model.Component;

            public class Saw {
                public static Component create() {
                    var m = Component.builder("Saw", "A sawtooth").timeUnit("h").experiment("5000.5 h", "5000.5 h");
                    m.state("V", "L", "Volume").chosen(1);
                    m.input("F", "L/h", "Feed").chosen(1);
                    m.rate("V", "F");
                    m.on("V >= 2").named("=<script>\\"draw\\", now").set("V", 1);
                    return m.build();
                }
            }
            """;

    @TempDir
    private Path folder;

    @Test
    void thousandsOfEventsAreCountedListedAndThinnedAndTheirNameStaysText() throws IOException {
        Path model = Files.writeString(folder.resolve("Saw.java"), SAW);
        String printed = Cli.succeed("run", model, "--out", folder);
        assertTrue(printed.contains("=<script>\"draw\", now  5000   1, 2, 3, 4, ..."), printed);
        List<String> rows = Files.readAllLines(folder.resolve("run-events.csv"));
        assertEquals(5001, rows.size());
        assertTrue(rows.get(5000).endsWith(",\"Saw\",\"'=<script>\"\"draw\"\", now\","), rows.get(5000));
        assertEquals(5000, Double.parseDouble(rows.get(5000).split(",")[0]), 1e-5);
        String page = Files.readString(folder.resolve("run.html"));
        assertTrue(page.contains("data-style=\"marks\"") && page.length() < 150_000, "" + page.length());
        assertFalse(page.contains("<script>\"draw"));

        // A run without events must not leave the list of the run before.
        Cli.succeed("run", model, "--set", "F=0", "--out", folder);
        assertEquals(1, Files.readAllLines(folder.resolve("run-events.csv")).size());
    }
}
