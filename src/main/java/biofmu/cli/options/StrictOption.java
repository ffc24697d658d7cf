package biofmu.cli.options;

import biofmu.InputException;
import biofmu.cli.loading.LoadedModels;
import picocli.CommandLine.Option;

/** {@code --strict}; a picocli mixin. */
public final class StrictOption {
    @Option(names = "--strict", order = 90, description = "Treat the models' warnings as errors.")
    private boolean strict;

    /** A command calls this after loading its last model, so that all warnings are listed, and before any work. */
    public void check() {
        check(0);
    }

    /** Also counts so many warnings that the command has printed itself. */
    public void check(int own) {
        int count = LoadedModels.warningCount() + own;
        if (strict && count > 0) {
            throw new InputException("--strict makes " + (count == 1 ? "the warning above an error"
                    : "the " + count + " warnings above errors"));
        }
    }
}
