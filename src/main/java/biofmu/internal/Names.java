package biofmu.internal;

import java.util.Arrays;
import java.util.Collection;
import java.util.Comparator;
import java.util.Locale;

/** Words for a name that does not exist. */
public final class Names {
    private Names() {
    }

    /** For example {@code unknown parameter 'mumx'; the nearest is 'mumax'}. */
    public static String unknown(String kind, String name, Collection<String> valid) {
        String hint = valid.stream()
                .min(Comparator.comparingInt(candidate -> distance(name, candidate)))
                .map(nearest -> "the nearest is '" + nearest + "'")
                .orElse("there is none to choose from");
        return "unknown " + kind + " '" + name + "'; " + hint;
    }

    /** Levenshtein distance, ignoring case. */
    private static int distance(String first, String second) {
        String a = first.toLowerCase(Locale.ROOT);
        String b = second.toLowerCase(Locale.ROOT);
        int[] row = new int[b.length() + 1];
        Arrays.setAll(row, j -> j);
        for (int i = 1; i <= a.length(); i++) {
            int diagonal = row[0];
            row[0] = i;
            for (int j = 1; j <= b.length(); j++) {
                int replaced = diagonal + (a.charAt(i - 1) == b.charAt(j - 1) ? 0 : 1);
                diagonal = row[j];
                row[j] = Math.min(replaced, Math.min(row[j], row[j - 1]) + 1);
            }
        }
        return row[b.length()];
    }
}
