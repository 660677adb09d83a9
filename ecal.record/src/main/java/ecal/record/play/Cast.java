package ecal.record.play;

import ecal.api.Ecal;
import ecal.api.codec.Codec;
import ecal.api.config.Reliability;
import ecal.api.core.DataType;
import ecal.api.core.EcalException;
import ecal.api.core.Layer;
import ecal.api.monitoring.EntityInfo;
import ecal.api.pubsub.Publisher;
import ecal.api.pubsub.SendOptions;
import ecal.api.pubsub.SendResult;
import ecal.record.model.Entry;
import ecal.record.model.Nanos;
import ecal.record.model.Remarks;
import ecal.record.model.Track;
import java.lang.foreign.MemorySegment;
import java.time.Duration;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The publishers of a player: one for each topic and type. Thread-safe. */
public final class Cast implements AutoCloseable {
    /** A lossless send waits for a subscriber that lives, and the publisher forgets one that has died. */
    private static final Duration UNLIMITED = Duration.ofDays(40);
    /** Native eCAL connects at its second registration, and then opens its files. */
    private static final int PERIODS_TO_CONNECT = 4;

    private static final long MARGIN_NANOS = TimeUnit.MILLISECONDS.toNanos(200);

    private static final int MAX_HISTORY = 65_536;

    private record Role(String topic, DataType type) {}

    private final Ecal ecal;
    private final boolean lossless;
    private final Remarks warnings;
    private final Map<Role, Publisher<MemorySegment>> publishers = new LinkedHashMap<>();
    private final IdentityHashMap<Track, Publisher<MemorySegment>> byTrack = new IdentityHashMap<>();
    private final AtomicLong dropped = new AtomicLong();
    private final SendOptions sending;
    private final @Nullable Publisher<MemorySegment> clock;
    private final long period;
    private final long announced;

    public Cast(
            Ecal ecal,
            List<Track> tracks,
            Map<String, String> names,
            boolean lossless,
            boolean publishesTime,
            Remarks warnings) {
        this.ecal = ecal;
        this.lossless = lossless;
        this.warnings = warnings;
        // Room in a ring is not enough: its subscriber may never read it.
        sending = lossless && !ecal.configuration().isLockstep()
                ? SendOptions.defaults().acknowledgeTimeout(UNLIMITED)
                : SendOptions.defaults();
        period = Nanos.of(ecal.configuration().registration().refresh());
        try {
            Function<Track, Role> roles =
                    track -> new Role(names.getOrDefault(track.topic(), track.topic()), track.type());
            Map<Role, Long> histories =
                    tracks.stream().collect(Collectors.groupingBy(roles, Collectors.summingLong(Track::history)));
            for (Track track : tracks) {
                byTrack.put(
                        track,
                        publishers.computeIfAbsent(
                                roles.apply(track),
                                role -> announce(role, Math.clamp(histories.getOrDefault(role, 0L), 0, MAX_HISTORY))));
            }
            clock = publishesTime
                    ? publishers.computeIfAbsent(
                            new Role(SimTimeTopic.NAME, SimTimeTopic.type()), role -> announce(role, 0))
                    : null;
        } catch (RuntimeException e) {
            close();
            throw e;
        }
        announced = System.nanoTime();
    }

    /** The subscribers that are ready, on all topics together. */
    public int subscriberCount() {
        Map<String, Integer> counts = connected();
        return counts.values().stream().mapToInt(Integer::intValue).sum()
                - (clock == null ? 0 : counts.getOrDefault(clock.topic(), 0));
    }

    /** The messages that subscribers have reported as lost. */
    public long dropped() {
        return dropped.get();
    }

    public boolean isOpen() {
        return publishers.values().stream().allMatch(Publisher::isOpen);
    }

    /**
     * Whether playing may start: every node has had the time to announce its subscribers, and they are ready. Those that are
     * not after a while, counted from a time by {@link System#nanoTime()}, are given up with a warning.
     */
    boolean isSettled(long since) {
        if (ecal.configuration().isLockstep()) {
            return true;
        }
        if (System.nanoTime() - announced < period + MARGIN_NANOS) {
            return false;
        }
        Map<String, Long> known = ecal.monitoring().snapshot().subscribers().stream()
                .collect(Collectors.groupingBy(EntityInfo::name, Collectors.counting()));
        if (publishers.values().stream()
                .allMatch(publisher -> publisher.subscriberCount() >= known.getOrDefault(publisher.topic(), 0L))) {
            return true;
        }
        if (System.nanoTime() - since < Math.max(PERIODS_TO_CONNECT * period, TimeUnit.SECONDS.toNanos(2))) {
            return false;
        }
        connected().forEach((topic, count) -> {
            if (count < known.getOrDefault(topic, 0L)) {
                warnings.add("Only " + count + " of " + known.get(topic) + " subscribers of '" + topic
                        + "' have connected; 'ecal doctor' may say why");
            }
        });
        return true;
    }

    SendResult send(Entry entry) {
        return Objects.requireNonNull(byTrack.get(entry.track()))
                .send(
                        MemorySegment.ofArray(entry.array()).asSlice(entry.offset(), entry.size()),
                        sending.timeMicros(Nanos.toMicros(entry.sendTime())).filterId(entry.filterId()));
    }

    /** The next announcement makes up for one that fails. */
    void sendTime(Supplier<MemorySegment> message) {
        if (clock != null && clock.subscriberCount() > 0) {
            var _ = clock.send(message.get(), sending);
        }
    }

    @Override
    public void close() {
        for (Publisher<MemorySegment> publisher : publishers.values()) {
            try (publisher) {
                if (lossless) {
                    // Closing waits up to the send timeout for a subscriber that is stuck.
                    publisher.reconfigure(options ->
                            options.sendTimeout(ecal.configuration().publisher().sendTimeout()));
                }
            } catch (IllegalStateException _) {
                // It was closed with its node.
            }
        }
    }

    private Map<String, Integer> connected() {
        return publishers.values().stream()
                .collect(Collectors.toMap(Publisher::topic, Publisher::subscriberCount, Math::max));
    }

    private Publisher<MemorySegment> announce(Role role, int history) {
        Publisher<MemorySegment> publisher;
        try {
            publisher = ecal.publisher(
                    role.topic(),
                    Codec.segment(role.type()),
                    options -> lossless
                            ? options.history(history)
                                    .reliability(Reliability.RELIABLE)
                                    .sendTimeout(UNLIMITED)
                                    .networkPriority(List.of(Layer.TCP, Layer.UDP))
                            : options.history(history));
        } catch (IllegalArgumentException e) {
            throw new EcalException("Cannot play '" + role.topic() + "'; rename or exclude it: " + e.getMessage(), e);
        }
        if (!role.topic().equals(SimTimeTopic.NAME)) {
            publisher.onEvent(event -> dropped.addAndGet(event.dropped()));
        }
        return publisher;
    }
}
