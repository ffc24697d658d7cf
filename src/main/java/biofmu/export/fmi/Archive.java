package biofmu.export.fmi;

import biofmu.internal.Internal;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.time.LocalDateTime;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import java.util.zip.ZipInputStream;
import java.util.zip.ZipOutputStream;

/** A zip file whose bytes depend on its entries alone. */
@Internal
public final class Archive {
    private static final LocalDateTime DATE = LocalDateTime.of(2000, 1, 1, 0, 0);

    private final Map<String, byte[]> entries = new LinkedHashMap<>();

    public void add(String path, byte[] content) {
        entries.put(path, content);
    }

    public void add(String path, String text) {
        add(path, text.getBytes(StandardCharsets.UTF_8));
    }

    /** A hash of the entries so far and of the given text. */
    public String digest(String salt) {
        try {
            MessageDigest digest = MessageDigest.getInstance("SHA-256");
            entries.forEach((path, content) -> {
                digest.update(path.getBytes(StandardCharsets.UTF_8));
                digest.update(content);
            });
            return HexFormat.of().formatHex(digest.digest(salt.getBytes(StandardCharsets.UTF_8)));
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException(e);
        }
    }

    public byte[] bytes(String comment) {
        var bytes = new ByteArrayOutputStream();
        try (var zip = new ZipOutputStream(bytes, StandardCharsets.US_ASCII)) {
            zip.setComment(comment);
            for (Map.Entry<String, byte[]> each : entries.entrySet()) {
                var entry = new ZipEntry(each.getKey());
                entry.setTimeLocal(DATE);
                zip.putNextEntry(entry);
                zip.write(each.getValue());
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return bytes.toByteArray();
    }

    /** The entries of one of our own archives, in order. */
    public static Map<String, byte[]> read(byte[] bytes) {
        Map<String, byte[]> found = new LinkedHashMap<>();
        try (var zip = new ZipInputStream(new ByteArrayInputStream(bytes))) {
            for (ZipEntry entry = zip.getNextEntry(); entry != null; entry = zip.getNextEntry()) {
                found.put(entry.getName(), zip.readAllBytes());
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return found;
    }

    /** The file's bytes, if it is an intact archive with this comment. */
    public static Optional<byte[]> existing(Path file, String comment) {
        try (var zip = new ZipFile(file.toFile())) {
            if (!comment.equals(zip.getComment())) {
                return Optional.empty();
            }
            byte[] bytes = Files.readAllBytes(file);
            // Only the stream checks each entry's CRC.
            var stream = new ZipInputStream(new ByteArrayInputStream(bytes));
            int count = 0;
            while (stream.getNextEntry() != null) {
                count++;
            }
            return count == zip.size() ? Optional.of(bytes) : Optional.empty();
        } catch (IOException | IllegalArgumentException e) {
            return Optional.empty();
        }
    }
}
