package ecal.examples.fusion;

import ecal.api.Ecal;
import ecal.api.codec.Codec;
import ecal.api.pubsub.Publisher;
import java.time.Duration;

/** Looks at the latest estimate twice a second, and warns if the vehicle is leaving its lane. */
public final class WarningNode {
    private double offset;

    private WarningNode() {}

    public static void start(Ecal ecal) {
        WarningNode node = new WarningNode();
        Publisher<String> warnings = ecal.publisher("warnings", Codec.string());
        ecal.dispatcher()
                .on(
                        ecal.subscriber("lane", LaneStruct.VIEW),
                        sample -> node.offset = sample.value().offset())
                .every(Duration.ofMillis(500), () -> {
                    if (Math.abs(node.offset) > 15) {
                        warnings.send("off the lane by " + Math.round(node.offset) + " pixels");
                    }
                });
    }
}
