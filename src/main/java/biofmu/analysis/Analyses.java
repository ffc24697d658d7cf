package biofmu.analysis;

import biofmu.scenario.SensorLog;
import java.util.Arrays;
import java.util.Comparator;
import java.util.stream.IntStream;

/** What an operator can make of the readings that have arrived, at each row; NaN before the first. */
final class Analyses {
    private final SensorLog log;
    private final int[] order;
    /** By row: how many readings are known. */
    private final int[] known;

    /** A reading that arrives at once counts at its own time only if something else is scored: {@code ownToo}. */
    Analyses(double[] seconds, SensorLog log, boolean ownToo) {
        this.log = log;
        double[] usable = IntStream.range(0, log.values().length).mapToDouble(i -> Math.max(log.arrived()[i]
                - ObserverLog.SAME_TIME, log.drawn()[i] + (ownToo ? -1 : 2) * ObserverLog.SAME_TIME)).toArray();
        order = IntStream.range(0, usable.length).boxed().sorted(Comparator.comparingDouble(i -> usable[i]))
                .mapToInt(i -> i).toArray();
        known = new int[seconds.length];
        int count = 0;
        for (int row = 0; row < known.length; row++) {
            while (count < order.length && usable[order[count]] <= seconds[row] - seconds[0]) {
                count++;
            }
            known[row] = count;
        }
    }

    /** The one that was drawn last. */
    double[] held() {
        double[] after = new double[order.length];
        int newest = -1;
        for (int k = 0; k < after.length; k++) {
            newest = newest < 0 || log.drawn()[order[k]] >= log.drawn()[newest] ? order[k] : newest;
            after[k] = log.values()[newest];
        }
        return byRow(after);
    }

    /** Each reading moves the mean by this share of the way to it. */
    double[] exponentialMean(double weight) {
        double[] after = new double[order.length];
        for (int k = 0; k < after.length; k++) {
            double value = log.values()[order[k]];
            after[k] = k == 0 ? value : after[k - 1] + weight * (value - after[k - 1]);
        }
        return byRow(after);
    }

    private double[] byRow(double[] after) {
        return Arrays.stream(known).mapToDouble(count -> count == 0 ? Double.NaN : after[count - 1]).toArray();
    }
}
