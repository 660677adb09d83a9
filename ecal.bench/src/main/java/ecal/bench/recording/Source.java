package ecal.bench.recording;

import ecal.api.Ecal;
import ecal.api.codec.Codec;
import ecal.api.config.Reliability;
import ecal.api.pubsub.Publisher;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.Random;
import java.util.concurrent.locks.LockSupport;

/** {@code Source TOPIC SIZE COUNT RATE RELIABILITY} answers once it has a subscriber, and again when a line has made it send. */
public final class Source {
    private static final long TICK_NANOS = 200_000;

    private Source() {}

    public static void main(String[] args) throws IOException {
        byte[] payload = new byte[Integer.parseInt(args[1])];
        long count = Long.parseLong(args[2]);
        double gapNanos = 1e9 / Double.parseDouble(args[3]);
        // Noise, which compression cannot help with; small messages differ only in their numbers.
        new Random(1).nextBytes(payload);
        ByteBuffer numbers = ByteBuffer.wrap(payload);
        try (Ecal ecal = Ecal.initialize("source")) {
            Publisher<byte[]> publisher = ecal.publisher(
                    args[0], Codec.bytes(), options -> options.reliability(Reliability.valueOf(args[4])));
            System.out.println(
                    publisher.awaitSubscribers(1, Duration.ofSeconds(20)) ? "ok" : "error no recorder connected");
            if (System.in.read() < 0) {
                return;
            }
            long start = System.nanoTime();
            for (long number = 0; number < count; number++) {
                for (long early = 1; early > 0; ) {
                    early = (long) (number * gapNanos) - (System.nanoTime() - start);
                    if (early > 0) {
                        LockSupport.parkNanos(Math.max(early, TICK_NANOS));
                    }
                }
                numbers.putLong(0, number).putLong(Long.BYTES, System.nanoTime());
                publisher.send(payload);
            }
            System.out.println("ok");
            System.in.readAllBytes();
        }
    }
}
