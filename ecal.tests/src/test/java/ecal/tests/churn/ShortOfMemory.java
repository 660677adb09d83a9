package ecal.tests.churn;

import static ecal.tests.harness.Nodes.connected;
import static ecal.tests.harness.Nodes.next;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import ecal.api.Ecal;
import ecal.api.core.Layer;
import ecal.api.pubsub.Publisher;
import ecal.api.pubsub.Subscriber;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** Runs where {@code /dev/shm} is a private 4 MiB, and ends with a failed assertion if a publisher cannot cope. */
public final class ShortOfMemory {
    private static final int TOO_MUCH = 20_000_000;

    private ShortOfMemory() {}

    public static void main(String[] arguments) throws IOException {
        Path filler = Path.of(arguments[0]);
        for (Layer layer : List.of(Layer.RING, Layer.SHM)) {
            try (Ecal ecal = Ecal.initialize("short of memory")) {
                Subscriber<String> subscriber = OneLayer.subscriber(ecal, "full", layer);
                Publisher<String> publisher = connected(OneLayer.publisher(ecal, "full", layer), 1);
                assertThatThrownBy(() -> publisher.loan(TOO_MUCH))
                        .hasMessageContainingAll(TOO_MUCH + " bytes", "enlarge /dev/shm");

                assertThatIOException().isThrownBy(() -> Files.write(filler, new byte[TOO_MUCH]));
                assertThatThrownBy(() -> publisher.loan(100_000))
                        .hasMessageContainingAll("100000 bytes", "enlarge /dev/shm");
                for (int i = 0; i < 300; i++) {
                    publisher.send("small " + i);
                    assertThat(next(subscriber).value()).isEqualTo("small " + i);
                }

                Files.delete(filler);
                publisher.send("x".repeat(100_000));
                assertThat(next(subscriber).value()).hasSize(100_000);
            }
        }
    }
}
