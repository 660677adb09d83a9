package ecal.tests.programs;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import ecal.tests.harness.Child;
import ecal.tests.harness.Sandbox;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class DemoTest {
    @Test
    @Tag("shm")
    void bothModesDeliverTheRightContent() {
        try (Sandbox sandbox = Sandbox.create();
                Child demo = Programs.start(sandbox, "demo", "--seconds", "1")) {
            assertThat(Programs.output(demo, ""))
                    .anyMatch(line -> line.matches("copying( +[1-9][\\d.]*){5}"))
                    .anyMatch(line -> line.matches("zero-copy( +[1-9][\\d.]*){5}"))
                    .endsWith("All content was right.");
        }
    }

    @Test
    void aChildThatFailsFailsTheDemo() {
        try (Sandbox sandbox = Sandbox.create().with("java.limits.message_bytes", 1000);
                Child demo = Programs.start(sandbox, "demo")) {
            assertThat(demo.awaitExit()).isEqualTo(1);
            assertThat(String.join("\n", demo.errorLines()))
                    .contains("java.limits.message_bytes is 1000", "The publisher ended");
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"TERM", "KILL"})
    void theChildrenEndWithTheDemo(String signal) {
        try (Sandbox sandbox = Sandbox.create();
                Child demo = Programs.start(sandbox, "demo", "--seconds", "600")) {
            demo.awaitLine(line -> line.startsWith("Streaming"));
            List<ProcessHandle> children =
                    ProcessHandle.of(demo.pid()).orElseThrow().children().toList();
            try {
                assertThat(children).hasSize(2);
                demo.signal(signal);
                demo.awaitExit();

                // An orphan that has ended, but that nobody has reaped, counts as alive and has no command.
                await().atMost(Child.PATIENCE)
                        .until(() -> children.stream()
                                .allMatch(child -> child.info().command().isEmpty()));
            } finally {
                children.forEach(ProcessHandle::destroy);
            }
        }
    }
}
