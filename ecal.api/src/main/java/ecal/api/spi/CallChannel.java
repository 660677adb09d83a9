package ecal.api.spi;

import java.io.IOException;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/**
 * A client's way to a native server, for one call at a time. One thread uses it at a time, and any may close it. Deadlines
 * are on {@link System#nanoTime()}. An interrupt ends a wait like the deadline, and stays set.
 */
public interface CallChannel extends AutoCloseable {
    /**
     * Sends a request, which is only lent.
     *
     * @return false if it did not get out in time, which leaves the channel unusable
     */
    boolean send(String method, ByteBuffer request, long deadline) throws IOException;

    /** Waits for the reply. After null the channel is unusable, as the reply is still due. */
    @Nullable
    Reply receive(long deadline) throws IOException, MalformedException;

    /** Whether the server has given up a channel on which no reply is due. Never blocks. */
    boolean isBroken();

    /** Whether the last call, answered or not, has left the channel fit for another. */
    default boolean isReusable() {
        return true;
    }

    /** Makes a wait on another thread fail. Idempotent, and never blocks. */
    @Override
    void close();
}
