package ecal.api.internal.publish;

import ecal.api.core.Layer;
import ecal.api.internal.registration.Handshake.Pairing;
import ecal.api.spi.MessageHeader;
import ecal.api.spi.Outlet;
import ecal.api.spi.Recipient;
import java.util.function.Consumer;

/** One subscriber's place at one outlet, from its pairing to its end. */
final class Leg {
    final Layer layer;
    final Outlet outlet;
    final long pairing;
    final Recipient recipient;

    /** The publisher's clock when the subscriber became connected. It is known once no send is under way. */
    volatile long since = Pairing.PENDING;

    /** Guarded by the registry lock. */
    boolean connected;

    /** Whether the subscriber's full queue would drop a promised message. */
    boolean dropsPromises;

    private final Consumer<String> unconfirmable;

    /** {@code unconfirmable} hears why the layer cannot confirm messages, on the sender's thread. */
    Leg(Layer layer, Outlet outlet, long pairing, Recipient recipient, Consumer<String> unconfirmable) {
        this.layer = layer;
        this.outlet = outlet;
        this.pairing = pairing;
        this.recipient = recipient;
        this.unconfirmable = unconfirmable;
    }

    /** Whether the promise of the message that was just published holds for this subscriber. */
    boolean confirm(MessageHeader header) {
        String reason = dropsPromises
                ? "its release of this library keeps only the messages of a RELIABLE publisher; upgrade it, or make this one RELIABLE"
                : recipient.whyUnconfirmable(header);
        if (reason != null) {
            unconfirmable.accept(reason);
            return false;
        }
        return recipient.confirm(header);
    }
}
