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
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/** The counts of one topic, and its subscriber for as long as it has one. */
public final class Tap {
    private static final int MAX_REMEMBERED = 256;

    /** However slow the disk is, it takes a backlog in this time. */
    private static final Duration DRAIN_TIMEOUT = Duration.ofHours(1);

    /** Whether the topic is worth a line without a message. */
    volatile boolean listed;

    private final String topic;
    private final Backlog backlog;
    private final boolean neverWait;
    private @Nullable Subscriber<MemorySegment> subscriber;
    // Callbacks take turns, and they alone use this and write the counts.
    private final Map<EntityId, Track> tracks = new HashMap<>();
    private final AtomicLong messages = new AtomicLong();
    private final AtomicLong bytes = new AtomicLong();
    private final AtomicLong refused = new AtomicLong();

    Tap(String topic, Backlog backlog, boolean neverWait) {
        this.topic = topic;
        this.backlog = backlog;
        this.neverWait = neverWait;
    }

    synchronized Subscriber<?> subscribe(Ecal ecal) {
        subscriber = ecal.subscriber(topic, Codec.segment(), Tap::forRecording);
        return subscriber.onMessage(this::receive);
    }

    synchronized void forgetSubscriber() {
        refused.set(lost());
        subscriber = null;
        tracks.clear();
    }

    /** Those that the backlog has accepted. */
    public long messages() {
        return messages.get();
    }

    public long bytes() {
        return bytes.get();
    }

    public synchronized long lost() {
        return refused.get() + (subscriber == null ? 0 : subscriber.dropCount());
    }

    private void receive(Sample<MemorySegment> sample) {
        Backlog.Outcome outcome = Backlog.Outcome.NO_ROOM;
        MemorySegment payload = sample.payload();
        try {
            outcome = backlog.offer(track(sample), sample, payload, claim(sample));
        } finally {
            if (outcome == Backlog.Outcome.QUEUED) {
                messages.incrementAndGet();
                bytes.addAndGet(payload.byteSize());
            } else if (outcome == Backlog.Outcome.NO_ROOM) {
                refused.incrementAndGet();
            }
        }
    }

    private Backlog.Claim claim(Sample<?> sample) {
        if (sample.isPromised() && !neverWait) {
            return Backlog.Claim.PROMISED;
        }
        return sample.history() > 0 ? Backlog.Claim.LATCHED : Backlog.Claim.BEST_EFFORT;
    }

    @SuppressWarnings("ReferenceEquality") // A publisher keeps its object until it announces another type.
    private Track track(Sample<?> sample) {
        EntityId publisher = sample.publisher();
        DataType type = sample.type();
        Track track = tracks.get(publisher);
        if (track == null || track.type() != type) {
            if (tracks.size() == MAX_REMEMBERED) {
                tracks.clear();
            }
            track = Track.of(topic, type, publisher, sample.history());
            tracks.put(publisher, track);
        }
        return track;
    }

    /** TCP is off by default, and a publisher that has no other layer would go unrecorded. */
    private static SubscriberOptions forRecording(SubscriberOptions options) {
        boolean chosen = options.settings().stream()
                .anyMatch(setting -> setting.key().equals("subscriber.layer.tcp.enable")
                        && setting.source().equals("program"));
        return (chosen ? options : options.layer(Layer.TCP, true))
                .filterIds(Set.of())
                .latestOnly(false)
                .drainTimeout(DRAIN_TIMEOUT)
                .waitStrategy(
                        options.waitStrategy() == WaitStrategy.CALLER ? WaitStrategy.ADAPTIVE : options.waitStrategy());
    }
}
