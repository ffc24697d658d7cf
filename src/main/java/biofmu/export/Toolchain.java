package biofmu.export;

import biofmu.InputException;
import biofmu.internal.Release;
import java.io.File;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** The C compiler at hand, and the platforms it can build for. */
final class Toolchain {
    /** No contraction into fused operations, so that all platforms round alike. */
    private static final List<String> FLAGS = List.of("-std=c99", "-O3", "-ffp-contract=off", "-fno-math-errno",
            "-fPIC", "-fvisibility=hidden", "-shared", "-s", "-DFMI2_OVERRIDE_FUNCTION_PREFIX", "-Iinclude");

    enum Platform {
        LINUX64("so", "x86_64-linux-gnu.2.17"),
        WIN64("dll", "x86_64-windows-gnu"),
        DARWIN64("dylib", "x86_64-macos.10.13", "aarch64-macos.11.0");

        private final String extension;
        private final List<String> targets;

        Platform(String extension, String... targets) {
            this.extension = extension;
            this.targets = List.of(targets);
        }

        @Override
        public String toString() {
            return name().toLowerCase(Locale.ROOT);
        }
    }

    private final List<String> command;
    private final String version;
    private final boolean cross;
    private final List<Platform> platforms;

    private Toolchain(List<String> command, String version, boolean cross, List<Platform> platforms) {
        this.command = command;
        this.version = version;
        this.cross = cross;
        this.platforms = platforms;
    }

    /** Takes zig from BIOFMU_ZIG if that is set, else from the PATH or from Python; failing that, the host's cc. */
    static Toolchain detect() {
        String chosen = System.getenv("BIOFMU_ZIG");
        // The compiler runs in another folder, so a path must not stay relative.
        List<List<String>> candidates = chosen != null
                ? List.of(List.of(new File(chosen).isFile() ? new File(chosen).getAbsolutePath() : chosen))
                : List.of(List.of("zig"), List.of("python3", "-m", "ziglang"), List.of("python", "-m", "ziglang"));
        for (List<String> zig : candidates) {
            Optional<String> version = probe(zig, "version");
            if (version.isPresent()) {
                return new Toolchain(append(zig, "cc"), "zig " + version.get(), true, List.of(Platform.values()));
            }
        }
        String system = System.getProperty("os.name");
        Platform host = system.startsWith("Linux") ? Platform.LINUX64
                : system.startsWith("Mac") ? Platform.DARWIN64 : Platform.WIN64;
        String compiler = host == Platform.WIN64 ? "gcc" : "cc";
        return probe(List.of(compiler), "--version")
                .map(version -> new Toolchain(List.of(compiler), version, false, List.of(host)))
                .orElseGet(() -> new Toolchain(List.of(), "", false, List.of()));
    }

    /** What this toolchain cannot build, and the remedy. */
    Optional<String> shortfall() {
        if (cross) {
            return Optional.empty();
        }
        List<Platform> missing = Arrays.stream(Platform.values()).filter(each -> !platforms.contains(each)).toList();
        String chosen = System.getenv("BIOFMU_ZIG");
        return Optional.of((chosen == null ? "the cross compiler zig was not found"
                : "BIOFMU_ZIG is '" + chosen + "', which does not run") + ", so the FMUs lack binaries for " + missing
                + " and hold " + (platforms.isEmpty() ? "sources only" : "one for this machine's C library")
                + "; run 'pip install ziglang==" + Release.ZIG_VERSION + "', or set BIOFMU_ZIG to a zig executable");
    }

    /** Differs between toolchains that can give different binaries. */
    String identity() {
        return version + platforms + FLAGS + platforms.stream().map(platform -> platform.targets).toList();
    }

    /** Compiles {@code <name>.c} among the sources, and returns the binaries by their paths in the FMU. */
    Map<String, byte[]> build(String name, Map<String, String> sources) {
        try (var scratch = new ScratchFolder()) {
            Path folder = scratch.path();
            for (Map.Entry<String, String> source : sources.entrySet()) {
                Files.createDirectories(folder.resolve(source.getKey()).getParent());
                Files.writeString(folder.resolve(source.getKey()), source.getValue());
            }
            Map<String, byte[]> binaries = new LinkedHashMap<>();
            for (Platform platform : platforms) {
                String file = name + "." + platform.extension;
                List<byte[]> slices = new ArrayList<>();
                for (String target : cross ? platform.targets : List.of("")) {
                    compile(folder, name, file, platform, target);
                    slices.add(Files.readAllBytes(folder.resolve(file)));
                }
                binaries.put("binaries/" + platform + "/" + file,
                        slices.size() > 1 ? UniversalBinary.join(slices) : slices.get(0));
            }
            return binaries;
        } catch (IOException e) {
            throw new InputException("cannot compile " + name + ": " + e.getMessage(), e);
        }
    }

    private void compile(Path folder, String name, String file, Platform platform, String target) throws IOException {
        List<String> line = new ArrayList<>(command);
        line.addAll(cross ? List.of("-target", target) : List.of());
        line.addAll(FLAGS);
        line.addAll(switch (platform) {
            // Keeps the FMU's calls to itself from reaching another FMU that the host loaded globally.
            case LINUX64 -> List.of("-Wl,-Bsymbolic");
            case DARWIN64 -> List.of("-Wl,-install_name,@rpath/" + file);
            case WIN64 -> List.<String>of();
        });
        line.addAll(List.of(name + ".c", "-o", file, "-lm"));
        run(line, folder);
    }

    private static Optional<String> probe(List<String> program, String argument) {
        try {
            return Optional.of(run(append(program, argument), Path.of(".")).strip());
        } catch (IOException e) {
            return Optional.empty();
        }
    }

    private static String run(List<String> line, Path folder) throws IOException {
        Process process = new ProcessBuilder(line).directory(folder.toFile()).redirectErrorStream(true).start();
        process.getOutputStream().close();
        String output = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
        if (process.onExit().join().exitValue() != 0) {
            throw new IOException(line.get(0) + " failed:\n" + output.strip());
        }
        return output;
    }

    private static List<String> append(List<String> words, String word) {
        return Stream.concat(words.stream(), Stream.of(word)).toList();
    }
}
