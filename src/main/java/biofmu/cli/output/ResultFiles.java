package biofmu.cli.output;

import biofmu.InputException;
import biofmu.internal.OutputFiles;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** Names a command's files after the command, so that all commands can share a folder. */
public final class ResultFiles {
    private final Path folder;
    private final String command;
    private final List<String> names = new ArrayList<>();
    private String remarks = "";

    /** A folder that cannot be made is refused at once, but none is made until there is a result. */
    ResultFiles(Path folder, String command) {
        this.folder = folder;
        this.command = command;
        Path existing = folder.toAbsolutePath();
        while (!Files.exists(existing) && existing.getParent() != null) {
            existing = existing.getParent();
        }
        if (!Files.isDirectory(existing) || !Files.isWritable(existing)) {
            OutputFiles.prepareFolder(folder);
        }
    }

    /** Refuses a log that the results could replace. */
    void spare(Path log) {
        try {
            Path real = log.toRealPath();
            if (Files.isSameFile(real.getParent(), folder) && real.getFileName().toString().matches(
                    "(?i)" + command + "(-events|-estimates|-scores|-scales|-windows|-optima|-profiles|-baselines"
                    + "|-predictions)?\\.csv")) {
                throw new InputException("the results would replace " + log + "; choose another --out");
            }
        } catch (IOException e) {
            // Without the log or the folder there is nothing to lose.
            return;
        }
    }

    public Path page() {
        return file(".html");
    }

    public Path table() {
        return file(".csv");
    }

    public Path table(String part) {
        return file("-" + part + ".csv");
    }

    public Path parameters() {
        return file("-parameters.toml");
    }

    /** Adds a sentence about the files to the summary. */
    public void remark(String sentence) {
        remarks += ". " + sentence;
    }

    /** For example {@code Wrote run.csv, run.html to out}. */
    String summary() {
        return "Wrote " + String.join(", ", names) + " to " + folder + remarks;
    }

    private Path file(String ending) {
        names.add(command + ending);
        return folder.resolve(command + ending);
    }
}
