package ecal.api.spi;

import java.lang.foreign.MemorySegment;
import java.util.Optional;

/**
 * Takes the messages of one publisher for one subscriber. Thread-safe, never throws, and ignores messages once the
 * subscriber is closed. A payload must be read-only and unchanged during the call, and for {@link #deliver} aligned to
 * 8 bytes.
 */
public interface MessageSink {
    /** Hands a message over on a thread that serves no other topic. May run user code, and may block for long. */
    void deliver(long clock, long timeMicros, long filterId, MemorySegment payload);

    /** Hands a message over on a thread that must not run user code. Copies the payload and never blocks. */
    void enqueue(long clock, long timeMicros, long filterId, MemorySegment payload);

    /** Waits until {@link #enqueue} has room, if the subscriber holds its publisher back at all. */
    boolean awaitRoom(long size, long timeoutNanos);

    /** Waits until the callback, if it is not served from a queue by choice, has handled all that was enqueued. */
    boolean awaitHandled(long timeoutNanos);

    /** False once the subscriber is closed, so that nothing is left to drain. */
    boolean isOpen();

    /** The program's polling thread, if the subscriber wants that to read the inlets that can be polled. */
    default Optional<Poller> poller() {
        return Optional.empty();
    }
}
