package ecal.net.service;

import ecal.api.config.Limits;
import ecal.api.spi.MalformedException;
import ecal.api.spi.Reply;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/** Puts the parts of a {@link Duplex} together. Memory grows with what arrives, not with what is claimed. Not thread-safe. */
final class IncomingParts {
    /** What a head may have beside a descriptor: names, and the text of an error. */
    private static final int ENVELOPE = 256 << 10;

    private static final int GROWTH = 4;

    /** Takes what is complete. */
    interface Listener {
        void received(int id, CallFormat.Body body);

        /** A message has arrived, but cannot be taken. */
        void refused(int id, String reason);

        void cancelled(int id);
    }

    /** Bytes that are being gathered, or are skipped if they have no room. */
    private static final class Gathering {
        final int id;
        final int size;

        @Nullable
        ByteBuffer bytes;

        int count;
        CallFormat.@Nullable Body head;
        String refusal = "";

        Gathering(int id, int size, boolean wanted) {
            this.id = id;
            this.size = size;
            bytes = wanted ? ByteBuffer.allocate(0) : null;
        }

        void take(ByteBuffer from, int length) {
            count += length;
            try {
                if (bytes != null && bytes.capacity() < count) {
                    long capacity = Math.max((long) count * GROWTH, IncomingFrames.CHUNK);
                    bytes = ByteBuffer.allocate((int) Math.min(size, capacity)).put(bytes.flip());
                }
            } catch (OutOfMemoryError _) {
                bytes = null;
                refusal = "it has " + size + " bytes, for which the heap has no room";
            }
            if (bytes != null) {
                bytes.put(from.slice(from.position(), length));
            }
            from.position(from.position() + length);
        }
    }

    private final Limits limits;
    private final Listener listener;
    private final TypeSlots slots = new TypeSlots();
    /** The one message whose further parts are still to come. */
    private @Nullable Gathering large;
    // Of the part that is being read.
    private @Nullable Gathering head;
    private @Nullable Gathering message;
    private int left;

    IncomingParts(Limits limits, Listener listener) {
        this.limits = limits;
        this.listener = listener;
    }

    /** Consumes all but an incomplete header. */
    void take(ByteBuffer in) throws MalformedException {
        while (message != null || in.remaining() >= Duplex.HEADER_SIZE) {
            if (message == null) {
                begin(in.getInt(), in.getInt(), in.getInt(), in.getInt());
            } else if (!fill(message, in)) {
                return;
            }
        }
    }

    private void begin(int id, int headSize, int partSize, int size) throws MalformedException {
        boolean continues = large != null && large.id == id;
        if (size == Duplex.CANCELLED) {
            large = continues ? null : large;
            listener.cancelled(id);
            return;
        }
        if (headSize < 0 || headSize > limits.descriptorBytes() + (long) ENVELOPE || continues != (headSize == 0)) {
            throw new MalformedException("it sent a call with a head of " + headSize
                    + " bytes, which is out of place or beyond java.limits.descriptor_bytes");
        }
        Gathering next = large != null && continues ? large : new Gathering(id, size, size <= limits.messageBytes());
        if (size < 0
                || partSize < 0
                || partSize > next.size - next.count
                || (large != null && !continues && partSize < size)) {
            throw new MalformedException("it sent a part that fits no call");
        }
        head = continues ? null : new Gathering(id, headSize, true);
        message = next;
        left = partSize;
    }

    /** Returns whether the part is complete. */
    private boolean fill(Gathering target, ByteBuffer in) throws MalformedException {
        if (head != null) {
            head.take(in, Math.min(in.remaining(), head.size - head.count));
            if (head.count < head.size) {
                return false;
            }
            if (head.bytes == null) {
                throw new MalformedException("it sent a head, but " + head.refusal);
            }
            target.head = CallFormat.decode(head.bytes.flip(), slots, limits);
            head = null;
        }
        int length = Math.min(in.remaining(), left);
        target.take(in, length);
        left -= length;
        if (left > 0) {
            return false;
        }
        message = null;
        large = target.count < target.size ? target : target.equals(large) ? null : large;
        if (target.count == target.size) {
            deliver(target);
        }
        return true;
    }

    private void deliver(Gathering whole) {
        if (whole.bytes == null || whole.head == null) {
            listener.refused(
                    whole.id,
                    whole.refusal.isEmpty()
                            ? "its payload has " + whole.size + " bytes, but java.limits.message_bytes is "
                                    + limits.messageBytes()
                            : whole.refusal);
            return;
        }
        Reply bare = whole.head.content();
        listener.received(
                whole.id,
                new CallFormat.Body(
                        whole.head.method(),
                        new Reply(bare.executed(), bare.returnValue(), bare.type(), whole.bytes.flip(), bare.error())));
    }
}
