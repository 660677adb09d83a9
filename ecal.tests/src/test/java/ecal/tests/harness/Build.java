package ecal.tests.harness;

import java.nio.file.Path;
import org.junit.jupiter.api.Assumptions;

/** What the Maven build tells the tests through system properties. */
public final class Build {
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

    /** Where {@code .ci/api-diff} leaves the jars of the release that it has compared with. */
    public static Path earlierRelease() {
        return root().resolve("target/api-diff/jars");
    }

    public static Path pythonSources() {
        return root().resolve("ecal.tests/src/test/python");
    }
}
