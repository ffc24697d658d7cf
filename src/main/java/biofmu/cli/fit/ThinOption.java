package biofmu.cli.fit;

import biofmu.InputException;
import biofmu.analysis.Thinning;
import biofmu.internal.Durations;
import biofmu.table.Log;
import java.time.DayOfWeek;
import java.util.Arrays;
import java.util.Locale;
import java.util.stream.Collectors;

/** Reads the value of {@code --thin}. */
final class ThinOption {
    private ThinOption() {
    }

    static Thinning parse(String name, String text, Log log) {
        try {
            return text.matches("\\s*[-+.\\d].*") ? Thinning.every(Durations.parse(text))
                    : Thinning.weekdays(log.start().orElseThrow(() -> new InputException(
                            "weekdays need a log with dates; give a span instead, such as 3d")),
                            Arrays.stream(text.split(",", -1)).map(ThinOption::day).collect(Collectors.toSet()));
        } catch (InputException e) {
            throw new InputException("--thin " + name + "=" + text + ": " + e.getMessage(), e);
        }
    }

    private static DayOfWeek day(String text) {
        String word = text.strip().toUpperCase(Locale.ROOT);
        return Arrays.stream(DayOfWeek.values()).filter(day -> word.length() >= 2 && day.name().startsWith(word))
                .findFirst().orElseThrow(() -> new InputException("'" + text + "' is not a weekday such as Mon; "
                        + "each sensor needs a --thin of its own"));
    }
}
