package ecal.examples.blob;

import ecal.api.Ecal;
import ecal.api.codec.Codec;
import ecal.api.pubsub.Publisher;
import ecal.examples.console.Arguments;
import ecal.examples.console.Terminal;
import java.time.Duration;
import java.util.concurrent.ThreadLocalRandom;

/** Publishes 16 random printable bytes at a time. */
public final class BlobSend {
    private BlobSend() {}

    public static void main(String[] args) {
        Arguments arguments = Arguments.ofSender("blob-send", "blob", args);
        try (Ecal ecal = Ecal.initialize("blob send")) {
            // With acknowledgement, no message overwrites one that is still unread.
            Publisher<byte[]> publisher =
                    ecal.publisher(arguments.topic(), Codec.bytes(), o -> o.acknowledgeTimeout(Duration.ofSeconds(1)));
            Terminal.awaitSubscriber(ecal, publisher);

            for (long number = 1; ecal.ok(); number++) {
                byte[] blob = randomPrintable(16);
                Terminal.printSent(publisher.send(blob), Terminal.escape(blob));
                if (number == arguments.count() || ecal.awaitShutdown(arguments.period())) {
                    break;
                }
            }
        }
    }

    private static byte[] randomPrintable(int size) {
        byte[] bytes = new byte[size];
        for (int i = 0; i < size; i++) {
            bytes[i] = (byte) ThreadLocalRandom.current().nextInt('!', '~' + 1);
        }
        return bytes;
    }
}
