package biofmu;

import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.nio.file.Files;
import java.nio.file.Path;

/** The measured public data, which lie beside the checkout under their own licences. */
public final class SharedData {
    private SharedData() {
    }

    /** The file's path; skips the calling test where the file is absent. */
    public static Path file(String name) {
        Path file = Path.of("..", "shared", "data", name);
        assumeTrue(Files.exists(file), file + " is absent: the measured data are not part of this repository");
        return file;
    }
}
