package ecal.api.codec;

import ecal.api.config.Limits;
import ecal.api.core.DataType;
import ecal.api.core.TypeMismatchException;
import java.lang.foreign.MemorySegment;
import java.util.function.Function;

/**
 * What a subscriber needs to turn payloads into values. Implementations must be thread-safe.
 *
 * @param <T> the type of the values
 */
public interface Decoder<T> {
    /** {@return the type to announce} */
    DataType type();

    /**
     * Prepares to read the messages of one publisher.
     *
     * <p>The returned function is called by one thread at a time, so it may reuse its result. Its argument is
     * read-only and valid until the message's callback returns. An exception from it is reported, and the message is
     * skipped.
     *
     * @param announced the publisher's type
     * @return a function from payload to value
     * @throws TypeMismatchException to refuse the publisher
     */
    Function<MemorySegment, T> readerFor(DataType announced);

    /**
     * Prepares to read within a node's limits; this is what a subscriber calls. Override it only in a decoder that
     * interprets the announced descriptor.
     *
     * @param announced the publisher's type
     * @param limits those of the subscriber's node
     * @return by default, the result of {@link #readerFor(DataType)}
     * @throws TypeMismatchException to refuse the publisher
     */
    default Function<MemorySegment, T> readerFor(DataType announced, Limits limits) {
        return readerFor(announced);
    }
}
