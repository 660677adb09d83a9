package ecal.api.spi;

/** One subscriber at an {@link Outlet}. */
public interface Recipient extends AutoCloseable {
    /**
     * Whether the next message would reach the subscriber, as far as the outlet can see. The node asks until the answer
     * is yes. A Java subscriber must also confirm it in its registration.
     */
    default boolean isAttached() {
        return true;
    }

    /** The subscriber counts as connected from now on, so sends may wait for it. */
    default void activate() {}

    /** The subscriber has left. May come after the outlet was closed. */
    @Override
    default void close() {}
}
