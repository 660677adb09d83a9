package ecal.record;

import ecal.api.codec.Decoder;
import ecal.api.core.DataType;
import ecal.api.core.TypeMismatchException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Function;

/** Decodes the messages of one stream, with a reader for each type. Thread-safe. */
final class Decoding<T> {
    private static final long SLAB_BYTES = 16 << 10;

    private final Decoder<T> decoder;
    private final Map<DataType, Function<MemorySegment, T>> readers = new HashMap<>();
    private MemorySegment free = MemorySegment.NULL;

    Decoding(Decoder<T> decoder) {
        this.decoder = decoder;
    }

    synchronized T decode(Channel channel, MemorySegment payload) {
        return readers.computeIfAbsent(channel.type(), type -> {
                    try {
                        return decoder.readerFor(type);
                    } catch (TypeMismatchException e) {
                        throw new TypeMismatchException("Cannot decode the " + channel + ": " + e.getMessage());
                    }
                })
                .apply(alignedCopy(payload));
    }

    /** A subscriber's payload is aligned and also serves as a ByteBuffer, and no array does both. Small ones share a slab. */
    private MemorySegment alignedCopy(MemorySegment payload) {
        long size = Math.ceilDiv(payload.byteSize(), Long.BYTES) * Long.BYTES;
        if (size >= free.byteSize()) {
            free = Arena.ofAuto().allocate(Math.max(size, SLAB_BYTES), Long.BYTES);
        }
        MemorySegment copy = free.asSlice(0, payload.byteSize()).copyFrom(payload);
        free = free.asSlice(size);
        return copy.asReadOnly();
    }
}
