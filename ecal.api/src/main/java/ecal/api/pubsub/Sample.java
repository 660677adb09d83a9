package ecal.api.pubsub;

import ecal.api.core.DataType;
import ecal.api.core.EntityId;
import ecal.api.core.Layer;
import java.lang.foreign.MemorySegment;

/**
 * A received message. It is valid during its callback only, and the object is reused; afterwards its methods throw
 * {@link IllegalStateException} or describe a later message. Keep a {@link #copy()} instead.
 *
 * {@snippet :
 * List<Sample<String>> kept = Collections.synchronizedList(new ArrayList<>());
 * ecal.subscriber("hello", Codec.string()).onMessage(sample -> {
 *     System.out.println(sample.value() + " from " + sample.publisher());
 *     kept.add(sample.copy());
 * });
 * }
 *
 * @param <T> the type of the value
 */
public interface Sample<T> {
    /** {@return the decoded value} A value that is a view of the payload is valid as long as the sample. */
    T value();

    /** {@return the bytes of the message, read-only and aligned to 8 bytes} */
    MemorySegment payload();

    /** {@return who sent the message} */
    EntityId publisher();

    /** {@return the type under which the message was sent} */
    DataType type();

    /** {@return the send time in microseconds, by default since the Unix epoch} */
    long timeMicros();

    /** {@return the publisher's message counter} */
    long clock();

    /** {@return the filter id that the publisher gave the message, normally 0} */
    long filterId();

    /** {@return whether it was sent reliably or with acknowledgement} Its publisher then waits for a slow callback. */
    boolean isPromised();

    /** {@return how many of its last messages the publisher keeps for late subscribers} With any, they are a state. */
    int history();

    /** {@return the layer that carried the message} */
    Layer layer();

    /** {@return an immutable sample with its own copy of the payload, valid for ever and on any thread} */
    Sample<T> copy();
}
