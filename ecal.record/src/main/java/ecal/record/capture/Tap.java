package ecal.record.capture;

import ecal.api.Ecal;
import ecal.api.codec.Codec;
import ecal.api.config.SubscriberOptions;
import ecal.api.config.WaitStrategy;
import ecal.api.core.DataType;
import ecal.api.core.EntityId;
import ecal.api.core.Layer;
import ecal.api.pubsub.Sample;
import ecal.api.pubsub.Subscriber;
import ecal.record.model.Track;
import java.lang.foreign.MemorySegment;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;

/** The subscriber of one topic, and its counts. */
public final class Tap {
    private static final int MAX_REMEMBERED = 256;

    private final Subscriber<MemorySegment> subscriber;
    private final Backlog backlog;
    // Callbacks take turns, and they alone use this and write the counts.
    private final Map<EntityId, Track> tracks = new HashMap<>();
    private final AtomicLong messages = new AtomicLong();
    private final AtomicLong bytes = new AtomicLong();
    private final AtomicLong refused = new AtomicLong();

    Tap(Ecal ecal, String topic, Backlog backlog) {
        this.backlog = backlog;
        subscriber = ecal.subscriber(topic, Codec.segment(), Tap::onEveryLayer);
    }

    void start() {
        subscriber.onMessage(this::receive);
    }

    /** Those that the backlog has accepted. */
    public long messages() {
        return messages.get();
    }

    public long bytes() {
        return bytes.get();
    }

    public long lost() {
        return refused.get() + subscriber.dropCount();
    }

    void close() {
        subscriber.close();
    }

    private void receive(Sample<MemorySegment> sample) {
        Backlog.Outcome outcome = Backlog.Outcome.NO_ROOM;
        MemorySegment payload = sample.payload();
        try {
            outcome = backlog.offer(track(sample.publisher(), sample.type()), sample, payload);
        } finally {
            if (outcome == Backlog.Outcome.QUEUED) {
                messages.incrementAndGet();
                bytes.addAndGet(payload.byteSize());
            } else if (outcome == Backlog.Outcome.NO_ROOM) {
                refused.incrementAndGet();
            }
        }
    }

    @SuppressWarnings("ReferenceEquality") // A publisher keeps its object until it announces another type.
    private Track track(EntityId publisher, DataType type) {
        Track track = tracks.get(publisher);
        if (track == null || track.type() != type) {
            if (tracks.size() == MAX_REMEMBERED) {
                tracks.clear();
            }
            track = Track.of(subscriber.topic(), type, publisher);
            tracks.put(publisher, track);
        }
        return track;
    }

    /** TCP is off by default, and a publisher that has no other layer would go unrecorded. */
    private static SubscriberOptions onEveryLayer(SubscriberOptions options) {
        boolean chosen = options.settings().stream()
                .anyMatch(setting -> setting.key().equals("subscriber.layer.tcp.enable")
                        && setting.source().equals("program"));
        return (chosen ? options : options.layer(Layer.TCP, true))
                .filterIds(Set.of())
                .waitStrategy(
                        options.waitStrategy() == WaitStrategy.CALLER ? WaitStrategy.ADAPTIVE : options.waitStrategy());
    }
}
