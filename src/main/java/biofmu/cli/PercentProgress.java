package biofmu.cli;

import java.io.PrintWriter;
import java.util.function.DoubleConsumer;

/** Prints the share of a job that is done, every two seconds; a quick job prints nothing. */
final class PercentProgress implements DoubleConsumer {
    private static final long INTERVAL_NANOSECONDS = 2_000_000_000L;

    private final PrintWriter err;
    private final String job;
    private long last = System.nanoTime();

    PercentProgress(PrintWriter err, String job) {
        this.err = err;
        this.job = job;
    }

    @Override
    public void accept(double share) {
        if (System.nanoTime() - last >= INTERVAL_NANOSECONDS) {
            last = System.nanoTime();
            err.println(job + ": " + Math.round(100 * share) + " %");
        }
    }
}
