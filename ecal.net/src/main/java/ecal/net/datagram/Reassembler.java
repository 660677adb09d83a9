package ecal.net.datagram;

import ecal.api.spi.MalformedException;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.concurrent.TimeUnit;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Turns untrusted datagrams back into messages. Memory is spent only on bytes that have arrived, never on what a header
 * claims, and the oldest incomplete message gives way when the limit is reached. Not thread-safe.
 */
public final class Reassembler {
    private static final long EXPIRY_NANOS = TimeUnit.SECONDS.toNanos(5);
    /** Charged for each part besides its bytes, so that empty ones cannot pile up. */
    private static final int BOOKKEEPING_BYTES = 128;

    /** Up to this size, the memory of a complete message is kept for the next, once in pieces and once joined. */
    private static final int REUSED_BYTES = 16 << 20;

    private final long memoryLimit;
    private final LinkedHashMap<Key, Partial> partials = new LinkedHashMap<>(16, 0.75f, true);
    private final Deque<byte[]> spareFragments = new ArrayDeque<>();
    private ByteBuffer joined = ByteBuffer.allocate(0);
    private final Starvation starvation;
    private long memory;

    private record Key(InetSocketAddress source, int id) {}

    private static final class Partial {
        final TreeMap<Integer, byte[]> fragments = new TreeMap<>();
        int announcedCount = -1;
        int announcedLength;
        long length;
        long lastSeen;

        long memory() {
            return length + (fragments.size() + 1L) * BOOKKEEPING_BYTES;
        }
    }

    /** {@code onStarved} hears of a sender whose messages of some size keep arriving in part, and never whole. */
    public Reassembler(long memoryLimit, BiConsumer<InetSocketAddress, Integer> onStarved) {
        starvation = new Starvation(onStarved);
        this.memoryLimit = memoryLimit;
    }

    /**
     * Takes one datagram, which fills the buffer from 0 to its limit.
     *
     * @return a message that it completes, between position and limit and valid until the next call, or else null
     * @throws MalformedException if the datagram is eCAL's but wrong, or its message is too large
     */
    public @Nullable ByteBuffer accept(ByteBuffer datagram, InetSocketAddress source, long now)
            throws MalformedException {
        if (!Framing.hasHeader(datagram.order(ByteOrder.LITTLE_ENDIAN))) {
            return null;
        }
        expire(now);
        int kind = datagram.getInt(Framing.KIND);
        int number = datagram.getInt(Framing.NUMBER);
        int length = datagram.getInt(Framing.LENGTH);
        if (number < 0
                || length < 0
                || (kind != Framing.ANNOUNCEMENT && length > datagram.limit() - Framing.HEADER_SIZE)) {
            throw new MalformedException("a datagram is shorter than its header claims");
        }
        return switch (kind) {
            case Framing.WHOLE -> datagram.limit(Framing.HEADER_SIZE + length).position(Framing.HEADER_SIZE);
            case Framing.ANNOUNCEMENT, Framing.FRAGMENT ->
                addPart(datagram, new Key(source, datagram.getInt(Framing.ID)), now);
            default -> null;
        };
    }

    private @Nullable ByteBuffer addPart(ByteBuffer datagram, Key key, long now) throws MalformedException {
        int number = datagram.getInt(Framing.NUMBER);
        int length = datagram.getInt(Framing.LENGTH);
        Partial partial = Objects.requireNonNullElseGet(remove(key), Partial::new);
        partial.lastSeen = now;
        if (datagram.getInt(Framing.KIND) == Framing.FRAGMENT) {
            if (!partial.fragments.containsKey(number)) {
                byte[] bytes = fragmentMemory(length);
                datagram.get(Framing.HEADER_SIZE, bytes);
                partial.fragments.put(number, bytes);
                partial.length += length;
            }
        } else if (partial.announcedCount < 0) {
            partial.announcedCount = number;
            partial.announcedLength = length;
        }
        if (partial.announcedLength > memoryLimit || partial.memory() > memoryLimit) {
            throw new MalformedException("a message is larger than java.limits.reassembly_bytes, " + memoryLimit);
        }
        if (partial.announcedCount >= 0 && partial.fragments.size() >= partial.announcedCount) {
            ByteBuffer message = join(partial);
            starvation.completed(key.source(), partial.announcedLength, now);
            return message;
        }
        while (memory + partial.memory() > memoryLimit) {
            giveUpOldest();
        }
        partials.put(key, partial);
        memory += partial.memory();
        return null;
    }

    private byte[] fragmentMemory(int length) {
        return !spareFragments.isEmpty() && spareFragments.peek().length == length
                ? spareFragments.pop()
                : new byte[length];
    }

    private ByteBuffer join(Partial partial) throws MalformedException {
        if (partial.length != partial.announcedLength
                || partial.fragments.isEmpty()
                || partial.fragments.lastKey() != partial.announcedCount - 1) {
            throw new MalformedException("the fragments of a message do not add up");
        }
        ByteBuffer message = partial.announcedLength <= joined.capacity()
                ? joined.clear()
                : ByteBuffer.allocate(partial.announcedLength).order(ByteOrder.LITTLE_ENDIAN);
        if (message.capacity() <= REUSED_BYTES) {
            joined = message;
            spareFragments.clear();
            partial.fragments.reversed().values().forEach(spareFragments::push);
        }
        partial.fragments.values().forEach(message::put);
        return message.flip();
    }

    private void expire(long now) {
        while (!partials.isEmpty() && now - partials.firstEntry().getValue().lastSeen > EXPIRY_NANOS) {
            giveUpOldest();
        }
    }

    private void giveUpOldest() {
        Map.Entry<Key, Partial> oldest = partials.firstEntry();
        remove(oldest.getKey());
        starvation.failed(oldest.getKey().source(), oldest.getValue().announcedLength, oldest.getValue().lastSeen);
    }

    private @Nullable Partial remove(Key key) {
        Partial partial = partials.remove(key);
        memory -= partial == null ? 0 : partial.memory();
        return partial;
    }
}
