package ecal.api.internal.registration;

import ecal.api.core.DataType;
import ecal.api.core.EntityId;
import ecal.api.core.Layer;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * How two Java nodes agree on one layer, and learn that the other is ready.
 *
 * <p>The publisher lists a pairing for each subscriber. The subscriber attaches and lists the same pairing back. The
 * publisher then counts it as connected, and says from which message on.
 *
 * @param clock the publisher's last message
 * @param reliable whether the publisher waits for slow subscribers
 * @param history how many messages it keeps for late subscribers
 * @param type the number of the type that the publisher announces
 * @param earlierTypes by their numbers, those under which its messages may still be on their way
 * @param refusals why a subscriber does not accept the types of publishers, by their numbers
 */
public record Handshake(
        long clock,
        boolean reliable,
        int history,
        int type,
        Map<Integer, DataType> earlierTypes,
        List<Pairing> pairings,
        Map<Long, String> refusals) {
    /** A registration tells so many publishers, in so many characters each. */
    public static final int MAX_REFUSALS = 64;

    public static final int MAX_REFUSAL_LENGTH = 500;

    public static final int MAX_EARLIER_TYPES = 16;

    public static final Handshake NONE = new Handshake(0, false, 0, 0, Map.of(), List.of(), Map.of());

    /**
     * One connection.
     *
     * @param peer the entity at the other end
     * @param number changes whenever the publisher starts the connection anew
     * @param since the publisher's clock when the subscriber became connected, or {@link #PENDING}; from the subscriber, the clock that it has reached
     * @param drops how many of the publisher's messages the subscriber has lost; only the subscriber fills it in
     * @param connected whether the publisher's next message goes to the subscriber; only the publisher fills it in
     * @param earlierEnd the publisher's clock when it last ended a connection to this subscriber, or 0
     */
    public record Pairing(
            long peer, Layer layer, long number, long since, long drops, boolean connected, long earlierEnd) {
        public static final long PENDING = -1;

        public Pairing withProgress(long reached, long lost) {
            return new Pairing(peer, layer, number, reached, lost, connected, earlierEnd);
        }
    }

    public @Nullable Pairing with(EntityId peer) {
        for (Pairing pairing : pairings) {
            if (pairing.peer() == peer.number()) {
                return pairing;
            }
        }
        return null;
    }
}
