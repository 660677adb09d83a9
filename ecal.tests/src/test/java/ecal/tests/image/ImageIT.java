package ecal.tests.image;

import static org.assertj.core.api.Assertions.assertThat;

import ecal.tests.harness.Build;
import ecal.tests.harness.Child;
import ecal.tests.harness.Sandbox;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ImageIT {
    private final Path image = Build.root().resolve("ecal.examples/target/image");

    @Test
    void isAtMost55Megabytes() throws IOException {
        try (Stream<Path> files = Files.walk(image)) {
            assertThat(files.mapToLong(file -> file.toFile().length()).sum()).isLessThanOrEqualTo(55_000_000);
        }
    }

    @Test
    void hasALauncherForEveryProgram() throws IOException {
        assertThat(Files.readAllLines(Build.root().resolve("ecal.examples/programs.txt")))
                .filteredOn(line -> !line.isBlank() && !line.startsWith("#"))
                .isNotEmpty()
                .allSatisfy(line -> assertThat(image.resolve("bin").resolve(line.split(" ")[0]))
                        .isExecutable());
    }

    @Test
    void theDemoRunsWithoutJavaOrWarning() {
        try (Sandbox sandbox = Sandbox.create();
                Child demo = Launchers.start(image.resolve("bin/demo"), Launchers.options(sandbox), "--seconds", "1")) {
            assertThat(demo.awaitExit()).as("%s", demo).isZero();
            assertThat(demo.lines()).endsWith("All content was right.");
            assertThat(demo.errorLines()).isEmpty();
        }
    }

    @Test
    void protobufMessagesTravelThroughFilesThatChronicleMaps(@TempDir Path folder) {
        Path loaded = folder.resolve("classes.log");
        try (Sandbox sandbox = Sandbox.create()) {
            List<String> logging = Launchers.options(sandbox, "-Xlog:class+load:file=" + loaded);
            try (Child receiver = Launchers.start(
                            image.resolve("bin/person-receive"), Launchers.options(sandbox), "--count", "1");
                    Child sender = Launchers.start(image.resolve("bin/person-send"), logging, "--count", "1")) {
                assertThat(receiver.awaitExit()).as("%s", receiver).isZero();
                assertThat(sender.awaitExit()).as("%s", sender).isZero();
                assertThat(receiver.lines()).hasSize(1);
                assertThat(receiver.errorLines()).isEmpty();
                assertThat(sender.errorLines()).allMatch(line -> line.startsWith("Waiting for a subscriber"));
            }
        }
        assertThat(loaded)
                .content()
                .contains("net.openhft.chronicle.bytes.MappedBytesStore source: jrt:/chronicle.bytes");
    }
}
