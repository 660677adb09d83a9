package ecal.net.service;

import ecal.api.config.Limits;
import ecal.api.spi.MalformedException;
import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.ReadableByteChannel;
import org.jspecify.annotations.Nullable;

/** Gathers frames of one type from a channel, blocking or not. Memory grows with what arrives, not with what is claimed. */
final class IncomingFrames {
    /** The JDK moves heap bytes through a native buffer of the same size, which each thread then keeps. */
    static final int CHUNK = 256 << 10;

    /** What a body may have beside its payload: names, and the text of an error. */
    private static final int ENVELOPE = 256 << 10;

    private static final int GROWTH = 4;

    private final ReadableByteChannel channel;
    private final FrameType type;
    private final long maxBody;
    /** Lets a small frame arrive in one system call. */
    private final ByteBuffer ahead = ByteBuffer.allocate(16 << 10).flip();

    private @Nullable ByteBuffer body;
    private int padding;
    private int length;

    IncomingFrames(ReadableByteChannel channel, FrameType type, Limits limits) {
        this.channel = channel;
        this.type = type;
        maxBody = limits.messageBytes() + ENVELOPE;
    }

    /** Returns the next body, which the caller may keep, or null if the channel has no more bytes for now. */
    @Nullable
    ByteBuffer next() throws IOException, MalformedException {
        while (body == null) {
            if (ahead.remaining() >= FrameType.HEADER_SIZE) {
                FrameType.Lengths lengths = type.readHeader(ahead, maxBody);
                padding = lengths.padding();
                length = lengths.body();
                body = ByteBuffer.allocate(Math.min(length, CHUNK));
            } else if (!readAhead()) {
                return null;
            }
        }
        while (padding > 0) {
            if (!ahead.hasRemaining() && !readAhead()) {
                return null;
            }
            padding -= take(padding).remaining();
        }
        return fill(body);
    }

    /** Whether bytes have arrived that no frame has taken. */
    boolean hasSurplus() {
        return ahead.hasRemaining();
    }

    private @Nullable ByteBuffer fill(ByteBuffer start) throws IOException, MalformedException {
        ByteBuffer target = start;
        while (target.position() < length) {
            if (target.position() == target.capacity()) {
                int capacity = (int) Math.min(length, (long) target.capacity() * GROWTH);
                target = allocate(capacity).put(target.flip());
                body = target;
            }
            target.limit(target.position() + Math.min(target.capacity() - target.position(), CHUNK));
            if (ahead.hasRemaining()) {
                target.put(take(target.remaining()));
            } else if (!read(target)) {
                return null;
            }
        }
        body = null;
        return target.flip();
    }

    private ByteBuffer allocate(int capacity) throws MalformedException {
        try {
            return ByteBuffer.allocate(capacity);
        } catch (OutOfMemoryError _) {
            throw new MalformedException("it sent a frame of " + length + " bytes, for which the heap has no room");
        }
    }

    private ByteBuffer take(int most) {
        ByteBuffer part = ahead.slice(ahead.position(), Math.min(most, ahead.remaining()));
        ahead.position(ahead.position() + part.remaining());
        return part;
    }

    private boolean readAhead() throws IOException {
        try {
            return read(ahead.compact());
        } finally {
            ahead.flip();
        }
    }

    private boolean read(ByteBuffer target) throws IOException {
        int count = channel.read(target);
        if (count < 0) {
            throw new EOFException("the other end has left");
        }
        return count > 0;
    }
}
