package ecal.tests.harness;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import org.junit.jupiter.api.Test;

@NeedsWheel
class NativePeerTest {
    @Test
    void twoPeersExchangeThePatternThatJavaExpects() {
        try (Sandbox sandbox = Sandbox.create().withRefresh(Duration.ofMillis(50));
                NativePeer sender = NativePeer.start(sandbox);
                NativePeer receiver = NativePeer.start(sandbox)) {
            String topic = sandbox.topic("pattern");
            NativeSubscriber subscriber = receiver.subscriber(topic, NativeOptions.bytes());
            NativePublisher publisher = sender.publisher(topic, NativeOptions.bytes());
            publisher.awaitSubscribers(1);
            subscriber.awaitPublishers(1);

            assertThat(publisher.sendPattern(200_000, 7)).isTrue();

            NativeMessage message = subscriber.next();
            assertThat(message.size()).isEqualTo(200_000);
            assertThat(message.crc32()).isEqualTo(Pattern.crc32(Pattern.of(200_000, 7)));
            assertThat(message.publisherPid()).isEqualTo(sender.pid());
        }
    }
}
