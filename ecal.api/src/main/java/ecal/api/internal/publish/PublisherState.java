package ecal.api.internal.publish;

import ecal.api.config.PublisherOptions;
import ecal.api.core.DataType;
import ecal.api.core.EntityId;
import ecal.api.internal.registration.TopicFigures;
import ecal.api.spi.Patience;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;

/** What the program, the sender and discovery share of one publisher. */
final class PublisherState {
    private final EntityId id;
    private final String topic;
    private volatile DataType type;
    private volatile PublisherOptions options;
    private volatile boolean open = true;
    private volatile Plan plan;
    private final Patience patience = new Patience(this::isOpen);

    /** The sender stores it with release ordering, which unlike a volatile store costs nothing. */
    private final AtomicLong clock = new AtomicLong();

    // For monitoring, where a stale reading does no harm. Only the sender writes them.
    private long sendCalls;
    private long lastSize;
    private long lastFilterId;

    PublisherState(EntityId id, String topic, DataType type, PublisherOptions options) {
        this.id = id;
        this.topic = topic;
        this.type = type;
        this.options = options;
        plan = new Plan(options, List.of(), List.of());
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
        PublisherOptions options = this.options;
        if (options.shareTypeName()) {
            return options.shareDescriptor() ? full : DataType.of(full.name(), full.encoding());
        }
        return options.shareDescriptor() ? DataType.of("", "", full.descriptor()) : DataType.NONE;
    }

    PublisherOptions options() {
        return options;
    }

    void setOptions(PublisherOptions newOptions) {
        options = newOptions;
    }

    boolean isOpen() {
        return open;
    }

    /** The deadline of the send under way. For the sender only. */
    Patience patience() {
        return patience;
    }

    /** The plan changes too, as that is all that a direct send looks at. */
    void markClosed() {
        open = false;
        plan = new Plan(options, List.of(plan.outlets), List.of(plan.legs));
    }

    Plan plan() {
        return plan;
    }

    /** A send under way starts over if it meets another plan, so an equal one does not replace this. */
    void setPlan(Plan next) {
        if (!next.isSameAs(plan)) {
            plan = next;
        }
    }

    /** The number of the last message. Sends that publish nothing do not count, so that every gap is a loss. */
    long clock() {
        return clock.get();
    }

    void countSendCall() {
        sendCalls++;
    }

    long sendCalls() {
        return sendCalls;
    }

    /** A store that changes nothing still takes a place in the processor's queue, behind those to the ring. */
    void recordMessage(long number, long size, long filterId) {
        clock.setRelease(number);
        if (size != lastSize || filterId != lastFilterId) {
            lastSize = size;
            lastFilterId = filterId;
        }
    }

    TopicFigures figures(int local, int external, int milliHertz) {
        return new TopicFigures(
                (int) lastSize, local, external, 0, lastFilterId, sendCalls, milliHertz, TopicFigures.Latency.NONE);
    }
}
