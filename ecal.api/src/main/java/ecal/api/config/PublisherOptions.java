package ecal.api.config;

import ecal.api.core.Layer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;

/**
 * The settings of a publisher. Immutable.
 *
 * {@snippet :
 * Publisher<String> orders = ecal.publisher(
 *         "orders", Codec.string(), o -> o.reliability(Reliability.RELIABLE).sendTimeout(Duration.ofSeconds(1)));
 * }
 */
public final class PublisherOptions {
    final Values values;

    PublisherOptions(Values values) {
        this.values = values;
    }

    /** {@return whether writers may update a buffer in part, and subscribers of a memory file read it in place} */
    public boolean zeroCopy() {
        return values.get(Keys.ZERO_COPY);
    }

    /**
     * {@return a copy with another {@link #zeroCopy()}}
     *
     * @param enabled false by default
     */
    public PublisherOptions zeroCopy(boolean enabled) {
        return new PublisherOptions(values.with(Keys.ZERO_COPY, enabled));
    }

    /** {@return how long a send waits until the subscribers have handled the message} */
    public Duration acknowledgeTimeout() {
        return values.get(Keys.ACKNOWLEDGE_TIMEOUT);
    }

    /**
     * {@return a copy with another {@link #acknowledgeTimeout()}}
     *
     * @param timeout zero, the default, does not wait
     */
    public PublisherOptions acknowledgeTimeout(Duration timeout) {
        return new PublisherOptions(values.with(Keys.ACKNOWLEDGE_TIMEOUT, timeout));
    }

    /** {@return how many memory files are written in turn} */
    public int bufferCount() {
        return values.get(Keys.BUFFER_COUNT);
    }

    /**
     * {@return a copy with another {@link #bufferCount()}}
     *
     * @param count 1 to 64; 1 by default
     */
    public PublisherOptions bufferCount(int count) {
        return new PublisherOptions(values.with(Keys.BUFFER_COUNT, count));
    }

    /** {@return the payload size for which shared memory is first laid out} */
    public long minBufferSize() {
        return values.get(Keys.MIN_BUFFER_SIZE);
    }

    /**
     * {@return a copy with another {@link #minBufferSize()}}
     *
     * @param bytes 4096 by default
     */
    public PublisherOptions minBufferSize(long bytes) {
        return new PublisherOptions(values.with(Keys.MIN_BUFFER_SIZE, bytes));
    }

    /** {@return the headroom that shared memory gets when a message outgrows it} */
    public int reservePercent() {
        return values.get(Keys.RESERVE_PERCENT);
    }

    /**
     * {@return a copy with another {@link #reservePercent()}}
     *
     * @param percent 50 by default
     */
    public PublisherOptions reservePercent(int percent) {
        return new PublisherOptions(values.with(Keys.RESERVE_PERCENT, percent));
    }

    /** {@return what happens when a subscriber cannot keep up} */
    public Reliability reliability() {
        return values.get(Keys.RELIABILITY);
    }

    /**
     * {@return a copy with another {@link #reliability()}}
     *
     * @param reliability best effort by default
     */
    public PublisherOptions reliability(Reliability reliability) {
        return new PublisherOptions(values.with(Keys.RELIABILITY, reliability));
    }

    /** {@return how long a send waits, in all, for subscribers to make room and for other sends to end} */
    public Duration sendTimeout() {
        return values.get(Keys.SEND_TIMEOUT);
    }

    /**
     * {@return a copy with another {@link #sendTimeout()}}
     *
     * @param timeout 5 seconds by default
     */
    public PublisherOptions sendTimeout(Duration timeout) {
        return new PublisherOptions(values.with(Keys.SEND_TIMEOUT, timeout));
    }

    /** {@return the most bytes per second that the publisher sends over UDP, eCAL's headers included} */
    public long udpBandwidth() {
        return values.get(Keys.UDP_BANDWIDTH);
    }

    /**
     * {@return a copy with another {@link #udpBandwidth()}} A send waits up to {@link #sendTimeout()} for its turn and
     * its own datagrams.
     *
     * @param bytesPerSecond 0, the default, sets no limit
     */
    public PublisherOptions udpBandwidth(long bytesPerSecond) {
        return new PublisherOptions(values.with(Keys.UDP_BANDWIDTH, bytesPerSecond));
    }

    /** {@return how many bytes may wait for each best-effort TCP connection} One larger message passes when nothing waits. */
    public long tcpQueueBytes() {
        return values.get(Keys.TCP_QUEUE_BYTES);
    }

    /**
     * {@return a copy with another {@link #tcpQueueBytes()}}
     *
     * @param bytes up to 1 GiB; 64 MiB by default
     */
    public PublisherOptions tcpQueueBytes(long bytes) {
        return new PublisherOptions(values.with(Keys.TCP_QUEUE_BYTES, bytes));
    }

    /** {@return the number on each message by which subscribers can select} */
    public long filterId() {
        return values.get(Keys.FILTER_ID);
    }

    /**
     * {@return a copy with another {@link #filterId()}}
     *
     * @param id 0 by default
     */
    public PublisherOptions filterId(long id) {
        return new PublisherOptions(values.with(Keys.FILTER_ID, id));
    }

    /** {@return the layers to try, in order, for a subscriber on this host} */
    public List<Layer> localPriority() {
        return values.get(Keys.LOCAL_PRIORITY);
    }

