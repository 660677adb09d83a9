package ecal.api.spi;

import ecal.api.config.PublisherOptions;
import ecal.api.core.EntityId;
import ecal.api.core.Layer;
import java.util.List;

/** What a layer may know of a publisher. Thread-safe. */
public interface OutletContext {
    /** The publisher's identity. */
    EntityId id();

    /** The topic's name. */
    String topic();

    /** The settings in force, which can change between two sends. */
    PublisherOptions options();

    /** The subscribers that have a layer enabled, whichever layer serves them. Takes the registry lock. */
    List<Peer> subscribersWith(Layer layer);

    /** Has the publisher announced again at once, because {@link Port#offer()} has changed. Never blocks. */
    void offerChanged();

    /** The deadline of the send under way. For the sender only. */
    Patience patience();

    /** Runs a chore in the sender's place: now if no send or loan is under way, or else as that ends. Never blocks. */
    void betweenSends(Runnable chore);
}
