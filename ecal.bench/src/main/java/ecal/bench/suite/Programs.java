package ecal.bench.suite;

import ecal.bench.worker.AeronDriver;
import ecal.bench.worker.Worker;
import java.io.File;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.net.URISyntaxException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.time.Duration;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The command line of each worker. The C++ and Rust ones are built when first needed. */
final class Programs {
    private static final Duration BUILD_LIMIT = Duration.ofMinutes(15);

    /** For every JVM alike. With -Xbatch a spinning thread waits for the JIT, whose core it would otherwise take. */
    private static final List<String> JVM_FLAGS = List.of(
            "-Xms256m",
            "-Xmx256m",
            "-XX:+UseSerialGC",
            "-Xbatch",
            "-XX:+PerfDisableSharedMem",
            "--add-opens=java.base/jdk.internal.misc=ALL-UNNAMED",
            "--add-opens=java.base/java.util.zip=ALL-UNNAMED",
            "-Dagrona.disable.bounds.checks=true");

    private final Path module;
    private final List<Path> sdkPrefixes;
    private final List<String> ownFlags;
    private final Map<Program, List<String>> commands = new EnumMap<>(Program.class);
    private final Map<Program, String> problems = new EnumMap<>(Program.class);

    Programs(@Nullable Path sdk, List<String> ownFlags) throws URISyntaxException {
        Path classes = Path.of(Programs.class
                .getProtectionDomain()
                .getCodeSource()
                .getLocation()
                .toURI());
        module = classes.resolve("../..").normalize();
        sdkPrefixes = sdk == null
                ? List.of(Path.of("/usr/local"), Path.of("/usr"), Path.of("/opt/ecal"))
                : List.of(sdk.toAbsolutePath());
        this.ownFlags = ownFlags;
    }

    /** Builds the program if need be, and returns why it cannot run. */
    Optional<String> prepare(Program program) throws InterruptedException {
        if (!commands.containsKey(program) && !problems.containsKey(program)) {
            try {
                commands.put(
                        program,
                        switch (program) {
                            case JAVA -> java(Worker.class, ownFlags);
                            case AERON, FLOOR -> java(Worker.class, List.of());
                            case ICEORYX2 -> buildRust();
                            case NATIVE -> buildCpp("worker");
                        });
            } catch (FileNotFoundException e) {
                problems.put(program, "not installed: " + e.getMessage());
            } catch (IOException e) {
                problems.put(program, "not built: " + e.getMessage());
            }
        }
        return Optional.ofNullable(problems.get(program));
    }

    List<String> command(Program prepared, boolean defaultJvm) {
        return Objects.requireNonNull(commands.get(prepared)).stream()
                .filter(word -> !defaultJvm || !JVM_FLAGS.contains(word))
                .toList();
    }

    List<String> aeronDriver() {
        return java(AeronDriver.class, List.of());
    }

    /** A JVM with its default heap and collector. */
    static List<String> plainJava(Class<?> main, List<String> flags, Object... arguments) {
        return Stream.concat(
                        java(main, flags).stream().filter(word -> !JVM_FLAGS.contains(word)),
                        Stream.of(arguments).map(String::valueOf))
                .toList();
    }

    /** A folder on the project's disk, since /tmp may be memory. */
    Path scratch() {
        return module.resolve("target");
    }

    Optional<String> nativeRecorder() {
        return optionalTool("ecal_rec_client", "recording is measured without it");
    }

    Optional<String> broker() {
        Path usual = Path.of("/usr/sbin/mosquitto");
        return Files.isExecutable(usual)
                ? Optional.of(usual.toString())
                : optionalTool("mosquitto", "the bridge is not measured");
    }

    private static Optional<String> optionalTool(String name, String otherwise) {
        try {
            return Optional.of(findTool(name, name + " is not on the PATH, so " + otherwise));
        } catch (FileNotFoundException e) {
            System.err.println(e.getMessage());
            return Optional.empty();
        }
    }

