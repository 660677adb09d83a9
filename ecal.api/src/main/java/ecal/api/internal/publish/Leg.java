package ecal.api.internal.publish;

import ecal.api.core.EcalException;
import ecal.api.core.Layer;
import ecal.api.internal.registration.Handshake.Pairing;
import ecal.api.spi.Cursor;
import ecal.api.spi.MessageHeader;
import ecal.api.spi.Port;
import ecal.api.spi.Recipient;
import java.util.List;
import java.util.OptionalLong;
import java.util.stream.Stream;

/** One subscriber's place at one port, from its pairing to its end.  */
final class Leg {
    final Layer layer;
    final Port port;
    final long pairing;
    final Recipient recipient;

    /** The clock after which all messages are meant for the subscriber. It is known once no send is under way. */
    volatile long since = Pairing.PENDING;

    /** The clock of the last of them, once the subscriber has taken leave and no send is under way. */
    volatile long end = Pairing.PENDING;

    // Guarded by the registry lock.
    boolean connected;
    boolean parting;

    /** When it took over from another layer, for as long as the subscriber has yet to confirm that. */
    OptionalLong movedAt = OptionalLong.empty();

    private final OutboundRoute route;
    private final Complaints complaints;

    Leg(Layer layer, Port port, long pairing, OutboundRoute route, Complaints complaints) {
        this.layer = layer;
        this.port = port;
        this.pairing = pairing;
        this.route = route;
        this.complaints = complaints;
        recipient = port.add(route.peer(layer, pairing));
    }

    /**
     * Only between two sends is it certain that every later message is meant for the subscriber.
     *
     * @return the messages that have to be repeated for it, on a layer that has no way to one subscriber
     */
    List<Cursor> startAfter(long clock, List<Cursor> history, Leg[] all) {
        List<Cursor> owed = isJava() || history.isEmpty() ? history : List.of(history.getLast());
        boolean given = true;
        try {
            given = recipient.start(owed) || owed.isEmpty();
        } catch (EcalException e) {
            complaints.historyLost(route, e);
        }

        // eCAL 5 remembers too few messages to know them again.
        if (!given
                && Stream.of(all)
                        .anyMatch(other ->
                                !other.equals(this) && other.port.equals(port) && other.route.subscriber.isEcal5())) {
            complaints.noHistory(route, layer);
            owed = List.of();
        }
        since = clock - owed.size();
        return given ? List.of() : owed;
    }

    boolean isJava() {
        return route.subscriber.origin().isJava();
    }

    boolean confirm(MessageHeader header) {
        String reason = recipient.whyUnconfirmable(header);
        if (reason != null) {
            complaints.unconfirmable(route, reason);
        }
        return reason == null && recipient.confirm(header);
    }
}
