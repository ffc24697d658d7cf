package biofmu.rig;

import biofmu.internal.CsvFiles;
import java.nio.file.Path;
import java.time.temporal.ChronoUnit;
import java.util.Arrays;
import java.util.stream.Stream;

/** serve.csv and serve-events.csv. Without a folder it writes nothing. */
final class RunLog implements AutoCloseable {
    private static final String TIME = CsvFiles.heading("time", "s");

    private LogFile rows;
    private LogFile events;

    RunLog(Path folder, RegisterMap map) {
        if (folder == null) {
            return;
        }
        rows = new LogFile(folder.resolve("serve.csv"), Stream.concat(Stream.of(TIME),
                Stream.concat(map.readings().stream().skip(1), map.inputs().stream())
                        .map(field -> CsvFiles.heading(field.name(), field.unit()))));
        try {
            events = new LogFile(folder.resolve("serve-events.csv"), Stream.of("clock", TIME, "event", "detail"));
        } catch (RuntimeException e) {
            rows.close();
            throw e;
        }
    }

    void add(Registers.Snapshot snapshot) {
        if (rows != null) {
            rows.append(Stream.of(snapshot.readings(), snapshot.inputs()).flatMapToDouble(Arrays::stream).boxed());
        }
    }

    void add(Events.Event event) {
        if (events != null) {
            events.append(Stream.of(event.moment().truncatedTo(ChronoUnit.MILLIS), event.time(), event.kind(),
                    event.detail()));
        }
    }

    @Override
    public void close() {
        if (rows != null) {
            try {
                rows.close();
            } finally {
                events.close();
            }
        }
    }
}
