package ecal.tests.churn;

import static org.assertj.core.api.Assertions.assertThat;

import ecal.tests.harness.Build;
import ecal.tests.harness.Child;
import ecal.tests.harness.Jvm;
import ecal.tests.harness.Sandbox;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** No timeout depends on the wall clock. */
class WallClockTest {
    private static final String WALL_CLOCK =
            "(?s).*(currentTimeMillis|(Instant|Date|Time)\\.now\\(|Clock\\.system|new Date\\(|parkUntil|awaitUntil|CLOCK_REALTIME|_timedlock|sem_timedwait).*";

    @Test
    void onlyTimestampsAndLogFileNamesReadIt() throws IOException {
        List<String> readers = new ArrayList<>();
        for (String module : List.of("ecal.api", "ecal.shm", "ecal.net")) {
            try (Stream<Path> files = Files.walk(Build.root().resolve(module + "/src/main/java"))) {
                for (Path file : files.filter(Files::isRegularFile).toList()) {
                    if (Files.readString(file).matches(WALL_CLOCK)) {
                        readers.add(file.getFileName().toString());
                    }
                }
            }
        }
        assertThat(readers).containsExactlyInAnyOrder("NodeClock.java", "LogFile.java", "KernelClock.java");
    }

    @Test
    void aJumpChangesNoTimeoutAndEndsNoConnection(@TempDir Path directory) throws IOException {
        Optional<Path> library = Stream.of("x86_64", "aarch64")
                .map(machine -> Path.of("/usr/lib", machine + "-linux-gnu/faketime/libfaketimeMT.so.1"))
                .filter(Files::exists)
                .findFirst();
        Build.need(library.isPresent(), "This test needs libfaketime");
        Path offset = Files.writeString(directory.resolve("offset"), "+0");
        try (Sandbox sandbox = Sandbox.create();
                Child child = Jvm.testClass(ClockJumper.class)
                        .in(sandbox)
                        .environment("LD_PRELOAD", library.get().toString())
                        .environment("FAKETIME_TIMESTAMP_FILE", offset.toString())
                        .environment("FAKETIME_NO_CACHE", "1")
                        .environment("FAKETIME_DONT_FAKE_MONOTONIC", "1")
                        .environment("FAKETIME_FORCE_MONOTONIC_FIX", "0")
                        .start(offset.toString())) {
            int status = child.awaitExit();
            // libfaketime leaves these behind.
            Files.deleteIfExists(Path.of("/dev/shm/faketime_shm_" + child.pid()));
            Files.deleteIfExists(Path.of("/dev/shm/sem.faketime_sem_" + child.pid()));
            assertThat(status).as("%s", child).isZero();
        }
    }
}
