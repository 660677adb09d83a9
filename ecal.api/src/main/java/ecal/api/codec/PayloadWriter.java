package ecal.api.codec;

import java.lang.foreign.MemorySegment;

/**
 * Writes a message straight into the memory from which it is delivered.
 *
 * {@snippet :
 * record Fill(long size, byte value) implements PayloadWriter {
 *     @Override
 *     public boolean writeFull(MemorySegment buffer) {
 *         buffer.fill(value);
 *         return true;
 *     }
 * }
 * }
 *
 * <p>The methods run on the sending thread, and not at all when nobody would receive the message. The buffer is
 * {@link #size()} bytes long, aligned to 8 bytes, and valid only during the call. A writer that returns {@code false}
 * or throws publishes nothing, and its next write is a full one.
 */
public interface PayloadWriter {
    /** {@return the size of the message in bytes} */
    long size();

    /**
     * Writes the whole message.
     *
     * @param buffer holds arbitrary bytes
     * @return whether to publish the message
     */
    boolean writeFull(MemorySegment buffer);

    /**
     * Writes only what has changed. A zero-copy publisher calls this instead of {@link #writeFull} when the buffer
     * holds its previous message, and this writer wrote that message at the same size.
     *
     * @param buffer holds the previous message
     * @return whether to publish the message
     */
    default boolean writeModified(MemorySegment buffer) {
        return writeFull(buffer);
    }
}
