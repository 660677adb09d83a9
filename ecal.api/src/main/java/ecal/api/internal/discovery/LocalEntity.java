package ecal.api.internal.discovery;

import ecal.api.internal.registration.Registration;
import ecal.api.internal.registration.Role;
import java.net.InetAddress;
import org.jspecify.annotations.Nullable;

/** Something of this node that is announced. The methods are called under the registry lock. */
public interface LocalEntity {
    Role role();

    /** The name by which peers are matched. */
    String name();

    /** The present state. */
    Registration registration();

    /**
     * How many times its registration goes out now. Native eCAL connects at the second one of a peer, however soon that comes.
     *
     * @param introduced whether some peer has not heard of it yet
     */
    default int takeCopies(boolean introduced) {
        return introduced ? 2 : 1;
    }

    /** A matching peer has registered, for the first time or again. */
    default void onPeer(Registration peer, @Nullable InetAddress source) {}

    /** A matching peer has unregistered; the argument is its last word.  It may come twice. */
    default void onPeerGone(Registration peer) {}

    /** Whether messages keep coming from a matching peer, so that only its registrations can be missing. */
    default boolean hearsFrom(Registration peer) {
        return false;
    }

    /** A matching peer has expired, which does not prove it dead; the argument is its last registration. */
    default void onPeerSilent(Registration peer) {
        onPeerGone(peer);
    }

    /** A matching peer that is not in the table, perhaps because it has expired, has unregistered. */
    default void onSilentPeerGone(Registration peer) {}

    /** Checks connections that are being made, and returns whether there still are some. */
    default boolean poll() {
        return false;
    }

    /** Housekeeping: every second, and when the entity has {@linkplain Registry#tidySoon asked} for it. */
    default void tidy(long now) {}
}
