package ecal.record;

import ecal.api.core.EcalException;
import ecal.record.model.Extras;
import ecal.record.model.Nanos;
import java.time.Instant;

/** A file inside an MCAP recording, or the description or bookmarks of a measurement. Immutable. */
public final class Attachment {
    private final Extras.Attached attached;

    Attachment(Extras.Attached attached) {
        this.attached = attached;
    }

    /** {@return its name, as the recording gives it} Check it before using it as a path. */
    public String name() {
        return attached.name();
    }

    /** {@return its media type, such as {@code text/plain}} */
    public String mediaType() {
        return attached.mediaType();
    }

    /** {@return the time in the recording that it belongs to} */
    public Instant time() {
        return Nanos.toInstant(attached.logTime());
    }

    /** {@return its size in bytes} */
    public long size() {
        return attached.size();
    }

    /**
     * Reads the content, while the recording is open.
     *
     * @return a new array
     * @throws EcalException if it is damaged
     */
    public byte[] read() {
        return attached.content().get();
    }
}
