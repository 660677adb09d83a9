package ecal.api.pubsub;

import ecal.api.codec.Codec;
import ecal.api.codec.PayloadWriter;
import ecal.api.config.PublisherOptions;
import ecal.api.core.DataType;
import ecal.api.core.EcalException;
import java.time.Duration;
import java.util.function.UnaryOperator;

/**
 * Sends messages on one topic. Thread-safe; concurrent sends take turns.
 *
 * {@snippet :
 * Publisher<String> hello = ecal.publisher("hello", Codec.string());
 * hello.awaitSubscribers(1, Duration.ofSeconds(5));
 * SendResult result = hello.send("Hello, eCAL");
 * if (!result.wasSent()) {
 *     System.err.println("Not sent: " + result);
 * }
 * }
 *
 * <p>A send or loan throws what its codec or writer throws, {@link EcalException} if the message exceeds the size limit or
 * shared memory is full, and {@link IllegalStateException} if the same thread is in the middle of another send or loan
 * on this publisher. The writer of another struct than the codec's is an {@link IllegalArgumentException}. Nothing is
 * published then, and the publisher remains usable.
 *
 * @param <T> the type of the values
 */
public interface Publisher<T> extends TopicEndpoint {
    /**
     * Sends a value.
     *
     * @param value encoded before this returns
     * @return what became of the message
     */
    SendResult send(T value);

    /**
     * Sends a value with settings for this message alone.
     *
     * @param value encoded before this returns
     * @param options time, id or acknowledgement
     * @return what became of the message
     */
    SendResult send(T value, SendOptions options);

    /**
     * Lets a writer produce the message in place.
     *
     * @param writer called on this thread
     * @return what became of the message
     */
    SendResult send(PayloadWriter writer);

    /**
     * Lets a writer produce the message in place, with settings for this message alone.
     *
     * @param writer called on this thread
     * @param options time, id or acknowledgement
     * @return what became of the message
     */
    SendResult send(PayloadWriter writer, SendOptions options);

    /**
     * Lends the buffer of the next message. Other sends wait, up to their send timeout, until the loan has ended.
     *
     * @param size of the message in bytes
     * @return the loan, to be used in a try-with-resources statement
     */
    Loan loan(long size);

    /**
     * Lends a buffer of the codec's {@linkplain Codec#fixedSize() fixed size}.
     *
     * @return the loan, to be used in a try-with-resources statement
     * @throws IllegalStateException if the codec has no fixed size
     */
    Loan loan();

    /**
     * Waits until enough subscribers are ready to receive. After {@code true}, the next message reaches them.
     *
     * @param count how many subscribers are needed
     * @param timeout the longest wait
     * @return false on a timeout, on close, or if the thread is interrupted, in which case it stays interrupted
     */
    boolean awaitSubscribers(int count, Duration timeout);

    /** {@return the number of subscribers that are ready to receive} */
    int subscriberCount();

    /** {@return the settings in force} */
    PublisherOptions options();

    /**
     * Changes the settings, for every send that starts after this returns. A subscriber for which another layer is now
     * the best is disconnected at once and connected anew, so {@link #awaitSubscribers} tells when it is ready again.
     *
     * @param change derives the new settings from those in force; concurrent changes take turns
     * @throws EcalException if a layer that is to be always on cannot start; the settings then stay as they were
     * @throws IllegalArgumentException if the history would change
     * @throws IllegalStateException if the publisher is closed
     */
    void reconfigure(UnaryOperator<PublisherOptions> change);

    /**
     * Announces another type; the codec stays. Each message keeps the type that it was sent under, and a Java
     * subscriber checks each type by itself. A native one goes by the announcement that it has heard last.
     *
     * @param type replaces that of the codec
     * @throws IllegalArgumentException if its name or descriptor exceeds the limits
     */
    void setType(DataType type);
}
