package biofmu.analysis;

import biofmu.analysis.FitProblem.Run;
import biofmu.scenario.SensorLog;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;

/** An experiment with a row at the time at which each reading was drawn, which a log with ages need not have. */
final class ObserverLog {
    /** Times this close, in seconds, are one. */
    static final double SAME_TIME = 1e-3;

    final Run run;
    final Measurements data;
    final int trainingRows;

    ObserverLog(Run run, List<String> sensors) {
        this.run = run;
        Measurements given = run.data();
        List<Double> times = new ArrayList<>(Arrays.stream(given.seconds).boxed().toList());
        for (String sensor : sensors) {
            double[] drawn = given.all(sensor).drawn();
            int[] rows = rows(times.stream().mapToDouble(time -> time).sorted().toArray(), drawn);
            IntStream.range(0, drawn.length).filter(i -> rows[i] < 0 && drawn[i] >= 0)
                    .forEach(i -> times.add(given.seconds[0] + drawn[i]));
        }
        int[] order = IntStream.range(0, times.size()).boxed().sorted(Comparator.comparing(times::get))
                .mapToInt(i -> i).toArray();
        data = given.at(Arrays.stream(order).mapToDouble(times::get).toArray(), order);
        trainingRows = run.trainingRows() == 0 ? 0 : (int) times.stream()
                .filter(time -> time <= given.seconds[run.trainingRows() - 1]).count();
    }

    /** A row of its own for each time from the first row's; -1 where there is none. */
    private static int[] rows(double[] seconds, double[] drawn) {
        TreeMap<Double, Integer> firstFree = new TreeMap<>();
        for (int row = seconds.length - 1; row >= 0; row--) {
            firstFree.put(seconds[row] - seconds[0], row);
        }
        int[] rows = new int[drawn.length];
        for (int i = 0; i < rows.length; i++) {
            Map.Entry<Double, Integer> near = firstFree.ceilingEntry(drawn[i] - SAME_TIME);
            rows[i] = near == null || near.getKey() > drawn[i] + SAME_TIME ? -1 : near.getValue();
            if (rows[i] >= 0 && rows[i] + 1 < seconds.length && seconds[rows[i] + 1] == seconds[rows[i]]) {
                firstFree.put(near.getKey(), rows[i] + 1);
            } else if (rows[i] >= 0) {
                firstFree.remove(near.getKey());
            }
        }
        return rows;
    }

    /** The readings by row, and NaN in the other rows. */
    double[] byRow(SensorLog log) {
        double[] values = new double[data.seconds.length];
        Arrays.fill(values, Double.NaN);
        int[] rows = rows(data.seconds, log.drawn());
        IntStream.range(0, rows.length).filter(i -> rows[i] >= 0).forEach(i -> values[rows[i]] = log.values()[i]);
        return values;
    }
}
