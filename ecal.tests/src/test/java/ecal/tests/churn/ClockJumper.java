package ecal.tests.churn;

import static ecal.tests.harness.Nodes.connected;
import static ecal.tests.harness.Nodes.next;
import static org.assertj.core.api.Assertions.assertThat;

import ecal.api.Ecal;
import ecal.api.codec.Codec;
import ecal.api.core.Handle;
import ecal.api.core.Layer;
import ecal.api.pubsub.Publisher;
import ecal.api.pubsub.Subscriber;
import ecal.api.pubsub.TopicEvent;
import ecal.tests.harness.Nodes;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;

/** Moves its own wall clock through libfaketime's file, in the middle of a wait, and checks that nothing notices. */
public final class ClockJumper {
    private static final Duration TIMEOUT = Duration.ofMillis(300);

    private ClockJumper() {}

    public static void main(String[] arguments) {
        try (Ecal sending = Ecal.initialize("sending");
                Ecal receiving = Ecal.initialize("receiving")) {
            List<TopicEvent> events = new CopyOnWriteArrayList<>();
            Map<Publisher<String>, Subscriber<String>> pairs = new HashMap<>();
            for (Layer layer : OneLayer.BETWEEN_PROCESSES) {
                Subscriber<String> subscriber = OneLayer.subscriber(receiving, layer.name(), layer);
                subscriber.onEvent(events::add);
                pairs.put(connected(OneLayer.publisher(sending, layer.name(), layer), 1), subscriber);
            }
            Subscriber<String> silent = receiving.subscriber("silent", Codec.string());
            for (String offset : List.of("+2d", "-2d")) {
                Instant before = Instant.now();
                long start = System.nanoTime();
                try (Handle _ = sending.time()
                        .every(Duration.ofDays(9), TIMEOUT.dividedBy(3), () -> jump(Path.of(arguments[0]), offset))) {
                    assertThat(silent.poll(TIMEOUT, _ -> {})).isFalse();
                    assertThat(Duration.ofNanos(System.nanoTime() - start)).isBetween(TIMEOUT, Nodes.WAIT);
                    Nodes.until(() ->
                            Duration.between(before, sending.time().now()).abs().toDays() >= 1);
                }
                pairs.forEach((publisher, subscriber) -> {
                    publisher.send(offset);
                    assertThat(next(subscriber).value()).isEqualTo(offset);
                });
            }
            assertThat(events)
                    .as("one connection for each layer, and no loss of it")
                    .hasSize(pairs.size());
        }
    }

    private static void jump(Path file, String offset) {
        try {
            Files.move(Files.writeString(file.resolveSibling("next"), offset), file, StandardCopyOption.ATOMIC_MOVE);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
