package biofmu.scenario;

import biofmu.InputException;
import biofmu.model.Variable;
import biofmu.scenario.Scenario.Drive;
import biofmu.scenario.Section.Entry;
import biofmu.table.ReadOptions;
import biofmu.table.Table;
import biofmu.table.TimeSeries;
import java.nio.file.Path;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** Reads the signal of one {@code [[inputs]]} table: steps, or a column of a file. */
final class SignalReader {
    private final Set<String> notes = new LinkedHashSet<>();

    static List<String> keys(Section input) {
        return input.has("steps") ? List.of("to", "steps", "mode") : Stream.concat(
                Stream.of("to", "steps", "file", "column", "mode", "factor"), ReadOptions.NAMES.stream()).toList();
    }

    List<String> notes() {
        return List.copyOf(notes);
    }

    Optional<Drive> drive(Section input, Port port, Variable variable) {
        Signal.Mode mode = input.optional("mode", entry -> entry.choice(Signal.Mode.class)).orElse(Signal.Mode.HOLD);
        if (input.has("steps")) {
            return input.optional("steps", entry -> steps(entry, mode, variable))
                    .map(signal -> new Drive(port, signal, "steps"));
        }
        if (!input.has("file")) {
            input.refuse("an input needs 'steps', or 'file' and 'column'");
            return Optional.empty();
        }
        ReadOptions options = ReadOptions.DEFAULT;
        for (String name : ReadOptions.NAMES) {
            ReadOptions before = options;
            options = input.optional(name, entry -> before.with(name, entry.word())).orElse(before);
        }
        ReadOptions all = options;
        Optional<Double> factor = input.optional("factor", Entry::number);
        return input.required("column", Entry::word).flatMap(column -> input.optional("file", entry -> {
            Path file = entry.path();
            Table table = Table.read(file, all, List.of(column));
            TimeSeries series = table.timeSeries();
            double[] values = Columns.inUnitOf(variable, table, series, column,
                    factor.orElse(mode == Signal.Mode.FRESH ? Double.valueOf(1) : null), notes);
            table.notes().forEach(note -> notes.add(file.getFileName() + ": " + note));
            return new Drive(port, Signal.of(mode, series.seconds(), values), file.getFileName() + ", " + column);
        }));
    }

    private static Signal steps(Entry entry, Signal.Mode mode, Variable variable) {
        List<Entry> steps = entry.list();
        double[] times = new double[steps.size()];
        double[] values = new double[steps.size()];
        for (int i = 0; i < times.length; i++) {
            List<Entry> pair = steps.get(i).list();
            if (pair.size() != 2) {
                throw new InputException("write steps as pairs of time and value: [[\"0 d\", 7.5], [\"600 d\", 9]]");
            }
            times[i] = pair.get(0).duration();
            values[i] = variable.parse(pair.get(1).word());
            variable.objection(values[i]).ifPresent(steps.get(i)::refuse);
            if (i == 0 ? times[i] != 0 && mode != Signal.Mode.FRESH : times[i] <= times[i - 1]) {
                throw new InputException("the times of steps must begin at 0 and rise");
            }
        }
        return Signal.of(mode, times, values);
    }
}
