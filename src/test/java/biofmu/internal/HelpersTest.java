package biofmu.internal;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;

import biofmu.InputException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class HelpersTest {
    @Test
    void exactNumbersReadBack() {
        var random = new Random(1);
        random.longs(2000).mapToDouble(Double::longBitsToDouble)
                .forEach(value -> assertEquals(value, Double.parseDouble(Numbers.exact(value))));
        assertEquals(List.of("0", "0.1", "4250", "1e-5", "-2.5e20"),
                List.of(0.0, 0.1, 4250.0, 1e-5, -2.5e20).stream().map(Numbers::exact).toList());
    }

    @Test
    void durationsMultiplyInDecimal() {
        assertEquals(252, Durations.parse("0.07 h"));
        assertEquals("250 h", Durations.format(Durations.parse("250h")));
        assertThrows(InputException.class, () -> Durations.parse("250"));
    }

    @Test
    void theNearestNameIsOffered() {
        assertEquals("unknown input 'sin'; the nearest is 'Sin'", Names.unknown("input", "sin", List.of("D", "Sin")));
    }

    @Test
    void markupStaysText() {
        assertEquals("&lt;a b=&quot;&amp;&#39;&gt;\uFFFD", Markup.escape("<a b=\"&'>\0"));
    }

    @Test
    void aFailedWriteKeepsTheOldFile(@TempDir Path folder) throws IOException {
        Path file = folder.resolve("result.csv");
        OutputFiles.write(file, "old");
        assertThrows(InputException.class, () -> OutputFiles.write(file, out -> {
            out.write(1);
            throw new IOException("disk full");
        }));
        assertEquals("old", Files.readString(file));
        assertEquals(1, folder.toFile().list().length);
    }
}
