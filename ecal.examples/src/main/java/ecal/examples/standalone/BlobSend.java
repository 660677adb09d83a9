package ecal.examples.standalone;

import ecal.api.Ecal;
import ecal.api.codec.Codec;
import ecal.api.pubsub.Publisher;
import ecal.api.pubsub.SendResult;
import java.time.Duration;
import java.util.HexFormat;

/** Publishes four raw bytes twice a second, until Ctrl-C. */
public final class BlobSend {
    public static void main(String[] args) {
        try (Ecal ecal = Ecal.initialize("blob send")) {
            Publisher<byte[]> publisher = ecal.publisher("blob", Codec.bytes());

            for (int number = 1; !ecal.awaitShutdown(Duration.ofMillis(500)); number++) {
                byte[] blob = {1, 2, 3, (byte) number};
                SendResult result = publisher.send(blob);
                System.out.println(result + ": bytes " + HexFormat.of().formatHex(blob));
            }
        }
    }
}
