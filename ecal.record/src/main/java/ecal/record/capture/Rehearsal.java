package ecal.record.capture;

import ecal.api.Ecal;
import ecal.api.codec.Codec;
import ecal.api.config.Configuration;
import ecal.api.pubsub.Publisher;
import ecal.api.pubsub.SendOptions;
import ecal.record.model.Filter;
import java.time.Duration;
import java.util.List;

/**
 * Captures one message in a system of its own. A fresh JVM would otherwise load this code at the first real message, while
 * a native publisher overwrites the next ones.
 */
final class Rehearsal {
    private static final Duration PATIENCE = Duration.ofSeconds(1);
    private static boolean done;

    private Rehearsal() {}

    static synchronized void once() {
        if (done) {
            return;
        }
        done = true;
        try (Ecal ecal = Ecal.initialize("rehearsal", Configuration.isolated().shutdownHook(false))) {
            Capture capture = new Capture(ecal, new Filter(List.of(), List.of(), 0, Long.MAX_VALUE), 1 << 20, true);
            capture.start();
            try (Publisher<String> publisher = ecal.publisher("rehearsal", Codec.string())) {
                publisher.awaitSubscribers(1, PATIENCE);
                publisher.send("", SendOptions.defaults().acknowledgeTimeout(PATIENCE));
            }
            capture.abort();
        }
    }
}
