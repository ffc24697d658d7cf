package biofmu.cli;

import biofmu.InputException;
import biofmu.internal.Durations;
import picocli.CommandLine.Option;

/** {@code --from} and {@code --to}, which pick a part of a log; a picocli mixin. */
final class SpanOptions {
    /** From the first up to the end, which is left out. */
    record Rows(int first, int end) {
    }

    @Option(names = "--from", paramLabel = "DURATION", description = "Leave out the rows before this time.")
    private String from;

    @Option(names = "--to", paramLabel = "DURATION", description = "Leave out the rows after this time.")
    private String to;

    boolean isGiven() {
        return from != null || to != null;
    }

    Rows rows(double[] seconds) {
        double earliest = from == null ? Double.NEGATIVE_INFINITY : Durations.parse(from);
        double latest = to == null ? Double.POSITIVE_INFINITY : Durations.parse(to);
        int first = 0;
        int end = seconds.length;
        while (first < end && seconds[first] < earliest) {
            first++;
        }
        while (end > first && seconds[end - 1] > latest) {
            end--;
        }
        if (first == end) {
            throw new InputException("--from and --to leave no row of the log, which runs from "
                    + Durations.format(seconds[0]) + " to " + Durations.format(seconds[seconds.length - 1]));
        }
        return new Rows(first, end);
    }
}
