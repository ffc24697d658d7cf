package biofmu.export;

import biofmu.InputException;
import biofmu.internal.Internal;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;

/** A kind of machine that an FMU can hold a binary for. It prints as its folder's name in FMI 2.0.5, section 2.3. */
public enum Platform {
    LINUX64("x86_64-linux", Target.LINUX_X86_64),
    WIN64("x86_64-windows", Target.WINDOWS_X86_64),
    /** For Intel. In FMI 2.0 the file is for Apple silicon too, since many importers look only here on both. */
    DARWIN64("x86_64-darwin", Target.MACOS_X86_64, Target.MACOS_ARM),
    AARCH64_DARWIN("aarch64-darwin", Target.MACOS_ARM),
    LINUX32("x86-linux", Target.LINUX_X86),
    WIN32("x86-windows", Target.WINDOWS_X86),
    AARCH64_LINUX("aarch64-linux", Target.LINUX_ARM);

    /** What an FMU holds unless others are chosen. */
    public static final List<Platform> DEFAULT = List.of(LINUX64, WIN64, DARWIN64, AARCH64_DARWIN);

    private final String tuple;
    private final List<Target> targets;

    Platform(String tuple, Target... targets) {
        this.tuple = tuple;
        this.targets = List.of(targets);
    }

    /** The platform with this folder name in either version, such as {@code win32} or {@code x86-windows}. */
    @Internal
    public static Platform named(String name) {
        return Arrays.stream(values()).filter(each -> each.toString().equalsIgnoreCase(name.strip())
                        || each.tuple.equalsIgnoreCase(name.strip())).findFirst()
                .orElseThrow(() -> new InputException("there is no platform '" + name + "'; the platforms are "
                        + Arrays.toString(values()) + ", or by their names in FMI 3 "
                        + folders(List.of(values()), FmiVersion.V3)));
    }

    /** The platforms that a binary of this machine's own compiler serves. */
    static List<Platform> ofHost(FmiVersion fmi) {
        String system = System.getProperty("os.name");
        boolean linux = system.startsWith("Linux");
        boolean mac = system.startsWith("Mac");
        boolean windows = system.startsWith("Windows");
        return switch (System.getProperty("os.arch")) {
            case "amd64", "x86_64" -> linux ? List.of(LINUX64) : mac ? List.of(DARWIN64)
                    : windows ? List.of(WIN64) : List.of();
            case "aarch64" -> linux ? List.of(AARCH64_LINUX) : !mac ? List.of()
                    : fmi == FmiVersion.V2 ? List.of(DARWIN64, AARCH64_DARWIN) : List.of(AARCH64_DARWIN);
            default -> List.of();
        };
    }

    /** A folder of FMI 3 is for one processor. */
    List<Target> targets(FmiVersion fmi) {
        return fmi == FmiVersion.V2 ? targets : targets.subList(0, 1);
    }

    String folder(FmiVersion fmi) {
        return fmi == FmiVersion.V2 ? toString() : tuple;
    }

    static List<String> folders(List<Platform> platforms, FmiVersion fmi) {
        return platforms.stream().map(each -> each.folder(fmi)).toList();
    }

    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }
}
