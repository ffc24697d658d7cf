package biofmu.cli;

import java.util.Locale;
import java.util.Optional;

/** Words that people try as commands. Picocli only finds those that are spelt like the right one. */
final class CommandGuesses {
    private CommandGuesses() {
    }

    static Optional<String> meant(String word) {
        return Optional.ofNullable(switch (word.toLowerCase(Locale.ROOT)) {
            case "simulate", "simulation", "sim", "replay", "plot" -> "run";
            case "build", "compile", "generate", "package", "fmu" -> "export";
            case "show", "info", "inspect", "check", "validate" -> "describe";
            case "estimate", "calibrate", "identify" -> "fit";
            case "optimize", "optimise" -> "tune";
            case "ls", "models", "catalogue", "catalog" -> "list";
            case "equilibrium", "equilibria", "trim" -> "steady";
            case "cross-check", "vendor", "vendors" -> "crosscheck";
            case "help" -> "--help";
            case "version" -> "--version";
            default -> null;
        });
    }
}
