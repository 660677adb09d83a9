package ecal.tests.ledger;

import ecal.api.Ecal;
import ecal.api.codec.Codec;
import ecal.api.config.LayerMode;
import ecal.api.config.PublisherOptions;
import ecal.api.config.Reliability;
import ecal.api.core.EcalException;
import ecal.api.core.Layer;
import ecal.api.pubsub.Publisher;
import java.nio.ByteBuffer;
import java.util.SplittableRandom;
import java.util.concurrent.locks.LockSupport;
import java.util.zip.CRC32;

/** Sends on one lane: payloads of stream, sequence, time, random bytes, and a CRC-32 of them all. */
final class Writer {
    private static final int SMALLEST = 3 * Long.BYTES + Integer.BYTES;
    static final int LARGEST = SMALLEST + 100_000;

    private final Lane lane;
    private final Book book;
    private final long stream;
    private final Publisher<byte[]> publisher;
    private final SplittableRandom random;
    private final Thread thread;
    private volatile boolean stopping;
    private long sequence;

    Writer(Ecal ecal, Lane lane, Book book, long stream, long seed) {
        this.lane = lane;
        this.book = book;
        this.stream = stream;
        publisher = ecal.publisher(lane.topic(), Codec.bytes(), lane::apply);
        random = new SplittableRandom(seed * 1000 + lane.number());
        thread = ((lane.number() + seed) % 2 == 0
                        ? Thread.ofVirtual()
                        : Thread.ofPlatform().daemon())
                .start(this::run);
    }

    /** Changes the layer of some lanes, the reliability of others, and the depth of all; or changes them back. */
    void reconfigure(boolean back) {
        publisher.reconfigure(options -> back
                ? lane.apply(options)
                : switch (lane.number() % 3) {
                    case 0 ->
                        options.layer(Layer.RING, LayerMode.OFF)
                                .bufferCount(lane.promise() == Lane.Promise.NONE ? 1 : 2);
                    case 1 ->
                        options.reliability(
                                options.reliability() == Reliability.RELIABLE
                                        ? Reliability.BEST_EFFORT
                                        : Reliability.RELIABLE);
                    default -> options.ringSlots(4096);
                });
    }

    void requestStop() {
        stopping = true;
    }

    void close() throws InterruptedException {
        thread.join();
        publisher.close();
    }

    private void run() {
        Runnable once = this::sendAndPause;
        while (!stopping) {
            try {
                Shelter.step(once);
            } catch (OutOfMemoryError _) {
                LockSupport.parkNanos(100_000_000);
            }
        }
    }

    private void sendAndPause() {
        // A burst is deeper than the ring, and a pause lets most subscribers fall asleep.
        for (int left = random.nextInt(150) == 0 ? 200 : 1; left > 0 && !stopping; left--) {
            send();
        }
        // Some lanes tick, for a predictive subscriber to learn.
        LockSupport.parkNanos(lane.number() % 3 == 0 ? 50_000_000 : random.nextLong(200_000_000));
    }

    private void send() {
        int choice = random.nextInt(100);
        byte[] payload =
                new byte[SMALLEST + random.nextInt(choice == 0 ? LARGEST - SMALLEST : choice < 10 ? 8000 : 200)];
        random.nextBytes(payload);
        long start = System.nanoTime();
        ByteBuffer bytes =
                ByteBuffer.wrap(payload).putLong(stream).putLong(sequence + 1).putLong(start);
        CRC32 crc = new CRC32();
        crc.update(payload, 0, payload.length - Integer.BYTES);
        bytes.putInt(payload.length - Integer.BYTES, (int) crc.getValue());

        PublisherOptions options = publisher.options();
        boolean promised = options.reliability() == Reliability.RELIABLE
                || options.acknowledgeTimeout().isPositive();
        int subscribers = publisher.subscriberCount();
        long result;
        try {
            result = publisher.send(payload).ordinal();
        } catch (EcalException | OutOfMemoryError _) {
            result = Entry.THREW;
        }
        book.write(
                Entry.SEND,
                lane,
                stream,
                ++sequence,
                start,
                subscribers == publisher.subscriberCount() ? subscribers : -1,
                result,
                promised && options == publisher.options() ? 1 : 0,
                System.nanoTime() - start);
    }
}
