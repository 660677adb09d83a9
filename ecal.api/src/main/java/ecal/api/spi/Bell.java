package ecal.api.spi;

/** Where one thread sleeps, so that a publisher in another process can wake it directly. Thread-safe. */
public interface Bell extends AutoCloseable {
    /** To be read before looking for work, and passed to {@link #await}. */
    int ticket();

    /** Sleeps unless it was rung since the ticket was read. May return early, ignores interrupts, and pins a virtual thread. */
    void await(int ticket, long timeoutNanos);

    /** Does nothing once it is closed. */
    void ring();

    /** Has the calling thread scheduled as the transport's own readers are. */
    void adoptThread();

    /** Once, by the sleeper. */
    @Override
    void close();
}
