package ecal.tests.harness;

import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.WRITE;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.time.Duration;
import java.util.Optional;
import org.junit.jupiter.api.Assumptions;

/** The eclipse-ecal wheel, installed on first use into a virtual environment under the root's target directory. */
public final class Wheel {
    private static final Duration INSTALL_TIMEOUT = Duration.ofMinutes(3);
    private static final Path VENV = Build.root().resolve("target/wheel");
    private static final Path PYTHON = VENV.resolve("bin/python");
    private static final Optional<String> OBSTACLE = provide();

    private Wheel() {}

    /** The interpreter that has the wheel. Without one the calling test is skipped, or fails if it is required. */
    public static Path python() {
        obstacle().ifPresent(Assumptions::abort);
        return PYTHON;
    }

    /** Why tests must be skipped. Throws instead when they are required. */
    static Optional<String> obstacle() {
        if (OBSTACLE.isPresent() && Build.requiresEverything()) {
            throw new AssertionError("ecal.test.required is set. " + OBSTACLE.get());
        }
        return OBSTACLE;
    }

    private static Optional<String> provide() {
        try {
            Files.createDirectories(VENV.getParent());
            try (FileChannel lock = FileChannel.open(VENV.resolveSibling("wheel.lock"), CREATE, WRITE)) {
                lock.lock();
                installIfOutdated();
            }
            return Optional.empty();
        } catch (IOException | UncheckedIOException | AssertionError e) {
            String reason = "Tests against native eCAL cannot run, as the eclipse-ecal wheel did not install."
                    + " It needs python3 (3.9 or later) with venv, and a package index. " + e.getMessage();
            System.err.println(reason);
            return Optional.of(reason);
        }
    }

    private static void installIfOutdated() throws IOException {
        Path wanted = Build.pythonSources().resolve("requirements.txt");
        Path installed = VENV.resolve("requirements.txt");
        if (Files.isExecutable(PYTHON) && Files.exists(installed) && Files.mismatch(wanted, installed) < 0) {
            return;
        }
        run("python3", "-m", "venv", "--clear", VENV.toString());
        run(PYTHON.toString(), "-m", "pip", "install", "-q", "--retries=1", "--only-binary=:all:", "-r" + wanted);
        run(PYTHON.toString(), "-c", "import ecal.nanobind_core");
        // Written last, so that an interrupted installation is repeated.
        Files.copy(wanted, installed, StandardCopyOption.REPLACE_EXISTING);
    }

    private static void run(String... command) throws IOException {
        try (Child step = Child.start(command)) {
            if (step.awaitExit(INSTALL_TIMEOUT) != 0) {
                throw new IOException("This step failed: " + step);
            }
        }
    }
}
