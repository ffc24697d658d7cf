package biofmu.cli;

import biofmu.InputException;
import biofmu.cli.loading.LoadedModels;
import biofmu.internal.Release;
import java.io.File;
import java.io.PrintWriter;
import java.nio.file.InvalidPathException;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import picocli.CommandLine;
import picocli.CommandLine.Command;

/** The entry point. Exit status: 0 for success, 1 for bad input or a failed run, 2 for a wrong command line. */
@Command(name = "biofmu", mixinStandardHelpOptions = true, scope = CommandLine.ScopeType.INHERIT,
        version = "BioFMU " + Release.VERSION,
        description = "Bioreactor models, soft sensors and controllers as native FMUs and as Modelica.")
public final class Main {
    private static final List<String> COMMANDS = List.of("list", "describe", "export", "run", "observability", "steady",
            "fit", "tune", "hurst", "table", "serve", "reference", "crosscheck");
    /** The commands that share another's package. */
    private static final Map<String, String> PACKAGES = Map.of("list", "describe", "crosscheck", "export");
    private static final String NEEDS_UTF8 = "; a path with accents needs a UTF-8 locale, such as LC_ALL=C.UTF-8";

    private Main() {
    }

    public static void main(String[] arguments) {
        var err = new PrintWriter(System.err, true);
        OutOfMemory.watchThreads(err);
        System.exit(run(new PrintWriter(System.out, true), err, arguments));
    }

    static int run(PrintWriter out, PrintWriter err, String... arguments) {
        if (!new File(System.getProperty("user.dir")).isDirectory()) {
            err.println("biofmu: Java cannot name the working folder" + NEEDS_UTF8);
            return 1;
        }
        Optional<String> meant = arguments.length == 0 ? Optional.empty() : CommandGuesses.meant(arguments[0]);
        if (meant.isPresent()) {
            err.println("biofmu: there is no command '" + arguments[0] + "'. Did you mean: biofmu " + meant.get());
            return 2;
        }
        var line = new CommandLine(new Main());
        // Reading every command's options takes longer than many commands run.
        boolean known = arguments.length > 0 && COMMANDS.contains(arguments[0]);
        for (String name : known ? List.of(arguments[0]) : COMMANDS) {
            try {
                line.addSubcommand(Class.forName("biofmu.cli." + PACKAGES.getOrDefault(name, name) + "."
                        + Character.toUpperCase(name.charAt(0)) + name.substring(1) + "Command"));
            } catch (ClassNotFoundException e) {
                throw new IllegalStateException(e);
            }
        }
        line.setOut(out).setErr(err).setExpandAtFiles(false).setCaseInsensitiveEnumValuesAllowed(true);
        line.setExecutionExceptionHandler((failure, command, parsed) -> {
            if (OutOfMemory.report(failure, err)) {
                return 1;
            }
            if (!(failure instanceof InputException || failure instanceof InvalidPathException)) {
                throw failure;
            }
            err.println("biofmu: " + failure.getMessage() + (failure instanceof InputException ? "" : NEEDS_UTF8));
            return 1;
        });
        try {
            return LoadedModels.during(err, () -> line.execute(arguments));
        } catch (VirtualMachineError | LinkageError e) {
            if (OutOfMemory.report(e, err)) {
                return 1;
            }
            throw e;
        } finally {
            out.flush();
            err.flush();
        }
    }
}
