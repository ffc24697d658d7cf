package biofmu.scenario;

import biofmu.InputException;
import biofmu.internal.Durations;
import biofmu.internal.Names;
import biofmu.internal.Numbers;
import biofmu.table.TextFiles;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.time.temporal.Temporal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.tomlj.Toml;
import org.tomlj.TomlArray;
import org.tomlj.TomlParseResult;
import org.tomlj.TomlPosition;
import org.tomlj.TomlTable;

/** A table of a versioned TOML file. It notes each fault with its line and reads on, so that all are told at once. */
final class Section {
    static final int FORMAT = 1;
    private static final long MAX_BYTES = 1 << 20;
    private static final int MAX_SHOWN = 20;

    private record Problem(int line, String text) {
    }

    /** A value and its place. Each conversion throws an InputException if the value is of another kind. */
    record Entry(Section owner, String key, Object value, int line) {
        /** The reader's result; empty, with the fault noted, if it refuses the entry. */
        <T> Optional<T> read(Function<Entry, T> reader) {
            try {
                return Optional.ofNullable(reader.apply(this));
            } catch (InputException e) {
                refuse(e.getMessage());
                return Optional.empty();
            }
        }

        void refuse(String problem) {
            owner.problems.add(new Problem(line, problem));
        }

        String text() {
            return as(String.class, "text in quotes");
        }

        double number() {
            double number = as(Number.class, "a number").doubleValue();
            if (!Double.isFinite(number)) {
                throw new InputException(key + " must be a finite number");
            }
            return number;
        }

        /** A number, a Boolean or a text, as the user would type it on the command line. */
        String word() {
            if (value instanceof Number) {
                return Numbers.exact(number());
            }
            return value instanceof Boolean ? value.toString() : as(String.class, "a number, true, false or text");
        }

        boolean flag() {
            return as(Boolean.class, "true or false");
        }

        /** A duration or a date, in quotes or as one of TOML's own dates. */
        String moment() {
            return value instanceof Temporal ? value.toString() : as(String.class, "a date or a duration in quotes");
        }

        double duration() {
            double seconds = Durations.parse(as(String.class, "a duration in quotes, such as \"250 h\""));
            if (seconds < 0) {
                throw new InputException(key + " must not be negative");
            }
            return seconds;
        }

        <E extends Enum<E>> E choice(Class<E> type) {
            List<String> names = Arrays.stream(type.getEnumConstants())
                    .map(each -> each.name().toLowerCase(Locale.ROOT)).toList();
            int index = names.indexOf(text().toLowerCase(Locale.ROOT));
            if (index < 0) {
                throw new InputException(Names.unknown(key, text(), names));
            }
            return type.getEnumConstants()[index];
        }

        /** A file, named from the folder of the file that is being read. */
        Path path() {
            try {
                return owner.file.resolveSibling(text());
            } catch (InvalidPathException e) {
                throw new InputException(key + " is not a valid file name", e);
            }
        }

        Section section() {
            return new Section(owner.file, owner.problems, as(TomlTable.class, "a table"), line);
        }

        /** An array's elements; any other value stands for itself. */
        List<Entry> list() {
            return value instanceof TomlArray array ? IntStream.range(0, array.size())
                    .mapToObj(i -> new Entry(owner, key, array.get(i), array.inputPositionOf(i).line())).toList()
                    : List.of(this);
        }

        private <T> T as(Class<T> type, String expected) {
            if (!type.isInstance(value)) {
                throw new InputException(key + " must be " + expected);
            }
            return type.cast(value);
        }
    }

    private final Path file;
    private final List<Problem> problems;
    private final TomlTable table;
    private final int line;

    private Section(Path file, List<Problem> problems, TomlTable table, int line) {
        this.file = file;
        this.problems = problems;
        this.table = table;
        this.line = line;
    }

    /** The file's top level. Bad syntax and an unknown format end the reading at once. */
    static Section open(Path file) {
        return parse(file, TextFiles.read(file, MAX_BYTES));
    }

    static Section parse(Path file, String text) {
        TomlParseResult toml;
        try {
            toml = Toml.parse(text);
        } catch (StackOverflowError e) {
            throw new InputException(file + ": brackets are nested too deeply", e);
        }
        var top = new Section(file, new ArrayList<>(), toml, 1);
        toml.errors().forEach(error -> top.problems.add(new Problem(error.position().line(), error.getMessage())));
        top.finish();
        top.entry("format").ifPresentOrElse(format -> format.read(Entry::number).filter(number -> number != FORMAT)
                .ifPresent(number -> format.refuse("this version of BioFMU reads format " + FORMAT + ", not "
                        + Numbers.exact(number))), () -> top.refuse("the file must begin with format = " + FORMAT));
        top.finish();
        return top;
    }

    /** Notes every other key as unknown. */
    Section allow(Collection<String> keys) {
        entries().stream().filter(entry -> !keys.contains(entry.key))
                .forEach(entry -> entry.refuse(Names.unknown("key", entry.key, keys)));
        return this;
    }

    /** In the order of the file. */
    List<Entry> entries() {
        return table.keySet().stream().sorted(Comparator.comparing(key -> table.inputPositionOf(List.of(key)),
                Comparator.comparingInt(TomlPosition::line).thenComparingInt(TomlPosition::column)))
                .map(key -> entry(key).orElseThrow()).toList();
    }

    /** The entries of the table under this key, if there is one. */
    List<Entry> entries(String key) {
        return optional(key, Entry::section).map(Section::entries).orElse(List.of());
    }

    List<Entry> list(String key) {
        return entry(key).map(Entry::list).orElse(List.of());
    }

    List<String> texts(String key) {
        return list(key).stream().map(Entry::text).toList();
    }

    Optional<Entry> entry(String key) {
        return Optional.ofNullable(table.get(List.of(key)))
                .map(value -> new Entry(this, key, value, table.inputPositionOf(List.of(key)).line()));
    }

    boolean has(String key) {
        return entry(key).isPresent();
    }

    <T> Optional<T> optional(String key, Function<Entry, T> reader) {
        return entry(key).flatMap(entry -> entry.read(reader));
    }

    <T> Optional<T> required(String key, Function<Entry, T> reader) {
        if (!has(key)) {
            refuse("the key '" + key + "' is missing");
        }
        return optional(key, reader);
    }

    void refuse(String problem) {
        problems.add(new Problem(line, problem));
    }

    /** Throws the faults noted anywhere in the file, if there are any. */
    void finish() {
        List<String> lines = new ArrayList<>(problems.stream().distinct().sorted(Comparator.comparingInt(Problem::line))
                .map(problem -> "line " + problem.line + ": " + problem.text).toList());
        if (lines.size() > MAX_SHOWN) {
            throw new InputException(file + ": the first " + MAX_SHOWN + " of " + lines.size() + " problems\n  - "
                    + String.join("\n  - ", lines.subList(0, MAX_SHOWN)));
        }
        InputException.throwIfAny(file.toString(), lines);
    }
}
