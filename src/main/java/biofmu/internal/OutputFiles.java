package biofmu.internal;

import biofmu.InputException;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.UUID;

/** Writes a file whole or not at all: a failure leaves whatever was there before. */
public final class OutputFiles {
    /** Produces a file's bytes. */
    public interface Content {
        void writeTo(OutputStream out) throws IOException;
    }

    private OutputFiles() {
    }

    public static void write(Path file, String text) {
        write(file, out -> out.write(text.getBytes(StandardCharsets.UTF_8)));
    }

    public static void write(Path file, Content content) {
        Path partial = prepareFolder(file.toAbsolutePath().getParent()).resolve("." + UUID.randomUUID() + ".part");
        partial.toFile().deleteOnExit();
        try {
            try (OutputStream out = new BufferedOutputStream(Files.newOutputStream(partial))) {
                content.writeTo(out);
            }
            Files.move(partial, file, StandardCopyOption.ATOMIC_MOVE);
        } catch (IOException e) {
            throw new InputException("cannot write " + file + ": " + reason(e), e);
        } finally {
            partial.toFile().delete();
        }
    }

    /** Creates the folder. Call it before long work, so that a wrong path fails at once. */
    public static Path prepareFolder(Path folder) {
        try {
            return Files.isDirectory(folder) ? folder : Files.createDirectories(folder);
        } catch (IOException e) {
            throw new InputException("cannot create the folder " + folder + ": " + reason(e), e);
        }
    }

    /** Refuses results that would overwrite each other, also on a file system that ignores case. */
    public static void refuseClashes(List<String> fileNames) {
        Set<String> seen = new TreeSet<>(String.CASE_INSENSITIVE_ORDER);
        for (String name : fileNames) {
            if (!seen.add(name)) {
                throw new InputException("two results would both be written as " + name + "; rename one");
            }
        }
    }

    private static String reason(IOException e) {
        if (e instanceof FileAlreadyExistsException) {
            return e.getMessage() + " is a file";
        }
        return e instanceof AccessDeniedException ? "permission denied" : e.getMessage();
    }
}
