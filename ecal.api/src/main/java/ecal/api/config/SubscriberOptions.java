package ecal.api.config;

import ecal.api.core.Layer;
import java.time.Duration;
import java.util.List;
import java.util.Set;

/**
 * The settings of a subscriber. Immutable.
 *
 * {@snippet :
 * Subscriber<String> latest = ecal.subscriber("status", Codec.string(), o -> o.latestOnly(true));
 * }
 */
public final class SubscriberOptions {
    final Values values;

    SubscriberOptions(Values values) {
        this.values = values;
    }

    /**
     * {@return a copy with another queue} Messages wait there for {@code poll}, and for a callback that does not read
     * them in place.
     *
     * @param messages how many it holds; by default 4096, or more for the {@link #queueTime()}
     * @param overflow what to do when it is full; by default as the publisher's reliability suggests
     */
    public SubscriberOptions queue(int messages, Overflow overflow) {
        return new SubscriberOptions(values.with(Keys.QUEUE_MESSAGES, messages).with(Keys.OVERFLOW, overflow));
    }

    /** {@return how many messages the queue holds} */
    public int queueMessages() {
        return values.get(Keys.QUEUE_MESSAGES);
    }

    /** {@return how long a message may wait in a queue beyond its count} One second, unless that count was set. */
    public Duration queueTime() {
        return values.isSet(Keys.QUEUE_MESSAGES) ? Duration.ZERO : Duration.ofSeconds(1);
    }

    /**
     * {@return whether the subscriber gets only the newest message of each publisher} It counts the others as drops, and
     * holds no publisher back for them. This replaces the queue's count and overflow policy.
     */
    public boolean latestOnly() {
        return values.get(Keys.LATEST_ONLY);
    }

    /**
     * {@return a copy with another {@link #latestOnly()}}
     *
     * @param enabled false by default
     */
    public SubscriberOptions latestOnly(boolean enabled) {
        return new SubscriberOptions(values.with(Keys.LATEST_ONLY, enabled));
    }

    /**
     * {@return how long closing waits for the callback to get what was already sent} The subscriber first takes leave of its
     * publishers, so that no reliable message falls between. That also holds when the node closes or the JVM exits.
     */
    public Duration drainTimeout() {
        return values.get(Keys.DRAIN_TIMEOUT);
    }

    /**
     * {@return a copy with another {@link #drainTimeout()}}
     *
     * @param timeout by default zero, which discards what is unread
     */
    public SubscriberOptions drainTimeout(Duration timeout) {
        return new SubscriberOptions(values.with(Keys.DRAIN_TIMEOUT, timeout));
    }

    /** {@return what happens when the queue is full} */
    public Overflow overflow() {
        return values.get(Keys.OVERFLOW);
    }

    /** {@return how many payload bytes the queue holds; one larger message is still accepted} */
    public long queueBytes() {
        return values.get(Keys.QUEUE_BYTES);
    }

    /**
     * {@return a copy with another {@link #queueBytes()}}
     *
     * @param bytes 64 MiB by default
     */
    public SubscriberOptions queueBytes(long bytes) {
        return new SubscriberOptions(values.with(Keys.QUEUE_BYTES, bytes));
    }

    /** {@return whether a message that a later one has overtaken is dropped} */
    public boolean dropOutOfOrder() {
        return values.get(Keys.DROP_OUT_OF_ORDER);
    }

    /**
     * {@return a copy with another {@link #dropOutOfOrder()}}
     *
     * @param enabled true by default
     */
    public SubscriberOptions dropOutOfOrder(boolean enabled) {
        return new SubscriberOptions(values.with(Keys.DROP_OUT_OF_ORDER, enabled));
    }

    /**
     * {@return whether the subscriber accepts messages on a layer}
     *
     * @param layer the layer in question
     */
    public boolean layer(Layer layer) {
        return values.get(Keys.subscriberEnables(layer));
    }

    /** {@return whether it takes TCP from a Java publisher} It does unless that layer was turned off on purpose. */
    public boolean takesTcpFromJava() {
        return layer(Layer.TCP) || !values.isChosen(Keys.RECEIVE_TCP);
    }

    /**
     * {@return a copy with a layer turned on or off} Turning SHM off turns the ring off too.
     *
     * @param layer the layer to change
     * @param enabled by default true, except for TCP from native publishers
     */
    public SubscriberOptions layer(Layer layer, boolean enabled) {
        return new SubscriberOptions(values.with(Keys.subscriberEnables(layer), enabled));
    }

    /** {@return the filter ids of the messages to deliver; if empty, all are delivered} */
    public Set<Long> filterIds() {
        return Set.copyOf(values.get(Keys.FILTER_IDS));
    }

    /**
     * {@return a copy with other {@link #filterIds()}} A message with another id is skipped, and is not a drop.
     *
     * @param ids empty by default
     */
    public SubscriberOptions filterIds(Set<Long> ids) {
        return new SubscriberOptions(
                values.with(Keys.FILTER_IDS, ids.stream().sorted().toList()));
    }

    /** {@return each of these settings with its key, value and source} */
    public List<Setting> settings() {
        return values.section("subscriber");
    }

    /** {@return how the subscriber waits for the messages of a ring} */
    public WaitStrategy waitStrategy() {
        return values.get(Keys.WAIT_STRATEGY);
    }

    /**
     * {@return a copy with another {@link #waitStrategy()}}
     *
     * @param strategy adaptive by default
     */
    public SubscriberOptions waitStrategy(WaitStrategy strategy) {
        return new SubscriberOptions(values.with(Keys.WAIT_STRATEGY, strategy));
    }

    /**
     * {@return whether one thread alone polls, which spares it the lock} That is the first thread to poll, until it ends. A poll on another throws {@link IllegalStateException}.
     */
    public boolean singleThreaded() {
        return values.get(Keys.SINGLE_POLLER);
    }

    /**
     * {@return a copy with another {@link #singleThreaded()}}
     *
     * @param enabled false by default
     */
    public SubscriberOptions singleThreaded(boolean enabled) {
        return new SubscriberOptions(values.with(Keys.SINGLE_POLLER, enabled));
    }

    /** {@return how long a connected topic may be silent before an event says so, on the node's clock} Zero is for ever. */
    public Duration deadline() {
        return values.get(Keys.DEADLINE);
    }

    /**
     * {@return a copy with another {@link #deadline()}}
     *
     * @param silence zero by default
     */
    public SubscriberOptions deadline(Duration silence) {
        return new SubscriberOptions(values.with(Keys.DEADLINE, silence));
    }
}
