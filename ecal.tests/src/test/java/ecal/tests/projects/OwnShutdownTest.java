package ecal.tests.projects;

import static ecal.tests.harness.Nodes.connected;
import static org.assertj.core.api.Assertions.assertThat;

import ecal.api.Ecal;
import ecal.api.codec.Codec;
import ecal.api.pubsub.Publisher;
import ecal.record.Recorder;
import ecal.record.Recording;
import ecal.record.Selection;
import ecal.record.WriteOptions;
import ecal.tests.harness.Child;
import ecal.tests.harness.Jvm;
import ecal.tests.harness.Sandbox;
import java.nio.file.Path;
import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class OwnShutdownTest {
    @Test
    void withoutTheHookANodeAndItsRecorderWorkUntilTheProgramClosesThem(@TempDir Path folder) {
        Path file = folder.resolve("last.mcap");
        try (Sandbox sandbox = Sandbox.create();
                Child program = Jvm.testClass(Framework.class)
                        .in(sandbox.with("java.shutdown_hook", false))
                        .start(file.toString())) {
            program.awaitLine("ready"::equals);

            program.signal("TERM");

            assertThat(program.awaitExit()).isEqualTo(143);
            assertThat(program.lines()).containsExactly("ready", "stopped=false last=SENT");
            assertThat(program.errorLines()).isEmpty();
        }
        try (Recording recording = Recording.open(file)) {
            assertThat(recording.messageCount()).isOne();
            assertThat(recording.damage()).isEmpty();
        }
    }

    static final class Framework {
        public static void main(String[] args) throws InterruptedException {
            Ecal ecal = Ecal.initialize("framework");
            Recorder recorder =
                    Recorder.start(ecal, Path.of(args[0]), Selection.topics("motors"), WriteOptions.defaults());
            Publisher<String> motors = connected(ecal.publisher("motors", Codec.string()), 1);
            Runtime.getRuntime().addShutdownHook(new Thread(() -> {
                try (ecal;
                        recorder) {
                    // Long enough for any hook of the library to have begun.
                    boolean stopped = ecal.awaitShutdown(Duration.ofMillis(300));
                    System.out.println("stopped=" + stopped + " last=" + motors.send("stop"));
                }
            }));
            System.out.println("ready");
            Thread.currentThread().join();
        }
    }
}
