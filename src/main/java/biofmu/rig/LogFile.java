package biofmu.rig;

import biofmu.InputException;
import biofmu.internal.CsvFiles;
import biofmu.internal.OutputFiles;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.stream.Stream;

/** A CSV file that grows by whole rows, each handed to the system at once, so that it can be read during the run. */
final class LogFile implements AutoCloseable {
    private final Path path;
    private final RandomAccessFile file;
    private long length;

    /** Replaces the file. */
    LogFile(Path path, Stream<String> headings) {
        this.path = path;
        OutputFiles.write(path, CsvFiles.line(headings.toList()));
        try {
            file = new RandomAccessFile(path.toFile(), "rw");
            length = file.length();
            file.seek(length);
        } catch (IOException e) {
            throw failure(e);
        }
    }

    /** Cells are Doubles or text. */
    void append(Stream<?> cells) {
        byte[] row = CsvFiles.line(cells.toList()).getBytes(StandardCharsets.UTF_8);
        try {
            try {
                file.write(row);
            } catch (IOException e) {
                // A full disk may have taken a part of the row.
                file.setLength(length);
                throw e;
            }
            length += row.length;
        } catch (IOException e) {
            throw failure(e);
        }
    }

    @Override
    public void close() {
        try {
            file.close();
        } catch (IOException e) {
            throw failure(e);
        }
    }

    private InputException failure(IOException e) {
        return new InputException("cannot write " + path + ": " + e.getMessage(), e);
    }
}
