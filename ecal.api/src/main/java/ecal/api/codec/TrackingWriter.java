package ecal.api.codec;

import java.lang.foreign.MemorySegment;

/**
 * A writer that can update any older message of its own, not just the previous one.
 *
 * <p>Publishers remember the revision that each of their buffers holds. Partial writes therefore also work with
 * several buffers, and when one writer is sent to several publishers.
 */
public interface TrackingWriter extends PayloadWriter {
    /** {@return a number that stands for the present content, and differs after every change} */
    long revision();

    /**
     * Brings an older message up to date.
     *
     * @param revision what {@link #revision()} returned when this writer last wrote to the buffer
     * @param buffer unchanged since then
     * @return whether to publish the message
     */
    boolean writeChangesSince(long revision, MemorySegment buffer);
}
