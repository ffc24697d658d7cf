package biofmu.scenario;

import static biofmu.Checks.assertRefused;
import static biofmu.scenario.Studies.load;
import static org.junit.jupiter.api.Assertions.assertEquals;

import biofmu.library.Catalogue;
import biofmu.model.Component;
import biofmu.model.Provenance;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ParameterSetTest {
    private static final Component REACTOR = Catalogue.get("HydrogenReactor");
    private static final Scenario NOMINAL = load("hydrogen/nominal");

    @TempDir
    private Path folder;

    @ParameterizedTest
    @ValueSource(doubles = {0.1 + 0.2, 1e-300, 1.5e20, 123456789012345.0, 9e18})
    void valuesAndAnyNoteComeBackExactly(double value) {
        String note = "Bob's \"log\" C:\\'new\\data\n[values]\t\u00b5 \u0001 \ud83d\ude00";
        Component changed = throughFile(ParameterSet.of(REACTOR, Map.of("Ks", 3.0), Provenance.CHOSEN, "a guess")
                .and(ParameterSet.of(REACTOR, Map.of("mumax", value), Provenance.CALIBRATED, note))).applyTo(REACTOR);
        assertEquals(value, changed.variable("mumax").start());
        assertEquals("calibrated: " + note, changed.variable("mumax").origin());
        assertEquals("chosen: a guess", changed.variable("Ks").origin());
    }

    @Test
    void aComponentsSetGoesToAllItsInstances() {
        Scenario changed = ParameterSet.read(Path.of("models/hydrogen/parameters/fast-plant.toml")).applyTo(NOMINAL);
        assertEquals(4, changed.instances().stream().filter(each -> each.changed().contains("mumax")).count());
        assertEquals(0.4, changed.instance("glc").component().variable("mumax").start());
    }

    @Test
    void aScenariosSetAlsoFitsItsComponents() {
        ParameterSet set = throughFile(ParameterSet.of(NOMINAL.with(Map.of("pi.kp", 2.0, "pi.tOn", 7200.0,
                "glc.kp", 3.0, "glcPlant.Ks", 1.0, "piPlant.Ks", 2.0, "pi.antiWindup", 1.0)).instances()));
        assertEquals(3, set.applyTo(NOMINAL).instance("glc").component().variable("kp").start());
        Component pi = set.applyTo(Catalogue.get("PiController"));
        assertEquals(List.of(2.0, 7200.0, 1.0), List.of("kp", "tOn", "antiWindup").stream()
                .map(name -> pi.variable(name).start()).toList());
        assertRefused(() -> set.applyTo(REACTOR), "more than one HydrogenReactor");
        assertRefused(() -> set.applyTo(Catalogue.get("NoisySensor")), "not for NoisySensor");
    }

    @Test
    void faultsAreRefusedWithTheirLine() throws IOException {
        Path file = Files.writeString(folder.resolve("p.toml"),
                "format = 1\ncomponent = 'HydrogenReactor'\n[values]\nmumx = 1\nKs = -1\nS = 2\nYxs = '0,7'\n");
        assertRefused(() -> ParameterSet.read(file).applyTo(REACTOR), "p.toml: 4 problems",
                "line 4: unknown parameter or input 'mumx'; the nearest is 'mumax'", "line 5: Ks must be",
                "line 6: S is a state; use S_start", "line 7: Yxs must be a number");
        assertRefused(() -> ParameterSet.read(Path.of("models/whey/w1.toml")), "this is a scenario");
        assertRefused(() -> Studies.read(file), "this is a parameter set");
    }

    private ParameterSet throughFile(ParameterSet set) {
        set.write(folder.resolve("p.toml"));
        return ParameterSet.read(folder.resolve("p.toml"));
    }
}
