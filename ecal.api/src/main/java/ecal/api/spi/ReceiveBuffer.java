package ecal.api.spi;

import ecal.api.core.EcalException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;

/**
 * Reusable off-heap memory for one received payload at a time, aligned as a {@link MessageSink} demands. The garbage
 * collector frees it, so a view that a program keeps stays harmless. Not thread-safe.
 */
public final class ReceiveBuffer {
    private MemorySegment memory = MemorySegment.NULL;
    private MemorySegment payload = memory.asReadOnly();

    /** Creates an empty buffer. */
    public ReceiveBuffer() {}

    /**
     * Makes room for a payload and returns the memory, which may be longer, to write it to.
     *
     * @throws EcalException if the JVM has no direct memory left
     */
    public MemorySegment prepare(long size) {
        if (payload.byteSize() != size) {
            MemorySegment room =
                    memory.byteSize() < size ? allocate(size + Math.min(memory.byteSize() / 2, 1 << 20)) : memory;
            payload = room.asSlice(0, size).asReadOnly();
            memory = room;
        }
        return memory;
    }

    /** Copies a payload in and returns {@link #payload()}. */
    public MemorySegment copyOf(MemorySegment source) {
        prepare(source.byteSize()).copyFrom(source);
        return payload;
    }

    /** The read-only payload of the size last prepared. */
    public MemorySegment payload() {
        return payload;
    }

    /** The bytes of memory held. */
    public long capacity() {
        return memory.byteSize();
    }

    /**
     * Allocates aligned memory that the garbage collector frees.
     *
     * @throws EcalException if the JVM has no direct memory left
     */
    public static MemorySegment allocate(long size) {
        try {
            return Arena.ofAuto().allocate(size, Long.BYTES);
        } catch (OutOfMemoryError e) {
            if (String.valueOf(e.getMessage()).startsWith("Java heap")) {
                // A passing state of the program, and no fault of this message.
                throw e;
            }
            throw new EcalException(
                    "Cannot allocate " + size + " bytes for a message: raise -XX:MaxDirectMemorySize", e);
        }
    }
}
