package biofmu.export.c;

import biofmu.internal.Internal;
import biofmu.internal.Resources;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Pattern;

/** The C runtime's headers, which the jar holds by folder and an FMU side by side, as all importers can take them. */
@Internal
public final class RuntimeSources {
    private static final List<String> FOLDERS = List.of("fmu/core/", "fmu/kernels/", "fmu/fmi2/", "fmu/fmi3/");
    private static final Pattern INCLUDE = Pattern.compile("(?m)^#include \"(biofmu_\\w+\\.h)\"$");

    private RuntimeSources() {
    }

    /** The headers that a source includes, directly or not, by name. */
    public static Map<String, String> includedBy(String source) {
        Map<String, String> headers = new TreeMap<>();
        collect(source, headers);
        return headers;
    }

    public static String text(String header) {
        return Resources.text(RuntimeSources.class, FOLDERS.stream().map(folder -> folder + header)
                .filter(path -> RuntimeSources.class.getResource(path) != null).findFirst()
                .orElseThrow(() -> new IllegalStateException("the runtime has no " + header)));
    }

    private static void collect(String source, Map<String, String> headers) {
        INCLUDE.matcher(source).results().map(match -> match.group(1)).forEach(header -> {
            if (!headers.containsKey(header)) {
                headers.put(header, text(header));
                collect(headers.get(header), headers);
            }
        });
    }
}
