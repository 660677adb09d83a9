package ecal.api.spi;

import ecal.api.config.PublisherOptions;
import ecal.api.core.EcalException;
import java.lang.foreign.MemorySegment;
import org.jspecify.annotations.Nullable;

/**
 * Where a publisher sends: it awaits room, claims and fills a buffer unless it has the payload already, commits, and has
 * a promise confirmed. For the sender, which is one thread at a time and holds no registry lock. All waits are within
 * {@link OutletContext#patience()}.
 */
public interface Outlet {
    /** Whether a message fits into the room that was made for an earlier one, so that it need not await any. */
    default boolean hasRoom(long size) {
        return false;
    }

    /**
     * Applies back-pressure and reserves memory before a message is produced.
     *
     * @param options those of this send
     * @return false if there is no room in time; the message then goes out on no layer
     * @throws EcalException if there is no memory for the message
     */
    default boolean awaitRoom(long size, PublisherOptions options) {
        return true;
    }

    /**
     * Takes the buffer for the next message, which no subscriber reads until it is committed.
     *
     * @return null if the message is to be produced in private memory
     * @throws EcalException if there is no memory for it
     */
    default @Nullable PayloadBuffer claim(long size) {
        return null;
    }

    /** Gives the claimed buffer, if there is one, back unpublished. */
    default void abort() {}

    /** The subscribers, the options or the header's terms have changed, or a message may have left a gap. */
    default void reconsider() {}

    /**
     * Sends a message. Both arguments are valid during the call only.
     *
     * @param payload the contents of the claimed buffer, if there is one; they stay readable until the next claim
     * @return false if the layer is out of order, which it has reported
     */
    boolean commit(MessageHeader header, MemorySegment payload);

    /** Whether {@link #commit} takes any kind of segment, and publishes nothing if reading that fails. */
    default boolean isAtomic() {
        return false;
    }

    /** Follows a commit, and wakes the subscribers unless that has. Returns false if the layer is out of order. */
    default boolean wake() {
        return true;
    }

    /** Follows a commit in place of {@link #wake()}, and also returns whether the message's promise, if any, holds. */
    default boolean confirm(MessageHeader header) {
        return header.confirmation.getAsBoolean();
    }
}
