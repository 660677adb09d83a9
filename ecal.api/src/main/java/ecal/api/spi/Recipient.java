package ecal.api.spi;

import ecal.api.core.EcalException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One subscriber at a {@link Port}. */
public interface Recipient extends AutoCloseable {
    /**
     * Whether the next message would reach the subscriber, as far as the port can see. The node asks until the answer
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

    /**
     * Follows {@link #activate()} between two sends: every later message is meant for the subscriber.
     *
     * @param history earlier messages for it alone, oldest first; valid during the call
     * @return whether the layer can carry those to one subscriber; if not, they are {@linkplain MessageHeader#REPEATED repeated} to all
     * @throws EcalException if there is no memory for them; the later messages come all the same
     */
    default boolean start(List<Cursor> history) {
        return false;
    }

    /** The subscriber announces that it needs no message up to this clock any more. */
    default void reached(long clock) {}

    /** How many messages the subscriber has yet to read, as far as the layer knows. */
    default long backlog() {
        return 0;
    }

    /** Whether the layer knows that nothing more will reach the subscriber this way. Asked every second, and after a failed send. */
    default boolean isGone() {
        return false;
    }

    /** Whether the layer has a sign that the subscriber exists, although it may be standing still. */
    default boolean isAlive() {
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
