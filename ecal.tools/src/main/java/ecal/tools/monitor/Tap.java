package ecal.tools.monitor;

import ecal.api.Ecal;
import ecal.api.codec.Codec;
import ecal.api.config.Overflow;
import ecal.api.config.WaitStrategy;
import ecal.api.core.DataType;
import ecal.api.core.EntityId;
import ecal.api.core.Layer;
import ecal.api.pubsub.Sample;
import ecal.api.pubsub.Subscriber;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * A subscription that keeps a recent message of a topic, and holds its publishers up as little as a subscriber can.
 *
 * <p>A queue would copy every message. The callback sees them in place instead, and returns at once unless its
 * allowance covers a copy. It never decodes, takes a lock or waits for a browser.
 */
final class Tap implements AutoCloseable {
    static final long LARGEST_DECODED = 16 << 20;
    private static final long BYTES_OF_A_LARGER_ONE = 1024;
    private static final long BYTES_PER_SECOND = 32 << 20;
    /** Unused allowance is saved for this long, so that a short burst is taken up to its last message. */
    private static final long SAVED_NANOS = 100_000_000;

    /** The payload is shorter than the size if the message is too large to decode. */
    record Message(
            long id,
            EntityId publisher,
            long receivedNanos,
            DataType type,
            Layer layer,
            long clock,
            long size,
            MemorySegment payload) {}

    private final Subscriber<MemorySegment> subscriber;
    private volatile @Nullable Message latest;
    private long nextCopyNanos = System.nanoTime() - SAVED_NANOS;
    /** Starts above the numbers of an earlier tap, which a page that comes back still asks with. */
    private long lastId = System.currentTimeMillis() * 1000;

    Tap(Ecal ecal, String topic) {
        // Set here because a configuration file could choose values that block, spin or filter.
        subscriber = ecal.subscriber(
                topic,
                Codec.segment(),
                options -> options.queue(16, Overflow.AUTOMATIC)
                        .waitStrategy(WaitStrategy.ADAPTIVE)
                        .filterIds(Set.of())
                        .layer(Layer.TCP, true));
        subscriber.onMessage(this::offer);
    }

    Optional<Message> latest() {
        return Optional.ofNullable(latest);
    }

    private void offer(Sample<MemorySegment> sample) {
        long now = System.nanoTime();
        long idle = now - nextCopyNanos;
        if (idle < 0) {
            return;
        }
        long size = sample.payload().byteSize();
        MemorySegment kept = size <= LARGEST_DECODED
                ? sample.copy().payload()
                : MemorySegment.ofArray(
                        sample.payload().asSlice(0, BYTES_OF_A_LARGER_ONE).toArray(ValueLayout.JAVA_BYTE));
        nextCopyNanos = now - Math.min(idle, SAVED_NANOS) + kept.byteSize() * 1_000_000_000 / BYTES_PER_SECOND;
        latest = new Message(
                ++lastId, sample.publisher(), now, sample.type(), sample.layer(), sample.clock(), size, kept);
    }

    @Override
    public void close() {
        subscriber.close();
    }
}
