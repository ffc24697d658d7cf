package biofmu.internal;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;

import biofmu.table.ReadOptions;
import biofmu.table.Table;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class CsvFilesTest {
    @TempDir
    private Path folder;

    @Test
    void resultsReadBackExactlyWithoutOptions() {
        double[] time = IntStream.range(0, 3000).mapToDouble(i -> 0.1 * i).toArray();
        double[] values = new Random(1).longs(3000).mapToDouble(Double::longBitsToDouble)
                .map(value -> Double.isFinite(value) ? value : Double.NaN).toArray();
        values[0] = Double.NaN;
        Path file = folder.resolve("result.csv");
        CsvFiles.writeColumns(file, List.of("time [s]", CsvFiles.heading("=a, \"b\"", "mL/(g h)")),
                List.of(time, values));
        Table table = Table.read(file, ReadOptions.DEFAULT);
        assertEquals(List.of("time", "=a, \"b\""), table.names());
        assertEquals("mL/(g h)", table.unit("2"));
        assertArrayEquals(time, table.timeSeries().seconds());
        assertArrayEquals(values, table.column("2"));
        assertEquals(List.of(), table.notes());
    }

    @Test
    void textIsNeverAFormula() throws IOException {
        Path file = folder.resolve("result.csv");
        CsvFiles.writeRows(file, List.of("@a", "b", "c"), List.of(Arrays.asList(" =1+1", -2.0, null)));
        assertEquals("\"'@a\",\"b\",\"c\"\n\"' =1+1\",-2,\n", Files.readString(file));
    }

    @Test
    void aRaggedTableLeavesNoFile() {
        Path file = folder.resolve("result.csv");
        assertThrows(IllegalArgumentException.class, () -> CsvFiles.writeRows(file, List.of("a"), List.of(List.of())));
        assertFalse(Files.exists(file));
    }
}
