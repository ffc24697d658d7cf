package biofmu.cli;

import java.io.PrintWriter;
import java.util.function.DoubleConsumer;
import java.util.function.Supplier;

/** Tells how long work is going: nothing for the first two seconds, then a line at growing intervals. */
final class Progress {
    private static final long SHORTEST = 2_000_000_000L;

    private final PrintWriter err;
    private final long start = System.nanoTime();
    private long next = SHORTEST;

    Progress(PrintWriter err) {
        this.err = err;
    }

    /** Shows the share of a job that is done. */
    DoubleConsumer percent(String job) {
        return share -> show(() -> job + ": " + Math.round(100 * share) + " %");
    }

    void show(Supplier<String> state) {
        long elapsed = System.nanoTime() - start;
        if (elapsed >= next) {
            next = elapsed + Math.max(SHORTEST, elapsed / 10);
            err.println(state.get());
        }
    }
}
