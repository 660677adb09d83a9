package ecal.api.spi;

import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Takes the messages of one publisher for one subscriber. Thread-safe, never throws, and ignores messages once the
 * subscriber is closed. A payload must be unchanged during the call, and for {@link #deliver} aligned to 8 bytes.
 */
public interface MessageSink {
    /**
     * Hands a message over on a thread that serves no other topic. May run user code, and may block for long.
     *
     * @return false if the subscriber was closed first, so that the message must not be acknowledged
     */
    boolean deliver(Incoming message);

    /**
     * Hands a message over on a thread that must not run user code. Copies the payload and never blocks.
     *
     * @return false if the subscriber is closed, or has no memory for the message
     */
    boolean enqueue(Incoming message);

    /**
     * Like {@link #enqueue}, for a thread that can afford a brief callback once it holds no lock.
     *
     * @return what the caller must then run, or null
     */
    default @Nullable Runnable enqueueAndHelp(Incoming message) {
        enqueue(message);
        return null;
    }

    /** Waits until {@link #enqueue} has room, if the subscriber holds its publisher back for such a message. */
    boolean awaitRoom(long size, boolean promised, long timeoutNanos);

    /** Waits until the callback, if it is not served from a queue by choice, has handled all that was enqueued. */
    boolean awaitHandled(long timeoutNanos);

    /** False once the subscriber is closed, so that nothing is left to drain. */
    boolean isOpen();

    /** Whether the publisher announces that it is reliable, so that what is on its way is worth a long wait. */
    default boolean isReliable() {
        return false;
    }

    /** Whether the subscriber wants its reader to learn the publisher's period. */
    default boolean isPredictive() {
        return false;
    }

    /** The program's polling thread, if the subscriber wants that to read the inlets that can be polled. */
    default Optional<Poller> poller() {
        return Optional.empty();
    }
}
