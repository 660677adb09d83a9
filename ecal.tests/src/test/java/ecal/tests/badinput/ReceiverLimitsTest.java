package ecal.tests.badinput;

import static ecal.tests.harness.Nodes.connected;
import static ecal.tests.harness.Nodes.next;
import static ecal.tests.harness.Nodes.until;
import static org.assertj.core.api.Assertions.assertThat;

import ecal.api.Ecal;
import ecal.api.codec.Codec;
import ecal.api.core.Layer;
import ecal.api.pubsub.Publisher;
import ecal.api.pubsub.Subscriber;
import ecal.tests.harness.NativeOptions;
import ecal.tests.harness.NativePeer;
import ecal.tests.harness.NativePublisher;
import ecal.tests.harness.NeedsWheel;
import ecal.tests.harness.NodeProgram;
import ecal.tests.harness.Nodes;
import ecal.tests.harness.Pattern;
import java.time.Duration;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** A well-behaved peer whose limits are higher than the receiver's. */
@EnabledOnOs(OS.LINUX)
class ReceiverLimitsTest {
    private static final int BYTES = 1000;
    private static final int ENTITIES = 8;

    @AutoClose
    private final Nodes nodes = new Nodes();

    @ParameterizedTest
    @EnumSource(names = {"RING", "SHM", "UDP", "TCP"})
    void aLargeMessageIsSkippedAndCounted(Layer layer) {
        Subscriber<byte[]> subscriber =
                layer == Layer.RING ? modestSubscriber(layer, Layer.SHM) : modestSubscriber(layer);
        Publisher<byte[]> publisher = connected(nodes.start("sender").publisher("bytes", Codec.bytes()), 1);

        for (int size : new int[] {BYTES + 1, 150_000}) {
            publisher.send(new byte[size]);
            assertThat(nodes.nextProblem()).hasMessageContainingAll(size + " bytes", "java.limits.message_bytes");
            publisher.send(new byte[BYTES]);
            assertThat(next(subscriber).value()).hasSize(BYTES);
        }
        until(() -> subscriber.dropCount() == 2);
    }

    @Test
    @NeedsWheel
    void aNativePublisherGetsItsAcknowledgementForASkippedMessage() {
        Subscriber<byte[]> subscriber = modestSubscriber(Layer.SHM);
        try (NativePeer peer = NativePeer.start(nodes.sandbox().withRefresh(Duration.ofMillis(100)))) {
            NativePublisher publisher =
                    peer.publisher("bytes", NativeOptions.bytes().acknowledgeTimeout(Duration.ofHours(1)));
            publisher.awaitSubscribers(1);

            publisher.sendPattern(150_000, 1);
            publisher.sendPattern(BYTES, 2);

            assertThat(nodes.nextProblem()).hasMessageContainingAll("150000 bytes", "java.limits.message_bytes");
            assertThat(next(subscriber).value()).isEqualTo(Pattern.of(BYTES, 2));
        }
    }

    @Test
    void entitiesBeyondTheLimitAreIgnoredUntilThereIsRoomUnlessTheyMatch() {
        Ecal modest = nodes.start("modest", c -> c.set("java.limits.entities", "" + ENTITIES));
        Ecal busy = nodes.start("busy", c -> c.registration(r -> r.refresh(Duration.ofMillis(50))));
        modest.monitoring();
        Subscriber<String> early = modest.subscriber("early", Codec.string());
        Subscriber<String> late = modest.subscriber("late", Codec.string());
        Publisher<String> known = connected(busy.publisher("early", Codec.string()), 1);

        List<Publisher<String>> crowd = IntStream.range(0, ENTITIES)
                .mapToObj(number -> busy.publisher("crowd " + number, Codec.string()))
                .toList();
        assertThat(nodes.nextProblem()).hasMessageContaining("java.limits.entities");
        busy.publisher("ignored", Codec.string());
        connected(busy.publisher("late", Codec.string()), 1).send("admitted");
        assertThat(next(late).value()).isEqualTo("admitted");
        assertThat(modest.monitoring().snapshot().isComplete()).isFalse();
        known.send("still served");
        assertThat(next(early).value()).isEqualTo("still served");

        crowd.forEach(Publisher::close);
        Nodes.until(() -> modest.monitoring().snapshot().publishers().stream()
                .anyMatch(topic -> topic.name().equals("ignored")));
        assertThat(nodes.takeProblems())
                .allSatisfy(problem -> assertThat(problem).hasMessageContaining("java.limits.entities"));
    }

    private Subscriber<byte[]> modestSubscriber(Layer... layers) {
        return nodes.start("modest", c -> c.set("java.limits.message_bytes", "" + BYTES))
                .subscriber("bytes", Codec.bytes(), NodeProgram.only(List.of(layers)));
    }
}
