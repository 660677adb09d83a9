package ecal.api.core;

/** Undoes a registration, such as that of a listener. Ignore it to keep the listener for its owner's lifetime. */
@FunctionalInterface
public interface Handle extends AutoCloseable {
    /** Ends the registration. Idempotent, and safe from any thread, the listener's own included. */
    @Override
    void close();
}
