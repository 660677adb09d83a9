package ecal.tools.foxglove;

import ecal.api.Ecal;
import ecal.api.codec.Codec;
import ecal.api.config.Overflow;
import ecal.api.config.WaitStrategy;
import ecal.api.core.DataType;
import ecal.api.core.Layer;
import ecal.api.monitoring.TopicInfo;
import ecal.api.pubsub.Sample;
import ecal.api.pubsub.Subscriber;
import ecal.record.Channel;
import ecal.record.Selection;
import java.lang.foreign.MemorySegment;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;
import java.util.stream.Collectors;

/** The topics of the running system. It subscribes to one only while a viewer does. */
final class LiveSource implements Source {
    private static final long SURVEY_NANOS = TimeUnit.MILLISECONDS.toNanos(200);
    /** For the last messages of a publisher, and for one that restarts. */
    private static final long LINGER_NANOS = TimeUnit.SECONDS.toNanos(3);

    private static final Duration LOOK = Duration.ofMillis(200);

    private final Ecal ecal;
    private final Selection selection;
    private final Budget budget;
    private final Map<String, Feed> feeds = new TreeMap<>();
    private final Map<String, Long> lastSeen = new HashMap<>();
    private final Map<Feed, Subscriber<MemorySegment>> subscribers = new HashMap<>();
    private volatile Collection<Viewer> viewers = List.of();
    private long surveyed = System.nanoTime() - SURVEY_NANOS;

    LiveSource(Ecal ecal, Selection selection, Budget budget) {
        this.ecal = ecal;
        this.selection = selection;
        this.budget = budget;
    }

    @Override
    public List<String> capabilities() {
        return List.of();
    }

    @Override
    public Collection<Feed> feeds() {
        long now = System.nanoTime();
        if (now - surveyed >= SURVEY_NANOS) {
            surveyed = now;
            ecal.monitoring().snapshot().publishers().stream()
                    .filter(publisher -> selection.includes(publisher.name()))
                    .collect(Collectors.groupingBy(
                            TopicInfo::name, Collectors.mapping(TopicInfo::type, Collectors.toList())))
                    .forEach((topic, types) -> {
                        lastSeen.put(topic, now);
                        feeds.compute(
                                topic,
                                (_, feed) -> feed != null && types.contains(feed.type) ? feed : feedOf(topic, types));
                    });
            lastSeen.values().removeIf(time -> now - time > LINGER_NANOS);
            feeds.keySet().retainAll(lastSeen.keySet());
        }
        return feeds.values();
    }

    @Override
    public void serve(Collection<Viewer> current) {
        viewers = current;
        subscribers.entrySet().removeIf(entry -> {
            boolean idle = audience(entry.getKey()).isEmpty();
            if (idle) {
                entry.getValue().close();
            }
            return idle;
        });
        feeds.values().stream()
                .filter(feed -> !audience(feed).isEmpty())
                .forEach(feed -> subscribers.computeIfAbsent(feed, this::subscribe));
    }

    @Override
    public void close() {
        subscribers.values().forEach(Subscriber::close);
    }

    private static Feed feedOf(String topic, List<DataType> types) {
        DataType type = Collections.max(types, Comparator.comparingInt(DataType::descriptorSize));
        return new Feed(topic, type, Channel.schemaEncodingOf(type).orElse(null));
    }

    private List<Subscription> audience(Feed feed) {
        return viewers.stream()
                .map(viewer -> viewer.subscriptions.get(feed.id))
                .filter(Objects::nonNull)
                .toList();
    }

    /** It polls a queue that drops, so that no publisher waits for the translation. */
    private Subscriber<MemorySegment> subscribe(Feed feed) {
        Subscriber<MemorySegment> subscriber = ecal.subscriber(
                feed.topic,
                Codec.segment(),
                options -> options.queue(1024, Overflow.DROP_OLDEST)
                        .waitStrategy(WaitStrategy.ADAPTIVE)
                        .filterIds(Set.of())
                        .layer(Layer.TCP, true));
        subscriber.onEvent(event -> audience(feed).forEach(subscription -> subscription.missed(event.dropped())));
        Thread.ofPlatform().daemon().name("ecal-foxglove-topic").start(() -> {
            try (Latch latch = new Latch(feed.topic, budget, this::presentPublishers)) {
                while (subscriber.isOpen()) {
                    try {
                        relay(subscriber, feed, latch);
                    } catch (OutOfMemoryError _) {
                        audience(feed).forEach(subscription -> subscription.missed(1));
                    }
                }
            }
        });
        return subscriber;
    }

    private void relay(Subscriber<MemorySegment> subscriber, Feed feed, Latch latch) {
        List<Sample<MemorySegment>> taken = new ArrayList<>();
        subscriber.poll(LOOK, sample -> taken.add(sample.copy()));
        long nanos = TimeUnit.MICROSECONDS.toNanos(ecal.time().micros());
        List<Subscription> audience = new ArrayList<>(audience(feed));
        // When memory is short, the same viewers must not always come last.
        Collections.shuffle(audience);
        for (Sample<MemorySegment> sample : taken) {
            Parcel parcel = feed.translate(sample.type(), sample.payload());
            if (!latch.keep(sample.publisher(), sample.history(), parcel)) {
                audience.forEach(subscription -> subscription.missed(subscription.offer(nanos, parcel) ? 0 : 1));
            }
        }
        latch.give(audience, nanos);
    }

    private Predicate<Object> presentPublishers() {
        return ecal.monitoring().snapshot().publishers().stream()
                .map(TopicInfo::id)
                .collect(Collectors.toSet())::contains;
    }
}
