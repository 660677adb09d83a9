package ecal.api.spi;

import ecal.api.core.DataType;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/** A client's way to one server, for any number of calls at once. Thread-safe; only {@link #attend} blocks. */
public interface CallLine extends AutoCloseable {
    /** One call on its way. Its methods are called without a lock. */
    interface Exchange {
        /** The name of the method. */
        String method();

        /** That of the request. */
        DataType type();

        /** The request, which is lent until the call has ended or is cancelled. */
        ByteBuffer payload();

        /** On {@link System#nanoTime()}. */
        long deadline();

        /** Takes the reply, a failed one that says why none will come, or null if the call was given up. */
        void end(@Nullable Reply reply);

        /** Whether nobody waits for it any more. */
        boolean isOver();
    }

    /** Sends a call. If it is {@code attended}, this thread calls {@link #attend} next. */
    void start(Exchange call, boolean attended);

    /** Lets the thread that waits for a call do its work, which spares waking another. It may return before the call is over. */
    default void attend(Exchange call) {}

    /**
     * Tells the server, if it can be told, that a call is no longer wanted.
     *
     * @param followed whether the call is still to be ended once the server has done with it
     */
    void cancel(Exchange call, boolean followed);

    /** Finds out whether the server has gone, which nobody notices while no call is made. */
    default void check() {}

    /** Ends all calls. Idempotent. */
    @Override
    void close();
}
