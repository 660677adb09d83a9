package ecal.record;

import ecal.api.core.TypeMismatchException;
import ecal.record.model.Entry;
import ecal.record.model.Nanos;
import java.lang.foreign.MemorySegment;
import java.time.Instant;

/**
 * A recorded message. It owns its payload, so it may be kept, also after its recording is closed.
 *
 * @param <T> the type of the value
 */
public final class Message<T> {
    final Entry entry;

    private final Channel channel;

    private final Decoding<T> decoding;

    Message(Channel channel, Entry entry, Decoding<T> decoding) {
        this.channel = channel;
        this.entry = entry;
        this.decoding = decoding;
    }

    /** {@return its topic, type and publisher} */
    public Channel channel() {
        return channel;
    }

    /**
     * Decodes the payload, on each call. If the decoder reuses its result, as that of a struct's view does, the value is valid
     * until the next call on a message of the same stream.
     *
     * @return the value
     * @throws TypeMismatchException if the decoder refuses the channel's type
     */
    public T value() {
        return decoding.decode(channel, payload());
    }

    /** {@return the bytes of the message, read-only and on the heap} Read wider values from it with unaligned layouts. */
    public MemorySegment payload() {
        return MemorySegment.ofArray(entry.array()).asReadOnly();
    }

    /** {@return when the recorder received the message} */
    public Instant receiveTime() {
        return Nanos.toInstant(entry.receiveTime());
    }

    /** {@return the publisher's time of sending, or the receive time if the recording has no other} */
    public Instant sendTime() {
        return Nanos.toInstant(entry.sendTime());
    }

    /** {@return the publisher's message counter, or 0 if the recording has none} */
    public long clock() {
        return entry.clock();
    }

    /** {@return the filter id that the publisher gave the message, normally 0} */
    public long filterId() {
        return entry.filterId();
    }

    @Override
    public String toString() {
        return "message of " + entry.size() + " bytes on '" + channel.topic() + "' at " + receiveTime();
    }
}
