package ecal.tests.harness;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.api.Assumptions;

/** Finds the outside programs that tests use. Without one the test is skipped, or fails when ecal.test.required is set. */
public final class Installed {
    private Installed() {}

    public static String program(String name) {
        Optional<Path> found = Stream.of((System.getenv("PATH") + ":/usr/sbin").split(":"))
                .map(folder -> Path.of(folder, name))
                .filter(Files::isExecutable)
                .findFirst();
        String reason = "This test needs the program " + name;
        if (found.isEmpty() && Build.requiresEverything()) {
            throw new AssertionError("ecal.test.required is set. " + reason);
        }
        return found.orElseGet(() -> Assumptions.abort(reason)).toString();
    }
}
