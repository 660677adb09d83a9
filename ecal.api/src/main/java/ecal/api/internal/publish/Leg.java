package ecal.api.internal.publish;

import ecal.api.core.EcalException;
import ecal.api.core.Layer;
import ecal.api.internal.registration.Handshake.Pairing;
import ecal.api.spi.Cursor;
import ecal.api.spi.MessageHeader;
import ecal.api.spi.Port;
import ecal.api.spi.Recipient;
import java.util.List;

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

    /** Only between two sends is it certain that every later message is meant for the subscriber. */
    void startAfter(long clock, List<Cursor> history, boolean keepsHistory) {
        boolean hasHistory = true;
        try {
            hasHistory = recipient.start(history);
        } catch (EcalException e) {
            complaints.historyLost(route, e);
        }
        since = hasHistory ? clock - history.size() : clock;
        if (keepsHistory && !hasHistory) {
            complaints.noHistory(route, layer);
        }
    }

    boolean confirm(MessageHeader header) {
        String reason = recipient.whyUnconfirmable(header);
        if (reason != null) {
            complaints.unconfirmable(route, reason);
        }
        return reason == null && recipient.confirm(header);
    }
}
