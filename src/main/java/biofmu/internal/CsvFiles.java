package biofmu.internal;

import java.io.BufferedWriter;
import java.io.OutputStreamWriter;
import java.io.Writer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Writes results as UTF-8 CSV, whole or not at all. Numbers read back exactly, NaN is an empty cell, and text is quoted
 * and never taken as a formula by a spreadsheet.
 */
public final class CsvFiles {
    private CsvFiles() {
    }

    /** "name [unit]", or the name alone if the unit is empty. */
    public static String heading(String name, String unit) {
        return unit.isEmpty() ? name : name + " [" + unit + "]";
    }

    /** One array per heading, all of one length. */
    public static void writeColumns(Path file, List<String> headings, List<double[]> columns) {
        int length = columns.isEmpty() ? 0 : columns.get(0).length;
        if (columns.size() != headings.size() || columns.stream().anyMatch(column -> column.length != length)) {
            throw new IllegalArgumentException("each heading needs a column, and all columns the same length");
        }
        writeRows(file, headings, () -> IntStream.range(0, length)
                .<List<?>>mapToObj(row -> columns.stream().map(column -> column[row]).toList()).iterator());
    }

    /** Each row has a cell per heading: a Number, null for an empty cell, or anything else as text. */
    public static void writeRows(Path file, List<String> headings, Iterable<? extends List<?>> rows) {
        OutputFiles.write(file, out -> {
            Writer writer = new BufferedWriter(new OutputStreamWriter(out, StandardCharsets.UTF_8));
            var line = new StringBuilder();
            writer.append(format(headings, line));
            for (List<?> row : rows) {
                if (row.size() != headings.size()) {
                    throw new IllegalArgumentException(row.size() + " cells under " + headings.size() + " headings");
                }
                writer.append(format(row, line));
            }
            writer.flush();
        });
    }

    /** One row with its line end, for a file that grows. */
    public static String line(List<?> cells) {
        return format(cells, new StringBuilder()).toString();
    }

    private static StringBuilder format(List<?> cells, StringBuilder line) {
        line.setLength(0);
        for (int i = 0; i < cells.size(); i++) {
            line.append(i == 0 ? "" : ",");
            if (cells.get(i) instanceof Number number) {
                append(number.doubleValue(), line);
            } else if (cells.get(i) != null) {
                String text = cells.get(i).toString();
                line.append(text.matches("(?s)\\s*[-=+@].*") ? "\"'" : "\"").append(text.replace("\"", "\"\""))
                        .append('"');
            }
        }
        return line.append('\n');
    }

    private static void append(double value, StringBuilder line) {
        if (value == Math.rint(value) && Math.abs(value) < 1e15) {
            line.append((long) value);
        } else if (!Double.isNaN(value)) {
            line.append(value);
        }
    }
}
