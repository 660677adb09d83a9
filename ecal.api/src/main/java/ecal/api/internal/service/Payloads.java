package ecal.api.internal.service;

import ecal.api.codec.Codec;
import ecal.api.codec.PayloadWriter;
import ecal.api.config.Limits;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.ValueLayout;
import java.nio.ByteBuffer;
import java.util.Objects;

/** Applies codecs to requests and responses. Payloads are on the heap, so a decoded view stays valid. */
final class Payloads {
    private Payloads() {}

    /** Encodes a value. The result may be the value's own memory. */
    static <T> ByteBuffer lend(Codec<T> codec, T value, Limits limits) {
        if (value instanceof byte[] bytes && codec.equals(Codec.bytes())) {
            checkSize(bytes.length, limits);
            return ByteBuffer.wrap(bytes);
        }
        PayloadWriter writer = codec.encode(value);
        long size = checkSize(writer.size(), limits);
        // Writers are promised an alignment that no byte array has.
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment buffer = arena.allocate(size, Long.BYTES);
            if (!writer.writeFull(buffer)) {
                throw new IllegalArgumentException("The codec of '" + codec.type() + "' declined to write the value");
            }
            return ByteBuffer.wrap(buffer.toArray(ValueLayout.JAVA_BYTE));
        }
    }

    static ByteBuffer copy(ByteBuffer payload) {
        return ByteBuffer.allocate(payload.remaining()).put(payload.duplicate()).flip();
    }

    /** The text by which a failure is explained to a caller. */
    static String explain(Throwable failure) {
        return Objects.requireNonNullElse(
                failure.getMessage(), failure.getClass().getName());
    }

    private static long checkSize(long size, Limits limits) {
        if (size > limits.messageBytes()) {
            throw new IllegalArgumentException(
                    "The payload has " + size + " bytes, but java.limits.message_bytes is " + limits.messageBytes());
        }
        return size;
    }
}
