package ecal.api.monitoring;

import ecal.api.pubsub.Subscriber;

/** Makes the subscribers for {@link Monitoring#follow}. Its methods run one at a time. */
@FunctionalInterface
public interface Follower {
    /**
     * {@return a new subscriber, which is closed for you}
     *
     * @param topic has no subscriber of this follower at present
     */
    Subscriber<?> subscribe(String topic);

    /**
     * {@return whether an endpoint is a reason to subscribe to its topic} By default each is, since a subscriber shows that a
     * publisher may come and send at once.
     *
     * @param end a publisher or subscriber whose topic matches a pattern
     */
    default boolean wants(TopicInfo end) {
        return true;
    }

    /**
     * Follows the closing of a subscriber.
     *
     * @param topic its topic
     */
    default void unsubscribed(String topic) {}
}
