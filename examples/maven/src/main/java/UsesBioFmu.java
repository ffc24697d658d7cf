import biofmu.export.Exporter;
import biofmu.library.Catalogue;
import biofmu.simulation.Simulation;
import java.nio.file.Path;
import java.util.Map;

/** Simulates a reactor of the catalogue on the JVM, and exports a variant of it. */
public class UsesBioFmu {
    public static void main(String[] arguments) {
        var reactor = Catalogue.get("HydrogenReactor");
        var run = new Simulation(reactor);
        run.advanceTo(250 * 3600);
        System.out.println("H2 after 250 h: " + Math.round(run.get("H2")) + " mL");

        var exporter = new Exporter();
        exporter.shortfall().ifPresent(System.err::println);
        var variant = reactor.with(Map.of("mumax", 0.5)).named("FastReactor");
        System.out.println(exporter.export(variant, Path.of("target", "fmu")));
    }
}
