package ecal.api.spi;

import org.jspecify.annotations.Nullable;

/** One subscriber at an {@link Outlet}. */
public interface Recipient extends AutoCloseable {
    /**
     * Whether the next message would reach the subscriber, as far as the outlet can see. The node asks until the answer
     * is yes. A Java subscriber must also confirm it in its registration.
     */
    default boolean isAttached() {
        return true;
    }

    /** Whether attaching has shown that the layer cannot serve this subscriber, which it has then reported. */
    default boolean isUnfit() {
        return false;
    }

    /** The subscriber counts as connected from now on, so sends may wait for it. */
    default void activate() {}

    /** Whether the layer knows that nothing more will reach the subscriber this way. Asked ten times a second. */
    default boolean isGone() {
        return false;
    }

    /** Why the layer can never confirm such a message to this subscriber, with the remedy; or null if it can. */
    default @Nullable String whyUnconfirmable(MessageHeader header) {
        return null;
    }

    /**
     * Whether the subscriber will get the message that was just published or, if that asks for an acknowledgement, has
     * handled it. Called by the sender, also after {@link #close()}; may wait within {@link OutletContext#patience()}.
     */
    boolean confirm(MessageHeader header);

    /** The subscriber has left or expired; if it lives, it is still owed what was confirmed. Idempotent. */
    @Override
    default void close() {}
}
