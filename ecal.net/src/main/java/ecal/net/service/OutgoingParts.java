package ecal.net.service;

import ecal.api.spi.WireWriter;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.WritableByteChannel;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.function.Function;

/** Cuts the messages of a {@link Duplex} into parts. Large ones go one after the other, and small ones in between. Not thread-safe. */
final class OutgoingParts {
    private static final int SMALL_BYTES = 64 << 10;
    private static final int PART_BYTES = 256 << 10;

    private final TypeSlots slots = new TypeSlots();
    private final Deque<Integer> cancellations = new ArrayDeque<>();
    private final Deque<Message> small = new ArrayDeque<>();
    private final Deque<Message> large = new ArrayDeque<>();
    /** What waits for the socket, from its start to its position. */
    private ByteBuffer staged = ByteBuffer.allocateDirect(8 << 10);

    /** A request or a response. Its head is made only when it goes out, as the types' slots depend on the order. */
    static final class Message {
        final int id;
        private final Function<TypeSlots, WireWriter> head;
        private final ByteBuffer payload;
        private boolean begun;
        private boolean taken;

        Message(int id, Function<TypeSlots, WireWriter> head, ByteBuffer payload) {
            this.id = id;
            this.head = head;
            this.payload = payload.slice();
        }

        /** Whether its payload is no longer needed. */
        boolean isTaken() {
            return taken;
        }

        boolean isSmall() {
            return payload.limit() <= SMALL_BYTES;
        }
    }

    void add(Message message) {
        (message.isSmall() ? small : large).add(message);
        if (message.isSmall()) {
            stageSmall();
        }
    }

    /** Sends no more of a message, and returns whether the other end has heard of it. */
    boolean withdraw(Message message) {
        if (!message.taken) {
            (message.isSmall() ? small : large).remove(message);
            message.taken = true;
        }
        return message.begun;
    }

    void cancel(int id) {
        cancellations.add(id);
    }

    boolean isEmpty() {
        return staged.position() == 0 && cancellations.isEmpty() && small.isEmpty() && large.isEmpty();
    }

    /** Writes once, and returns whether the channel has taken all that it was given. */
    boolean writeTo(WritableByteChannel channel) throws IOException {
        stageSmall();
        if (!large.isEmpty() && staged.position() < PART_BYTES / 2 && stage(large.element())) {
            large.remove();
        }
        try {
            channel.write(staged.flip());
            return !staged.hasRemaining();
        } finally {
            staged.compact();
        }
    }

    private void stageSmall() {
        while (!cancellations.isEmpty()) {
            room(Duplex.HEADER_SIZE)
                    .putInt(cancellations.remove())
                    .putInt(0)
                    .putInt(0)
                    .putInt(Duplex.CANCELLED);
        }
        // The rest is left to a large one, which so gets its turn.
        while (!small.isEmpty() && staged.position() < SMALL_BYTES && stage(small.element())) {
            small.remove();
        }
    }

    /** Returns whether that was the last part. */
    private boolean stage(Message message) {
        ByteBuffer payload = message.payload;
        WireWriter head = message.begun ? new WireWriter() : message.head.apply(slots);
        int size = Math.min(payload.remaining(), PART_BYTES);
        room(Duplex.HEADER_SIZE + head.size() + size)
                .putInt(message.id)
                .putInt(head.size())
                .putInt(size)
                .putInt(payload.limit());
        head.writeTo(staged);
        staged.put(payload.slice(payload.position(), size));
        payload.position(payload.position() + size);
        message.begun = true;
        message.taken = !payload.hasRemaining();
        return message.taken;
    }

    private ByteBuffer room(int bytes) {
        if (staged.remaining() < bytes) {
            staged = ByteBuffer.allocateDirect(staged.position() + bytes + staged.capacity() / 2)
                    .put(staged.flip());
        }
        return staged;
    }
}
