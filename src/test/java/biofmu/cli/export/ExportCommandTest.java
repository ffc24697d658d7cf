package biofmu.cli.export;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import biofmu.cli.Cli;
import biofmu.export.modelica.ModelicaExporter;
import biofmu.library.Catalogue;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ExportCommandTest {
    @TempDir
    private Path folder;

    @ParameterizedTest
    @CsvSource(delimiter = '|', value = {
        "--fmi 1|choose 2 or 3",
        "--fmi 3.1|choose 2 or 3",
        "--fmi 3 --platform x64|x86_64-windows",
        "--modelica --fmi 2|--fmi is for FMUs",
        "--modelica --platform linux64|--platform is for FMUs",
        "--modelica --install-compiler|--install-compiler is for FMUs",
        "--modelica HurstMonitor|HurstMonitor cannot be written as Modelica",
    })
    void aRefusalNamesItsCauseAndWritesNothing(String words, String cause) {
        List<Object> arguments = new ArrayList<>(List.of("export", "--out", folder.resolve("out"), "PiController"));
        arguments.addAll(List.of(words.split(" ")));
        String error = Cli.refuse(arguments.toArray());
        assertTrue(error.contains(cause), error);
        assertFalse(Files.exists(folder.resolve("out")));
    }

    @Test
    void eachComponentOfTheCatalogueIsWrittenOrSaidToBeSkipped() {
        Cli result = Cli.run("export", "--modelica", "--strict", "--out", folder);
        assertEquals(0, result.status(), result.err());
        for (String name : Catalogue.names()) {
            assertEquals(!result.err().contains("skipped: " + name + " "), Files.exists(folder.resolve(name + ".mo")));
        }
        assertTrue(Files.exists(folder.resolve("Adm1Digester.mo")));
        assertTrue(result.err().contains("skipped: HurstMonitor"), result.err());
    }

    @Test
    void theCommandWritesWhatTheLibraryWrites() throws IOException {
        Cli.succeed("export", "--modelica", "PiController", "--out", folder);
        Path own = new ModelicaExporter().export(Catalogue.get("PiController"), folder.resolve("library"));
        assertEquals(Files.readString(own), Files.readString(folder.resolve("PiController.mo")));
    }

    @Test
    void scenariosWhosePackagesWouldShareAFileAreRefused() throws IOException {
        String text = "format = 1\nstop = \"1 h\"\nstep = \"1 h\"\n[components.plant]\ntype = \"HydrogenReactor\"\n";
        String error = Cli.refuse("export", "--modelica", Files.writeString(folder.resolve("a-b.toml"), text),
                Files.writeString(folder.resolve("a_b.toml"), text), "--out", folder.resolve("out"));
        assertTrue(error.contains("both be written as a_b.mo"), error);
    }

    @Test
    void strictCountsADifferenceFromTheScenario() throws IOException {
        Path file = Files.writeString(folder.resolve("drift.toml"), """
                format = 1
                stop = "3 s"
                step = "0.1 s"
                connections = ["plant.Q -> control.y"]
                [components.plant]
                type = "TwoStageDigester"
                [components.control]
                type = "OnOffController"
                set = { samplePeriod = 0.3 }
                """);
        Path out = folder.resolve("out");
        String error = Cli.refuse("export", "--modelica", "--strict", file, "--out", out);
        assertTrue(error.contains("warning: drift: control: rounding") && error.contains("--strict makes"), error);
        assertFalse(Files.exists(out));
        Cli.succeed("export", "--modelica", file, "--out", out);
        assertTrue(Files.exists(out.resolve("drift.mo")));
    }
}
