package biofmu.cli.loading;

import biofmu.scenario.Scenario;
import java.nio.file.Path;
import java.util.Locale;

/** Finds the scenario that the user names: that of a file, or one component alone. */
public final class Scenarios {
    public static final String HELP = "A scenario file (.toml), a name from 'biofmu list', or a component's Java file.";

    private Scenarios() {
    }

    public static boolean isFile(String argument) {
        return argument.toLowerCase(Locale.ROOT).endsWith(".toml");
    }

    public static Scenario load(String argument) {
        return isFile(argument) ? Scenario.read(Path.of(argument), Components::load,
                (reactor, choice) -> LoadedModels.announceDerived(Derivations.of(reactor, choice), reactor))
                : Scenario.of(Components.load(argument));
    }
}
