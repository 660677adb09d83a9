package ecal.api.spi;

import org.jspecify.annotations.Nullable;

/** Takes the messages of one publisher for one subscriber. Thread-safe, and deaf once the subscriber is closed. */
public interface MessageSink {
    /** Takes a batch from the cursor, on a thread that serves no other topic. May run user code, and block for long. */
    void read(Cursor cursor);

    /**
     * Copies the message that the cursor describes, on a thread that must not run user code. Never blocks or throws.
     *
     * @return false if the subscriber is closed, or cannot take such a message
     */
    boolean enqueue(Cursor message);

    /**
     * Like {@link #enqueue}, for a thread that can afford a brief callback once it holds no lock.
     *
     * @return what the caller must then run, or null
     */
    default @Nullable Runnable enqueueAndHelp(Cursor message) {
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

    /** The clock up to which the subscriber needs no message any more. */
    default long reached() {
        return 0;
    }

    /** Has the publisher told soon what was {@link #reached()}. Never blocks. */
    default void announceProgress() {}

    /** Counts a message that the layer has had to pass over. */
    default void lose(long clock) {}

    /** Whether the subscriber wants its reader to learn the publisher's period. */
    default boolean isPredictive() {
        return false;
    }

    /** Whether the subscriber skips to the newest message, so that a layer need keep no other for it. */
    default boolean wantsLatestOnly() {
        return false;
    }

    /**
     * Offers a cursor that is itself a queue to the program's polling thread.
     *
     * @param resume has the layer's thread read it after all, because there is a callback now
     */
    default void offer(Cursor cursor, Runnable resume) {}

    /** Whether the polling thread reads the offered cursor at present, so that the layer only has to {@link #wake()}. */
    default boolean isPolled() {
        return false;
    }

    /** Makes a sleeping {@code poll} look again. */
    default void wake() {}

    /** Ends the offer, and waits until no other thread reads the cursor. Not under the registry lock. */
    default void withdraw() {}
}
