package ecal.api.spi;

import ecal.api.core.EcalException;
import java.lang.foreign.MemorySegment;

/** An outlet in whose memory a message can be produced. Each claim is followed by one commit or abort. */
public interface InPlaceOutlet extends Outlet {
    /**
     * Takes the buffer for the next message, which no subscriber reads until it is committed.
     *
     * @throws EcalException if there is no memory for it
     */
    PayloadBuffer claim(long size);

    /** Publishes the claimed buffer, with the result of {@link #publish}. The sender may go on reading it until the next claim. */
    boolean commit(MessageHeader header);

    /** Gives the claimed buffer back unpublished. */
    void abort();

    @Override
    default boolean publish(MessageHeader header, MemorySegment payload) {
        PayloadBuffer buffer = claim(payload.byteSize());
        boolean copied = false;
        try {
            buffer.overwrite(payload.byteSize()).copyFrom(payload);
            copied = true;
        } finally {
            if (!copied) {
                abort();
            }
        }
        return commit(header);
    }
}
