package ecal.api.spi;

import ecal.api.codec.PayloadWriter;
import ecal.api.codec.TrackingWriter;
import java.lang.foreign.MemorySegment;
import org.jspecify.annotations.Nullable;

/** Memory in which messages are produced, and the knowledge of which one it holds. For the sender's thread only. */
public final class PayloadBuffer {
    private final MemorySegment memory;
    private MemorySegment slice;
    private long sliceSize;
    private @Nullable PayloadWriter writer;
    private long sendNumber;
    private long revision;

    /** Wraps writable memory that is aligned to 8 bytes. */
    public PayloadBuffer(MemorySegment memory) {
        this.memory = memory;
        slice = memory;
        sliceSize = memory.byteSize();
    }

    /** The size of the largest message that fits. */
    public long capacity() {
        return memory.byteSize();
    }

    /** The bytes of the last message. */
    public MemorySegment contents() {
        return slice;
    }

    /** The length of the last message. */
    public long size() {
        return sliceSize;
    }

    /** Forgets the last message and returns room for a new one. Repeating a size allocates nothing. */
    public MemorySegment overwrite(long size) {
        writer = null;
        if (sliceSize != size) {
            slice = memory.asSlice(0, size);
            sliceSize = size;
        }
        return slice;
    }

    /**
     * Has a writer bring the buffer up to date, with as little work as what it holds permits.
     *
     * @param number counts the publisher's attempts to send, successful or not
     * @param oldestTrusted the number of the first attempt after the last one that failed
     * @return what the writer returned
     */
    @SuppressWarnings("ReferenceEquality") // Only the very same writer knows what it wrote.
    public boolean update(PayloadWriter next, long size, long number, long oldestTrusted) {
        boolean own = writer == next && slice.byteSize() == size && sendNumber >= oldestTrusted;
        MemorySegment target = overwrite(size);
        boolean written;
        if (next instanceof TrackingWriter tracking) {
            written = own ? tracking.writeChangesSince(revision, target) : tracking.writeFull(target);
            revision = tracking.revision();
        } else {
            written = (own && sendNumber == number - 1) ? next.writeModified(target) : next.writeFull(target);
        }
        if (written) {
            writer = next;
            sendNumber = number;
        }
        return written;
    }
}
