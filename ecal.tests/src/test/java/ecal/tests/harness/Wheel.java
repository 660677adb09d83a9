package ecal.tests.harness;

import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Optional;
import org.junit.jupiter.api.Assumptions;

/** The eclipse-ecal wheel, installed on first use into a virtual environment under the root's target directory. */
public final class Wheel {
    private static final Duration INSTALL_TIMEOUT = Duration.ofMinutes(3);

    private static final Path PYTHON =
            Build.root().resolve(System.getProperty("ecal.test.python", "target/wheel/bin/python"));
    private static final Optional<String> OBSTACLE = provide();

    private Wheel() {}

    /** The interpreter that has the wheel. Without one the calling test is skipped, or fails if it is required. */
    public static Path python() {
        obstacle().ifPresent(Assumptions::abort);
        return PYTHON;
    }

    /** Why tests must be skipped. Throws instead when they are required. */
    static Optional<String> obstacle() {
        OBSTACLE.ifPresent(Build::failIfRequired);
        return OBSTACLE;
    }

    private static Optional<String> provide() {
        try (Child script =
                Child.start("bash", Build.root().resolve(".mvn/test-python").toString())) {
            if (script.awaitExit(INSTALL_TIMEOUT) != 0) {
                throw new AssertionError("This failed: " + script);
            }
            return Optional.empty();
        } catch (UncheckedIOException | AssertionError e) {
            String reason = "Tests against native eCAL cannot run, as the eclipse-ecal wheel did not install."
                    + " It needs python3 (3.10 or later) with venv, and a package index. " + e.getMessage();
            System.err.println(reason);
            return Optional.of(reason);
        }
    }
}
