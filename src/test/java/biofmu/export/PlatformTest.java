package biofmu.export;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import biofmu.InputException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PlatformTest {
    @ParameterizedTest
    @CsvSource({"linux64, x86_64-linux", "win64, x86_64-windows", "darwin64, x86_64-darwin", "linux32, x86-linux",
        "win32, x86-windows", "aarch64-darwin, aarch64-darwin", "aarch64-linux, aarch64-linux"})
    void eitherSpellingGivesEachVersionsFolder(String inFmi2, String inFmi3) {
        assertEquals(inFmi3, Platform.named(inFmi2).folder(FmiVersion.V3));
        assertEquals(inFmi2, Platform.named(inFmi3).folder(FmiVersion.V2));
    }

    @Test
    void anUnknownNameIsAnsweredWithBothSpellings() {
        String message = assertThrows(InputException.class, () -> Platform.named("x64")).getMessage();
        assertTrue(message.contains("win64") && message.contains("x86_64-windows"), message);
    }
}
