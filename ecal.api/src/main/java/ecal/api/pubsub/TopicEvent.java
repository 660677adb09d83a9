package ecal.api.pubsub;

import ecal.api.core.DataType;
import ecal.api.core.EntityId;

/** A change in the connection to one peer, or in the flow of messages. Immutable. */
public interface TopicEvent {
    /** What happened. */
    enum Kind {
        /** Messages can flow. */
        CONNECTED,
        /** The peer closed, or was silent for the registration timeout. */
        DISCONNECTED,
        /** Messages between this endpoint and the peer were lost. */
        DROPPED,
        /** No publisher has sent anything within the subscriber's {@link ecal.api.config.SubscriberOptions#deadline()}. */
        SILENT,
        /** A message has arrived after {@link #SILENT}. */
        RESUMED
    }

    /** {@return what happened} */
    Kind kind();

    /** {@return the publisher or subscriber at the other end} For a deadline's events, it is the publisher that connected last. */
    EntityId peer();

    /** {@return the type that the peer announces} */
    DataType type();

    /** {@return the number of messages lost since the last such event, or 0 for the other kinds} */
    long dropped();
}
