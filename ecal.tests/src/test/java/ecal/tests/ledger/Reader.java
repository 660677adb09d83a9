package ecal.tests.ledger;

import ecal.api.Ecal;
import ecal.api.codec.Codec;
import ecal.api.codec.Decoder;
import ecal.api.config.WaitStrategy;
import ecal.api.pubsub.Sample;
import ecal.api.pubsub.Subscriber;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import java.util.zip.CRC32;

/** Receives on one lane, and checks every sample twice, with a pause in between now and then. */
final class Reader {
    private final Lane lane;
    private final Book book;
    private final long id;
    private final Subscriber<?> subscriber;
    private final ByteBuffer copy = ByteBuffer.allocate(Writer.LARGEST);
    private final CRC32 crc = new CRC32();
    private volatile boolean closing;
    private long count;

    Reader(Ecal ecal, Lane lane, WaitStrategy strategy, Book book, long id) {
        this.lane = lane;
        this.book = book;
        this.id = id;
        Decoder<?> decoder = lane.isInPlace() ? Codec.segment() : Codec.bytes();
        subscriber = ecal.subscriber(lane.topic(), decoder, options -> lane.apply(options, strategy));
        Consumer<Sample<?>> check = this::check;
        if (strategy == WaitStrategy.CALLER) {
            (id % 2 == 0 ? Thread.ofVirtual() : Thread.ofPlatform().daemon()).start(() -> poll(check));
        } else {
            subscriber.onMessage(check);
        }
    }

    Lane lane() {
        return lane;
    }

    /** Has the next callback close its own subscriber. */
    void closeInCallback() {
        closing = true;
    }

    boolean isOpen() {
        return subscriber.isOpen();
    }

    void writeDrops() {
        book.write(Entry.DROPS, lane, 0, 0, 0, 0, id, 0, subscriber.dropCount());
    }

    private void poll(Consumer<Sample<?>> check) {
        Duration wait = Duration.ofSeconds(1);
        Runnable once = () -> subscriber.poll(wait, 16, check);
        while (subscriber.isOpen()) {
            try {
                Shelter.step(once);
            } catch (OutOfMemoryError _) {
                LockSupport.parkNanos(100_000_000);
            }
        }
    }

    private void check(Sample<?> sample) {
        boolean intact = isIntact(sample);
        long stream = copy.getLong(0);
        long sequence = copy.getLong(Long.BYTES);
        if (++count % 16 == 0 && !Thread.currentThread().isVirtual()) {
            LockSupport.parkNanos(2_000_000);
        }
        intact &= isIntact(sample) && sequence == copy.getLong(Long.BYTES);
        book.write(
                intact ? Entry.SAMPLE : Entry.DAMAGED,
                lane,
                stream,
                sequence,
                copy.getLong(2 * Long.BYTES),
                subscriber.publisherCount(),
                id,
                sample.clock(),
                subscriber.dropCount());
        if (closing) {
            subscriber.close();
        }
    }

    private boolean isIntact(Sample<?> sample) {
        int size = (int) sample.payload().byteSize();
        if (size < Integer.BYTES) {
            return false;
        }
        if (sample.value() instanceof byte[] bytes) {
            copy.put(0, bytes);
        } else {
            try {
                MemorySegment.copy(sample.payload(), ValueLayout.JAVA_BYTE, 0, copy.array(), 0, size);
            } catch (InternalError _) {
                return false;
            }
        }
        crc.reset();
        crc.update(copy.array(), 0, size - Integer.BYTES);
        return copy.getInt(size - Integer.BYTES) == (int) crc.getValue();
    }
}
