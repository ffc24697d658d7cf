package biofmu.table;

import biofmu.InputException;
import biofmu.internal.Internal;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.Reader;
import java.io.StringWriter;
import java.io.Writer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.List;

/** Decodes text files: UTF-8, UTF-16 and UTF-32 by their byte-order mark, UTF-16 without one, else Windows-1252. */
@Internal
public final class TextFiles {
    static final Charset FALLBACK = Charset.forName("windows-1252");

    private record Mark(String hex, String charset) {
    }

    private static final List<Mark> MARKS = List.of(new Mark("efbbbf", "UTF-8"), new Mark("fffe0000", "UTF-32LE"),
            new Mark("0000feff", "UTF-32BE"), new Mark("fffe", "UTF-16LE"), new Mark("feff", "UTF-16BE"));

    private TextFiles() {
    }

    /**
     * The file's text without its byte-order mark.
     *
     * @throws InputException if the file is missing, unreadable, not text or larger than {@code maxBytes}
     */
    public static String read(Path file, long maxBytes) {
        try {
            checkSize(file, maxBytes);
            try (Reader in = open(file, detect(file, null))) {
                var text = new StringWriter();
                in.transferTo(text);
                return text.toString();
            }
        } catch (IOException e) {
            throw unreadable(file, e);
        }
    }

    static void checkSize(Path file, long maxBytes) throws IOException {
        if (!Files.isRegularFile(file)) {
            throw new InputException("cannot read " + file + ": " + (Files.isDirectory(file) ? "it is a folder"
                    : Files.exists(file) ? "it is a pipe or a device; save it as a file" : "there is no such file"));
        }
        if (Files.size(file) > maxBytes) {
            throw new InputException(file + " has " + Files.size(file) + " bytes; the limit is " + maxBytes);
        }
    }

    static InputException unreadable(Path file, IOException e) {
        return new InputException("cannot read " + file + ": " + (e instanceof AccessDeniedException
                ? "permission denied" : e.getMessage()), e);
    }

    static byte[] head(Path file, int length) throws IOException {
        try (InputStream in = Files.newInputStream(file)) {
            return in.readNBytes(length);
        }
    }

    /** A byte-order mark wins over the stated encoding, which may be null. */
    static Charset detect(Path file, String stated) throws IOException {
        byte[] head = head(file, 1024);
        Mark mark = mark(head);
        if (mark != null || stated != null) {
            return Charset.forName(mark != null ? mark.charset : stated);
        }
        int[] zeros = new int[2];
        int controls = 0;
        for (int i = 0; i < head.length; i++) {
            zeros[i % 2] += head[i] == 0 ? 1 : 0;
            controls += head[i] > 0 && head[i] < '\t' ? 1 : 0;
        }
        if (Math.max(zeros[0], zeros[1]) > head.length / 4 && Math.min(zeros[0], zeros[1]) <= head.length / 32) {
            return zeros[0] > zeros[1] ? StandardCharsets.UTF_16BE : StandardCharsets.UTF_16LE;
        }
        if (controls > head.length / 100 || head.length > 0 && head[0] == 0) {
            throw new InputException(file + " is not a text file");
        }
        try (Reader in = new InputStreamReader(Files.newInputStream(file), StandardCharsets.UTF_8.newDecoder())) {
            in.transferTo(Writer.nullWriter());
            return StandardCharsets.UTF_8;
        } catch (CharacterCodingException e) {
            return FALLBACK;
        }
    }

    static Reader open(Path file, Charset charset) throws IOException {
        Mark mark = mark(head(file, 4));
        InputStream in = Files.newInputStream(file);
        in.skipNBytes(mark == null ? 0 : mark.hex.length() / 2);
        return new InputStreamReader(in, charset);
    }

    private static Mark mark(byte[] head) {
        String hex = HexFormat.of().formatHex(head, 0, Math.min(4, head.length));
        return MARKS.stream().filter(mark -> hex.startsWith(mark.hex)).findFirst().orElse(null);
    }
}
