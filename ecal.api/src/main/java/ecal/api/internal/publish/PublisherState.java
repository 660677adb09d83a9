package ecal.api.internal.publish;

import ecal.api.config.PublisherOptions;
import ecal.api.core.DataType;
import ecal.api.core.EntityId;
import ecal.api.internal.registration.TopicFigures;
import ecal.api.spi.MessageHeader;
import java.util.concurrent.atomic.AtomicLong;

/** What the program, the sender and discovery share of one publisher. */
final class PublisherState {
    private final EntityId id;
    private final String topic;
    private volatile DataType type;
    private volatile Settings settings;
    private volatile boolean open = true;
    private volatile Targets targets = Targets.NONE;

    /** The sender stores it with release ordering, which unlike a volatile store costs nothing. */
    private final AtomicLong clock = new AtomicLong();

    // For monitoring, where a stale reading does no harm. Only the sender writes them.
    private long sendCalls;
    private long lastSize;
    private long lastFilterId;

    /** The options, with those that every send needs unpacked. */
    record Settings(
            PublisherOptions options, boolean zeroCopy, long acknowledgeNanos, long sendTimeoutNanos, long filterId) {
        Settings(PublisherOptions options) {
            this(
                    options,
                    options.zeroCopy(),
                    options.acknowledgeTimeout().toNanos(),
                    options.sendTimeout().toNanos(),
                    options.filterId());
        }
    }

    PublisherState(EntityId id, String topic, DataType type, PublisherOptions options) {
        this.id = id;
        this.topic = topic;
        this.type = type;
        settings = new Settings(options);
    }

    EntityId id() {
        return id;
    }

    String topic() {
        return topic;
    }

    DataType type() {
        return type;
    }

    void setType(DataType newType) {
        type = newType;
    }

    /** The type without what the options withhold. */
    DataType announcedType() {
        DataType full = type;
        PublisherOptions options = settings.options();
        if (options.shareTypeName()) {
            return options.shareDescriptor() ? full : DataType.of(full.name(), full.encoding());
        }
        return options.shareDescriptor() ? DataType.of("", "", full.descriptor()) : DataType.NONE;
    }

    Settings settings() {
        return settings;
    }

    void setOptions(PublisherOptions options) {
        settings = new Settings(options);
    }

    boolean isOpen() {
        return open;
    }

    void markClosed() {
        open = false;
    }

    Targets targets() {
        return targets;
    }

    void setTargets(Targets newTargets) {
        targets = newTargets;
    }

    /** The number of the last message. Sends that publish nothing do not count, so that every gap is a loss. */
    long clock() {
        return clock.get();
    }

    long countSendCall() {
        return ++sendCalls;
    }

    long sendCalls() {
        return sendCalls;
    }

    void recordMessage(MessageHeader header) {
        clock.setRelease(header.clock());
        lastSize = header.size();
        lastFilterId = header.filterId();
    }

    TopicFigures figures(int local, int external, int milliHertz) {
        return new TopicFigures(
                (int) lastSize, local, external, 0, lastFilterId, sendCalls, milliHertz, TopicFigures.Latency.NONE);
    }
}
