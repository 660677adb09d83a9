package ecal.tests.churn;

import ecal.api.Ecal;
import ecal.api.core.Layer;
import ecal.api.pubsub.Publisher;
import java.io.IOException;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicReference;

/** A long-lived peer. On each layer it keeps publishing the last text that it has received there. */
public final class Resident {
    private Resident() {}

    public static void main(String[] arguments) throws IOException {
        try (Ecal ecal = Ecal.initialize("resident")) {
            ecal.onError(problem -> System.out.println("problem " + problem.getMessage()));
            for (Layer layer : OneLayer.BETWEEN_PROCESSES) {
                AtomicReference<String> last = new AtomicReference<>("");
                OneLayer.subscriber(ecal, "to " + layer, layer).onMessage(sample -> last.set(sample.value()));
                Publisher<String> publisher = OneLayer.publisher(ecal, "from " + layer, layer);
                ecal.time().every(Duration.ofMillis(5), () -> publisher.send(last.get()));
            }
            System.out.println("ready");
            System.in.readAllBytes();
        }
    }
}
