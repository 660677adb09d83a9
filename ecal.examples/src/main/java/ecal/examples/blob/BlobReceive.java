package ecal.examples.blob;

import ecal.api.Ecal;
import ecal.api.codec.Codec;
import ecal.api.config.Overflow;
import ecal.api.pubsub.Sample;
import ecal.api.pubsub.Subscriber;
import ecal.examples.console.Arguments;
import ecal.examples.console.Terminal;
import java.time.Duration;

/** Prints the bytes that arrive, with their size, send time in microseconds and clock. */
public final class BlobReceive {
    private BlobReceive() {}

    public static void main(String[] args) {
        Arguments arguments = Arguments.ofReceiver("blob-receive", "blob", args);
        try (Ecal ecal = Ecal.initialize("blob receive")) {
            Subscriber<byte[]> subscriber =
                    ecal.subscriber(arguments.topic(), Codec.bytes(), o -> o.queue(1024, Overflow.BLOCK));

            long received = 0;
            while (received < arguments.count() && ecal.ok()) {
                if (subscriber.poll(Duration.ofMillis(100), BlobReceive::print)) {
                    received++;
                }
            }
        }
    }

    private static void print(Sample<byte[]> sample) {
        byte[] blob = sample.value();
        System.out.println("received: size=" + blob.length + " time=" + sample.timeMicros() + " clock=" + sample.clock()
                + " content=" + Terminal.escape(blob));
    }
}