    /**
     * {@return a copy with another {@link #localPriority()}}
     *
     * @param layers any of SHM, UDP and TCP; by default all three in that order
     */
    public PublisherOptions localPriority(List<Layer> layers) {
        return new PublisherOptions(values.with(Keys.LOCAL_PRIORITY, layers));
    }

    /**
     * {@return whether TCP goes before UDP for messages that need it} That is so unless a priority was chosen, or UDP is always on.
     *
     * @param local whether the subscriber is on this host
     */
    public boolean prefersTcpWhereNeeded(boolean local) {
        return !values.isChosen(local ? Keys.LOCAL_PRIORITY : Keys.NETWORK_PRIORITY)
                && layer(Layer.UDP) != LayerMode.ALWAYS;
    }

    /** {@return the layers to try, in order, for a subscriber on another host} */
    public List<Layer> networkPriority() {
        return values.get(Keys.NETWORK_PRIORITY);
    }

    /**
     * {@return a copy with another {@link #networkPriority()}}
     *
     * @param layers any of SHM, UDP and TCP; by default UDP, then TCP, unless the messages need TCP
     */
    public PublisherOptions networkPriority(List<Layer> layers) {
        return new PublisherOptions(values.with(Keys.NETWORK_PRIORITY, layers));
    }

    /**
     * {@return when the publisher uses a layer}
     *
     * @param layer the layer in question
     */
    public LayerMode layer(Layer layer) {
        if (!values.get(Keys.publisherEnables(layer))) {
            return LayerMode.OFF;
        }
        return values.get(Keys.ALWAYS_ON).contains(layer) ? LayerMode.ALWAYS : LayerMode.ON_DEMAND;
    }

    /**
     * {@return a copy that uses a layer in another way} Turning SHM off turns the ring off too.
     *
     * @param layer the layer to change
     * @param mode on demand by default; only SHM, UDP and TCP can be always on
     */
    public PublisherOptions layer(Layer layer, LayerMode mode) {
        List<Layer> always = new ArrayList<>(values.get(Keys.ALWAYS_ON));
        boolean changed = always.remove(layer);
        if (Objects.requireNonNull(mode, "mode") == LayerMode.ALWAYS) {
            changed = always.add(layer);
        }
        Values enabled = values.with(Keys.publisherEnables(layer), mode != LayerMode.OFF);
        return new PublisherOptions(changed ? enabled.with(Keys.ALWAYS_ON, always) : enabled);
    }

    /** {@return whether peers are told the type's name and encoding} */
    public boolean shareTypeName() {
        return values.get(Keys.SHARE_TYPE_NAME);
    }

    /**
     * {@return a copy with another {@link #shareTypeName()}}
     *
     * @param enabled true by default
     */
    public PublisherOptions shareTypeName(boolean enabled) {
        return new PublisherOptions(values.with(Keys.SHARE_TYPE_NAME, enabled));
    }

    /** {@return whether peers are told the type's descriptor, which dynamic subscribers need} */
    public boolean shareDescriptor() {
        return values.get(Keys.SHARE_DESCRIPTOR);
    }

    /**
     * {@return a copy with another {@link #shareDescriptor()}}
     *
     * @param enabled true by default
     */
    public PublisherOptions shareDescriptor(boolean enabled) {
        return new PublisherOptions(values.with(Keys.SHARE_DESCRIPTOR, enabled));
    }

    /** {@return each of these settings with its key, value and source} */
    public List<Setting> settings() {
        return values.section("publisher");
    }

    /** {@return how many messages the ring grows to hold when a subscriber falls behind} */
    public int ringSlots() {
        return values.get(Keys.RING_SLOTS);
    }

    /**
     * {@return a copy with another {@link #ringSlots()}}
     *
     * @param count by default 4096, or more for the {@link #ringTime()}; small messages always get 128 and large ones 3
     */
    public PublisherOptions ringSlots(int count) {
        return new PublisherOptions(values.with(Keys.RING_SLOTS, count));
    }

    /** {@return how long a best-effort message may wait in a ring beyond its count} One second, unless that count was set. */
    public Duration ringTime() {
        return values.isSet(Keys.RING_SLOTS) ? Duration.ZERO : Duration.ofSeconds(1);
    }

    /** {@return how much shared memory the ring grows to for that} */
    public long ringBytes() {
        return values.get(Keys.RING_BYTES);
    }

    /**
     * {@return a copy with another {@link #ringBytes()}}
     *
     * @param bytes 32 MiB by default
     */
    public PublisherOptions ringBytes(long bytes) {
        return new PublisherOptions(values.with(Keys.RING_BYTES, bytes));
    }

    /** {@return how many of the last messages a new subscriber gets, on the ring or in the same node} */
    public int history() {
        return values.get(Keys.HISTORY);
    }

    /**
     * {@return a copy with another {@link #history()}}
     *
     * @param count 0 by default; fixed once the publisher exists
     */
    public PublisherOptions history(int count) {
        return new PublisherOptions(values.with(Keys.HISTORY, count));
    }

    /**
     * {@return whether one thread alone sends, which spares it the lock} That is the first thread to send, until it ends. A send or loan on another throws {@link IllegalStateException}.
     */
    public boolean singleThreaded() {
        return values.get(Keys.SINGLE_SENDER);
    }

    /**
     * {@return a copy with another {@link #singleThreaded()}}
     *
     * @param enabled false by default; fixed once the publisher exists
     */
    public PublisherOptions singleThreaded(boolean enabled) {
        return new PublisherOptions(values.with(Keys.SINGLE_SENDER, enabled));
    }
}