    private static List<String> java(Class<?> main, List<String> extraFlags) {
        List<String> command = new ArrayList<>();
        command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
        // What ./run gave this JVM for native access and Chronicle.
        ManagementFactory.getRuntimeMXBean().getInputArguments().stream()
                .filter(flag -> flag.startsWith("--") || flag.startsWith("-Dslf4j"))
                .forEach(command::add);
        command.addAll(JVM_FLAGS);
        command.addAll(extraFlags);
        command.addAll(List.of("--class-path", System.getProperty("java.class.path"), main.getName()));
        return command;
    }

    /** Builds from a copy, so that Cargo's lock file lands in target too. */
    private List<String> buildRust() throws IOException, InterruptedException {
        String cargo = findTool("cargo", "needs cargo 1.89 or newer on the PATH; see https://rustup.rs");
        Path project = module.resolve("target/peers/iceoryx2");
        Path binary = project.resolve("target/release/iceoryx2-worker");
        Files.createDirectories(project.resolve("src"));
        boolean stale = false;
        for (String file : List.of("Cargo.toml", "src/main.rs")) {
            Path source = module.resolve("src/main/rust").resolve(file);
            Path copy = project.resolve(file);
            if (!Files.exists(copy) || Files.mismatch(source, copy) >= 0) {
                Files.copy(source, copy, StandardCopyOption.REPLACE_EXISTING);
            }
            stale |= isOlder(binary, copy);
        }
        if (stale) {
            System.err.println("Building the iceoryx2 worker...");
            Child.run(
                    BUILD_LIMIT,
                    List.of(
                            cargo,
                            "build",
                            "--quiet",
                            "--release",
                            "--manifest-path",
                            project + "/Cargo.toml",
                            "--target-dir",
                            project + "/target"));
        }
        return List.of(binary.toString());
    }

    List<String> buildCpp(String name) throws IOException, InterruptedException {
        Path sdk = sdkPrefixes.stream()
                .filter(prefix -> Files.exists(prefix.resolve("include/ecal/pubsub/publisher.h")))
                .findFirst()
                .orElseThrow(() -> new FileNotFoundException("no eCAL 6 SDK in " + sdkPrefixes
                        + "; get one at https://github.com/eclipse-ecal/ecal/releases, or name it with --ecal-sdk"));
        String compiler = findTool("c++", "needs a C++17 compiler on the PATH as c++, such as the package g++");
        Path source = module.resolve("src/main/cpp/" + name + ".cpp");
        Path binary = Files.createDirectories(module.resolve("target/peers"))
                .resolve("native-" + name + "-"
                        + Integer.toHexString(sdk.toString().hashCode()));
        String libraries = sdk + "/lib:" + sdk + "/lib64";
        if (isOlder(binary, source)) {
            System.err.println("Building the native eCAL " + name + "...");
            Child.run(
                    BUILD_LIMIT,
                    List.of(
                            compiler,
                            "-std=c++17",
                            "-O2",
                            "-pthread",
                            "-I" + sdk + "/include",
                            source.toString(),
                            "-L" + sdk + "/lib",
                            "-L" + sdk + "/lib64",
                            "-lecal_core",
                            "-o",
                            binary.toString()));
        }
        // Not an rpath, which would not serve the time plug-in that eCAL loads by name.
        return List.of("env", "LD_LIBRARY_PATH=" + libraries, binary.toString());
    }

    private static boolean isOlder(Path product, Path source) throws IOException {
        return !Files.exists(product)
                || Files.getLastModifiedTime(product).compareTo(Files.getLastModifiedTime(source)) < 0;
    }

    private static String findTool(String name, String advice) throws FileNotFoundException {
        return Stream.of(Objects.requireNonNullElse(System.getenv("PATH"), "").split(File.pathSeparator))
                .map(folder -> Path.of(folder, name))
                .filter(Files::isExecutable)
                .findFirst()
                .orElseThrow(() -> new FileNotFoundException(advice))
                .toString();
    }
}
