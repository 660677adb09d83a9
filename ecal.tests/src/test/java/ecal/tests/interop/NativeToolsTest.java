package ecal.tests.interop;

import static org.assertj.core.api.Assertions.assertThat;

import ecal.api.Ecal;
import ecal.api.codec.Codec;
import ecal.api.monitoring.ProcessInfo;
import ecal.api.pubsub.Subscriber;
import ecal.api.struct.EcalStruct;
import ecal.tests.harness.Child;
import ecal.tests.harness.Jvm;
import ecal.tests.harness.NativeOptions;
import ecal.tests.harness.NativePublisher;
import ecal.tests.harness.Nodes;
import ecal.tools.payload.Decoded;
import ecal.tools.payload.PayloadReader;
import java.nio.charset.StandardCharsets;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;

/** What eCAL's own tools need of a node, with the wheel in their place. */
class NativeToolsTest extends WithNativePeer {
    @EcalStruct
    record Level(int percent) {}

    /** eCAL's Meas Cutter blanks every encoding but that of protobuf, and the player announces what is left. */
    @Test
    void textAndStructsOfACutRecordingAreAccepted() {
        Subscriber<String> text = ecal.subscriber(topic, Codec.string());
        NativePublisher player = nativePublisher(NativeOptions.bytes("string", "", new byte[0]), 1);
        player.send("hello".getBytes(StandardCharsets.UTF_8));
        assertThat(Nodes.next(text).value()).isEqualTo("hello");

        topic += "_struct";
        Subscriber<Level> records = ecal.subscriber(topic, LevelStruct.CODEC);
        Subscriber<Decoded> shown = ecal.subscriber(topic, new PayloadReader(10, 10));
        player = nativePublisher(
                NativeOptions.bytes("Level", "", LevelStruct.CODEC.type().descriptor()), 2);
        Nodes.until(() -> records.publisherCount() + shown.publisherCount() == 2);
        player.send(new byte[] {42, 0, 0, 0});
        assertThat(Nodes.next(records).value()).isEqualTo(new Level(42));
        assertThat(Nodes.next(shown).value().value()).isEqualTo(Map.of("percent", 42L));
    }

    /** eCAL Sys compares the announced command line with that of each task. */
    @Test
    void aCommandLineIsWholeAndQuotedAsNativeEcalDoes() {
        String[] arguments = {"two words", "", "it's", "a\"b\\c", "x".repeat(10_000)};
        try (Child node = Jvm.testClass(Idle.class).in(nodes.sandbox()).start(arguments)) {
            assertThat(commandLineOf(node)).endsWith(" \"two words\" \"\" it\\'s a\\\"b\\\\c " + arguments[4]);
        }
    }

    private String commandLineOf(Child node) {
        Supplier<Optional<String>> found = () -> ecal.monitoring().snapshot().processes().stream()
                .filter(process -> process.id().processId() == node.pid())
                .map(ProcessInfo::commandLine)
                .findFirst();
        Nodes.until(() -> found.get().isPresent());
        return found.get().orElseThrow();
    }

    public static final class Idle {
        public static void main(String[] args) {
            try (Ecal ecal = Ecal.initialize("idle")) {
                ecal.awaitShutdown();
            }
        }
    }
}
