package ecal.tests.harness;

import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Assumptions;

/** What the Maven build tells the tests through system properties. */
public final class Build {
    private static final String LAST_RELEASE = "target/last-release";

    private Build() {}

    /** The directory of the parent pom. */
    public static Path root() {
        String root = System.getProperty("ecal.test.root");
        if (root == null) {
            throw new IllegalStateException("Set the system property ecal.test.root to the project's directory");
        }
        return Path.of(root).toAbsolutePath().normalize();
    }

    /** For a missing prerequisite: returns only if the test may be skipped. */
    public static void failIfRequired(String reason) {
        if (Boolean.getBoolean("ecal.test.required")) {
            throw new AssertionError("ecal.test.required is set. " + reason);
        }
    }

    /** Skips the calling test without its prerequisite, or fails it if everything is required. */
    public static void need(boolean present, String reason) {
        if (!present) {
            failIfRequired(reason);
            Assumptions.abort(reason);
        }
    }

    /** Whether this run maps files with Chronicle rather than with the JDK. */
    public static boolean usesChronicle() {
        return "chronicle".equals(System.getProperty("ecal.test.mapper"));
    }

    public static boolean hasLastRelease() {
        return Files.isDirectory(root().resolve(LAST_RELEASE).resolve("jars"));
    }

    /** The sources of the last release, with its library in {@code jars}. The calling test {@link #need}s them. */
    public static Path lastRelease() {
        need(hasLastRelease(), "run .ci/last-release first");
        return root().resolve(LAST_RELEASE);
    }

    public static Path pythonSources() {
        return root().resolve("ecal.tests/src/test/python");
    }
}
