package biofmu.scenario;

import biofmu.InputException;
import biofmu.internal.Durations;
import biofmu.model.Variable;
import biofmu.scenario.Scenario.Drive;
import biofmu.scenario.Section.Entry;
import biofmu.table.Log;
import biofmu.table.ReadOptions;
import biofmu.table.Table;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Reads the signal of one {@code [[inputs]]} or {@code [[sensors]]} table: steps, or a column of a file. */
final class SignalReader {
    private final Set<String> notes = new LinkedHashSet<>();
    private final Set<String> warnings = new LinkedHashSet<>();

    static List<String> keys(Section input) {
        return input.has("steps") ? List.of("to", "steps", "mode") : fileKeys("to", "steps", "mode");
    }

    static List<String> fileKeys(String... others) {
        return Stream.of(List.of(others), List.of("file", "column", "factor", "join", "from", "until", "average",
                "counter"), ReadOptions.NAMES).flatMap(Collection::stream).toList();
    }

    List<String> notes() {
        return List.copyOf(notes);
    }

    List<String> warnings() {
        return List.copyOf(warnings);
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
        return column(input, port, variable, mode, mode == Signal.Mode.HOLD);
    }

    /** The readings of a {@code [[sensors]]} table that names a file. */
    Optional<SensorLink> readings(Section table, Port port, Variable variable, double delay) {
        return column(table, port, variable, Signal.Mode.HOLD, false).map(drive -> {
            double[] times = drive.signal().times();
            return new SensorLink.Logged(port, new SensorLog(port.variable(), times, times, drive.signal().values())
                    .delayed(delay), drive.source());
        });
    }

    private Optional<Drive> column(Section input, Port port, Variable variable, Signal.Mode mode, boolean held) {
        ReadOptions options = options(input);
        Double factor = input.optional("factor", Entry::number)
                .orElse(mode == Signal.Mode.FRESH ? Double.valueOf(1) : null);
        return input.required("column", Entry::word).flatMap(column -> input.optional("file", entry -> {
            List<Path> files = Stream.concat(entry.list().stream(), input.list("join").stream()).map(Entry::path)
                    .toList();
            Log log = shaped(input, files.size() == 1
                    ? Log.of(files.get(0), Table.read(files.get(0), options, List.of(column)))
                    : Log.read(files, options.lookingFor(List.of(column))), column);
            var columns = new Columns(log, true);
            double[] values = columns.values(variable, column, factor, held);
            double zero = input.optional("from", from -> log.secondsAt(from.moment())).orElse(0.0);
            log.start().map(start -> start + (zero == 0 ? "" : " plus " + Durations.format(zero)))
                    .ifPresent(start -> columns.notes.add("time 0 is " + start));
            String source = files.stream().map(file -> String.valueOf(file.getFileName())).limit(3)
                    .collect(Collectors.joining(" + ", "", files.size() > 3 ? " + ..." : ""));
            Stream.concat(log.notes().stream(), columns.notes.stream())
                    .forEach(text -> notes.add(source + ": " + text));
            Stream.concat(log.warnings().stream(), columns.warnings.stream())
                    .forEach(text -> warnings.add(source + ": " + text));
            double[] times = Arrays.stream(log.seconds()).map(time -> time - zero).toArray();
            return new Drive(port, Signal.of(mode, times, values), source + ", " + column);
        }));
    }

    private static ReadOptions options(Section input) {
        ReadOptions options = ReadOptions.DEFAULT;
        for (String name : ReadOptions.NAMES) {
            for (Entry entry : "where".equals(name) ? input.list(name) : input.entry(name).stream().toList()) {
                ReadOptions before = options;
                options = entry.read(each -> before.with(name, each.word())).orElse(before);
            }
        }
        return options;
    }

    private static Log shaped(Section input, Log whole, String column) {
        Log log = (input.optional("counter", Entry::flag).orElse(false) ? whole.flow(column) : whole).between(
                input.optional("from", Entry::moment).orElse(null),
                input.optional("until", Entry::moment).orElse(null));
        return input.optional("average", entry -> log.average(entry.duration()).fromEndToEnd()).orElse(log);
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
