package ecal.api.spi;

/** Takes the messages of one publisher to a thread of the program that polls for them. Thread-safe. */
public interface Poller {
    /** Has {@code poll} read an inlet itself. */
    void add(PolledSource source);

    /** Waits until no thread is reading the inlet, and ends that. Not to be called under the registry lock. */
    void remove(PolledSource source);

    /**
     * Does what {@link MessageSink#deliver} does, from within {@link PolledSource#poll}. Throws what the program's consumer throws, and returns false to leave the message where it is.
     */
    boolean hand(Incoming message);

    /** Makes a sleeping {@code poll} look at its inlets again. */
    void wake();
}
