package biofmu.export;

import biofmu.InputException;
import biofmu.internal.Release;
import biofmu.internal.Resources;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The C compiler at hand, and how it builds an FMU's binaries. */
final class Toolchain {
    /** No contraction into fused operations, so that all platforms round alike. */
    private static final List<String> FLAGS = List.of("-std=c99", "-O3", "-ffp-contract=off", "-fno-math-errno",
            "-fPIC", "-fvisibility=hidden", "-s");
    private static final String HOST_COMPILER = File.separatorChar == '\\' ? "gcc" : "cc";
    private static final String WINDOWS_START = "windows-start.c";
    private static final List<String> WINDOWS_LIBRARIES = Stream.of("heap", "math", "private", "stdio", "string",
            "utility").map(part -> "-lapi-ms-win-crt-" + part + "-l1-1-0").toList();

    private final Optional<CrossCompiler> zig;
    private final String version;
    private final FmiVersion fmi;
    private final List<Platform> wanted;
    private final List<Platform> platforms;

    /** Takes zig if there is one; failing that, the host's compiler, which builds for the host alone. */
    static Toolchain find(List<Platform> wanted) {
        Optional<CrossCompiler> zig = CrossCompiler.find();
        String version = zig.map(CrossCompiler::version).or(() -> Programs.probe(HOST_COMPILER, "--version"))
                .orElse("");
        return new Toolchain(zig, version, FmiVersion.V2, wanted);
    }

    private Toolchain(Optional<CrossCompiler> zig, String version, FmiVersion fmi, List<Platform> wanted) {
        this.zig = zig;
        this.version = version;
        this.fmi = fmi;
        this.wanted = wanted;
        platforms = zig.isPresent() ? wanted : version.isEmpty() ? List.of() : Platform.ofHost(fmi);
    }

    /** The same compiler, for FMUs of this version. */
    Toolchain with(FmiVersion other) {
        return new Toolchain(zig, version, other, wanted);
    }

    FmiVersion fmi() {
        return fmi;
    }

    /** The folders of the platforms that are wanted and cannot be built. */
    List<String> missing() {
        return Platform.folders(wanted.stream().filter(each -> !platforms.contains(each)).toList(), fmi);
    }

    /** What this toolchain cannot build, and the remedy. */
    Optional<String> shortfall() {
        return zig.isPresent() ? Optional.empty() : Optional.of(explain("the FMUs "
                + (missing().isEmpty() ? "" : "lack binaries for " + missing() + " and ") + "hold "
                + (platforms.isEmpty() ? "sources only" : "one binary, for this machine's C library")));
    }

    /** Puts the lack of zig before its consequence, and the remedy after it. */
    static String explain(String consequence) {
        return CrossCompiler.isChosen()
                ? "BIOFMU_ZIG is '" + System.getenv(CrossCompiler.CHOICE) + "', which does not run, so " + consequence
                        + "; set it to a zig executable, or unset it"
                : "the cross compiler zig was not found, so " + consequence + "; export with --install-compiler, run "
                        + "'pip install ziglang==" + Release.ZIG_VERSION + "', or set BIOFMU_ZIG to a zig executable";
    }

    /** Differs between toolchains that can give different binaries. */
    String identity() {
        return version + platforms + targets().map(target -> commands("", target)).toList() + windowsStart();
    }

    /** Compiles {@code <name>.c} among the sources, and returns the binaries by their paths in the FMU. */
    Map<String, byte[]> build(String name, Map<String, String> sources) {
        Map<Target, byte[]> slices = targets().toList().parallelStream()
                .collect(Collectors.toMap(target -> target, target -> compile(name, sources, target)));
        Map<String, byte[]> binaries = new LinkedHashMap<>();
        for (Platform platform : platforms) {
            List<byte[]> parts = targetsOf(platform).map(slices::get).toList();
            binaries.put("binaries/" + platform.folder(fmi) + "/" + platform.targets(fmi).get(0).file(name),
                    parts.size() > 1 ? UniversalBinary.join(parts) : parts.get(0));
        }
        return binaries;
    }

    private Stream<Target> targets() {
        return platforms.stream().flatMap(this::targetsOf).distinct();
    }

    private Stream<Target> targetsOf(Platform platform) {
        return zig.isPresent() ? platform.targets(fmi).stream() : Stream.of(platforms.get(0).targets(fmi).get(0));
    }

    /** All paths are relative, so that zig's own cache knows sources that it has compiled in another folder. */
    private byte[] compile(String name, Map<String, String> sources, Target target) {
        try (var scratch = new ScratchFolder()) {
            Path folder = scratch.path();
            for (Map.Entry<String, String> source : sources.entrySet()) {
                Files.createDirectories(folder.resolve(source.getKey()).getParent());
                Files.writeString(folder.resolve(source.getKey()), source.getValue());
            }
            Files.writeString(folder.resolve(WINDOWS_START), windowsStart());
            for (List<String> arguments : commands(name, target)) {
                Programs.run(join(zig.map(each -> List.of(each.program(), "cc")).orElse(List.of(HOST_COMPILER)),
                        arguments), folder);
            }
            return Files.readAllBytes(folder.resolve(target.file(name)));
        } catch (IOException e) {
            throw new InputException("cannot compile " + name + ": " + e.getMessage(), e);
        }
    }

    /**
     * Zig builds the libraries that it links from their sources, which takes seconds for its arithmetic helpers and
     * over a minute for MinGW. So the pinned version, which is known to manage without them, is told to
     * wherever it can.
     */
    private List<List<String>> commands(String name, Target target) {
        boolean lean = zig.filter(CrossCompiler::isPinned).isPresent();
        List<String> compile = join(zig.isPresent() ? target.selection() : List.of(), FLAGS,
                List.of("-DFMI" + fmi.major() + "_OVERRIDE_FUNCTION_PREFIX", "-Iinclude"));
        List<String> link = join(compile, target.linkOptions(name), List.of("-shared", "-o", target.file(name)),
                lean && !target.needsHelpers() ? List.of("-rtlib=none") : List.of());
        if (!(lean && target.isWindows())) {
            return List.of(join(link, List.of(name + ".c", "-lm")));
        }
        // Two runs, as -nostdlib also hides the headers.
        return List.of(join(compile, List.of("-c", name + ".c", "-o", "fmu.obj")),
                join(link, List.of("-nostdlib", "fmu.obj", WINDOWS_START), WINDOWS_LIBRARIES));
    }

    private static String windowsStart() {
        return Resources.text(Toolchain.class, WINDOWS_START);
    }

    @SafeVarargs
    @SuppressWarnings("varargs")
    private static List<String> join(List<String>... parts) {
        return Arrays.stream(parts).flatMap(List::stream).toList();
    }
}
