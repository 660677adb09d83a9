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
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.LongSupplier;

/** The counts of one topic, and its subscriber for as long as it has one. A branch shares that of its trunk. */
public final class Tap {
    private static final int MAX_REMEMBERED = 256;

    /** However slow the disk is, it takes a backlog in this time. */
    private static final Duration DRAIN_TIMEOUT = Duration.ofHours(1);

    /** Whether the topic is worth a line without a message. */
    volatile boolean listed;

    private final String topic;
    private final Backlog backlog;
    private final boolean neverWait;
    private final List<Tap> branches = new CopyOnWriteArrayList<>();
    /** Held while a branch takes a message, so that none is on its way in once it has left. */
    private final Object handOver = new Object();

    private LongSupplier dropCount = () -> 0;
    private long droppedEarlier;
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
        Subscriber<MemorySegment> subscriber = ecal.subscriber(topic, Codec.segment(), Tap::forRecording);
        dropCount = subscriber::dropCount;
        return subscriber.onMessage(this::receive);
    }

    synchronized void forgetSubscriber() {
        droppedEarlier = dropped();
        dropCount = () -> 0;
        tracks.clear();
    }

    synchronized void join(Tap trunk) {
        long before = trunk.dropped();
        dropCount = () -> trunk.dropped() - before;
        trunk.branches.add(this);
    }

    void leave(Tap trunk) {
        trunk.branches.remove(this);
        synchronized (handOver) {
            forgetSubscriber();
        }
    }

    /** Those that the backlog has accepted. */
    public long messages() {
        return messages.get();
    }

    public long bytes() {
        return bytes.get();
    }

    public long lost() {
        return refused.get() + dropped();
    }

    private synchronized long dropped() {
        return droppedEarlier + dropCount.getAsLong();
    }

    /** The trunk comes first: a message that a new branch misses is then already in the trunk's backlog. */
    private void receive(Sample<MemorySegment> sample) {
        take(sample);
        for (Tap branch : branches) {
            synchronized (branch.handOver) {
                if (branches.contains(branch)) {
                    branch.take(sample);
                }
            }
        }
    }

    private void take(Sample<MemorySegment> sample) {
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
