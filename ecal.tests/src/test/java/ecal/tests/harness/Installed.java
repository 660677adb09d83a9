package ecal.tests.harness;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.stream.Stream;

/** Finds the outside programs that tests use. Without one the test is skipped, or fails when ecal.test.required is set. */
public final class Installed {
    private Installed() {}

    public static String program(String name) {
        Optional<Path> found = Stream.of((System.getenv("PATH") + ":/usr/sbin").split(":"))
                .map(folder -> Path.of(folder, name))
                .filter(Files::isExecutable)
                .findFirst();
        Build.need(found.isPresent(), "This test needs the program " + name);
        return found.orElseThrow().toString();
    }
}
