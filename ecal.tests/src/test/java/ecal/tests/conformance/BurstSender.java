package ecal.tests.conformance;

import ecal.api.Ecal;
import ecal.api.codec.Codec;
import ecal.api.pubsub.Publisher;
import ecal.api.pubsub.SendResult;
import ecal.tests.harness.Pattern;
import java.time.Duration;

/** Sends numbered messages as fast as it can. Arguments: the topic and their count. */
public final class BurstSender {
    private BurstSender() {}

    public static void main(String[] arguments) {
        try (Ecal ecal = Ecal.initialize("burst")) {
            Publisher<byte[]> publisher = ecal.publisher(arguments[0], Codec.bytes());
            publisher.awaitSubscribers(1, Duration.ofSeconds(30));
            for (int i = 1; i <= Integer.parseInt(arguments[1]); i++) {
                SendResult result = publisher.send(Pattern.numbered(i, 64));
                if (result != SendResult.SENT) {
                    throw new IllegalStateException("Message " + i + ": " + result);
                }
            }
        }
    }
}
