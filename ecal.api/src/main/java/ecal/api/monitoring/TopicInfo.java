package ecal.api.monitoring;

import ecal.api.core.DataType;
import ecal.api.core.Layer;
import ecal.api.core.Stats;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** A publisher or subscriber. Immutable. */
public interface TopicInfo extends EntityInfo {
    /**
     * The time from send to delivery. Between hosts it includes the offset of their clocks, and can be negative.
     * Immutable.
     */
    interface Latency {
        /** {@return how many messages were measured} A Java subscriber measures about twenty a second. */
        long count();

        /** {@return that of the last message measured} */
        Duration latest();

        /** {@return the shortest} */
        Duration min();

        /** {@return the longest} */
        Duration max();

        /** {@return the mean} */
        Duration mean();

        /** {@return the standard deviation} */
        Duration deviation();
    }

    /** {@return the announced type} */
    DataType type();

    /** {@return the attributes that its program has set} */
    Map<String, String> attributes();

    /** {@return the shared-memory domain, which is the host name unless configured} */
    String shmTransportDomain();

    /** {@return the layers that a subscriber has enabled, or that a publisher has started for its subscribers} */
    Set<Layer> layers();

    /** {@return the layers through which messages have passed} */
    Set<Layer> activeLayers();

    /**
     * {@return the layer between this end and another, if that is known} Two Java ends announce it. With a native end,
     * it is known if they have just one layer in common, or just one that is active on both sides.
     *
     * @param peer a subscriber if this is a publisher, and the other way round; anything else gives no layer
     */
    Optional<Layer> layerTo(TopicInfo peer);

    /** {@return the number of a publisher's sends, with or without subscribers, or of a subscriber's deliveries} */
    long messageCount();

    /** {@return messages per second, lately} */
    double frequency();

    /** {@return the size of the last message in bytes} */
    long messageSize();

    /** {@return how many messages a subscriber has lost, or 0 for a publisher} */
    long dropCount();

    /** {@return the latency of a subscriber that has measured any; eCAL does so from 6.1 on} */
    Optional<Latency> latency();

    /** {@return the figures that a Java endpoint announces each second} */
    Optional<Stats> stats();

    /** {@return whether it is a Java subscriber that skips to the latest message on purpose} */
    boolean isLatestOnly();

    /** {@return how many subscribers a publisher knows on its own host} Only eCAL 5 subscribers count publishers. */
    int localConnections();

    /** {@return how many subscribers a publisher knows on other hosts} */
    int externalConnections();
}
