package biofmu.export.modelica;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import biofmu.model.Component;
import biofmu.scenario.Scenario;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What the text and the warnings say. The cross-check runs the text. */
class SystemWriterTest {
    @TempDir
    Path folder;

    /** All types have one name, as the components of several files may. */
    private static Component load(String type) {
        var m = Component.builder("Part", type).timeUnit("s").experiment("10 s", "1 s");
        m.input("u", "", "In").chosen(0);
        m.input("v", "", "In").chosen(0);
        switch (type) {
            case "sampled" -> {
                m.sampled("1 s");
                m.memory("y", "", "Out").chosen(0);
                m.update("y", "u + v");
            }
            case "follower" -> {
                m.state("y", "", "Out").is("u");
                m.rate("y", "u - y + v");
            }
            case "timed" -> {
                m.memory("y", "", "Out").chosen(0);
                m.on("time >= 3").set("y", "u + v");
            }
            default -> m.output("y", "", "Out").is("u + v");
        }
        return m.build();
    }

    private Scenario read(String name, String first, String second, String keys) throws IOException {
        Path file = Files.writeString(folder.resolve(name + ".toml"), """
                format = 1
                stop = "10 s"
                step = "1 s"
                %s
                [components.a]
                type = "%s"
                [components.b]
                type = "%s"
                """.formatted(keys, first, second));
        return Scenario.read(file, (type, place) -> load(type));
    }

    private static void assertDiffers(Scenario scenario, String words) {
        List<String> found = new ModelicaExporter().differences(scenario);
        assertTrue(!found.isEmpty() && found.stream().allMatch(each -> each.contains(words)), found.toString());
        assertTrue(Modelica.system(scenario).contains("// Differs from the scenario: "));
    }

    @Test
    void aSampledLoopNeedsNoHolds() throws IOException {
        Scenario loop = read("loop", "sampled", "follower", "connections = ['a.y -> b.v', 'b.y -> a.u']");
        String text = Modelica.system(loop);
        assertTrue(text.contains("connect(a.y, b.v)") && text.contains("connect(b.y, a.u)"), text);
        assertFalse(text.contains("Hold"));
        assertEquals(List.of(), Modelica.differences(loop));
        assertTrue(text.contains("Part a") && text.contains("Part_ b") && text.contains("block Part_ "), text);
    }

    @Test
    void whatCannotAgreeIsSaid() throws IOException {
        assertDiffers(read("s", "follower", "sampled", "connections = ['a.y -> b.u']"), "list b before a");
        assertDiffers(read("s", "sampled", "follower", "connections = ['a.y -> b.u']"), "takes start values");
        assertDiffers(read("s", "sampled", "timed", "connections = ['b.y -> a.u']"), "very time of a step");
        assertDiffers(read("s", "sampled", "sum", """
                connections = ['a.y -> b.u', 'b.y -> a.u']
                inputs = [{ to = 'b.v', steps = [['0 s', 1], ['2 s', 2]] }]"""), "follows b.v at once");
        assertDiffers(read("s", "sampled", "sum", "connections = ['a.y -> b.u']").withStep(0.1), "rounding");
    }

    @Test
    void theFileIsNamedAsItsPackage() throws IOException {
        List<String> names = List.of("s3-linear", "s3_linear", "2nd try, <a&b>", "Scenario_2nd_try_a_b_", "model",
                "Scenario_model");
        for (int i = 0; i < names.size(); i += 2) {
            Path file = new ModelicaExporter().export(read(names.get(i), "sum", "sum", ""), folder);
            assertEquals(folder.resolve(names.get(i + 1) + ".mo"), file);
            assertTrue(Files.readString(file).startsWith("package " + names.get(i + 1) + "\n"));
        }
    }

    @Test
    void theDescriptionStaysText() throws IOException {
        String text = Modelica.system(read("s", "sum", "sum", "description = '''a\" end s; \\\n/*'''"));
        assertTrue(text.startsWith("package s \"a\\\" end s; \\\\ /*\"\n"), text);
    }
}
