package ecal.tools.foxglove;

import ecal.api.Ecal;
import ecal.api.core.EcalException;
import ecal.tools.payload.Json;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArraySet;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Speaks the protocol: it tells viewers which topics there are, and does what they ask. Thread-safe. */
final class Hub implements AutoCloseable {
    private static final byte CLIENT_MESSAGE = 1;

    private final Source source;
    private final @Nullable Supplier<ViewerPublishers> publishing;
    private final String session = UUID.randomUUID().toString();
    private final Set<Viewer> viewers = new CopyOnWriteArraySet<>();
    private final Map<Viewer, ViewerPublishers> publishers = new ConcurrentHashMap<>();
    private Map<Integer, Feed> feeds = Map.of();

    /** Without {@code publishing}, viewers only watch. */
    Hub(Source source, @Nullable Supplier<ViewerPublishers> publishing) {
        this.source = source;
        this.publishing = publishing;
    }

    synchronized void join(Viewer viewer) {
        viewer.tell(
                "op",
                "serverInfo",
                "name",
                "eCAL for Java " + Ecal.version(),
                "capabilities",
                Stream.concat(
                                source.capabilities().stream(),
                                Stream.ofNullable(publishing).map(_ -> "clientPublish"))
                        .toList(),
                "supportedEncodings",
                publishing == null ? List.of() : List.of("json", "protobuf"),
                "metadata",
                Map.of(),
                "sessionId",
                session);
        viewer.tell(
                "op",
                "advertise",
                "channels",
                feeds.values().stream().map(Feed::advertisement).toList());
        viewers.add(viewer);
        if (publishing != null) {
            publishers.put(viewer, publishing.get());
        }
    }

    /** Follows the source and the viewers. */
    synchronized void tick() {
        List<Viewer> left = viewers.stream().filter(viewer -> !viewer.isOpen()).toList();
        left.forEach(viewers::remove);
        left.stream().map(publishers::remove).filter(Objects::nonNull).forEach(ViewerPublishers::close);
        Map<Integer, Feed> before = feeds;
        feeds = new LinkedHashMap<>();
        source.feeds().forEach(feed -> feeds.put(feed.id, feed));
        List<Integer> gone =
                before.keySet().stream().filter(id -> !feeds.containsKey(id)).toList();
        List<Object> fresh = feeds.values().stream()
                .filter(feed -> !before.containsKey(feed.id))
                .map(Feed::advertisement)
                .toList();
        for (Viewer viewer : viewers) {
            if (!gone.isEmpty()) {
                gone.forEach(viewer.subscriptions::remove);
                viewer.tell("op", "unadvertise", "channelIds", gone);
            }
            if (!fresh.isEmpty()) {
                viewer.tell("op", "advertise", "channels", fresh);
            }
            viewer.tick();
        }
        source.serve(viewers);
    }

    void obey(Viewer viewer, String json) {
        refusing(viewer, () -> {
            Object request = Json.read(json);
            switch (member(request, "op", String.class)) {
                case "subscribe" ->
                    list(request, "subscriptions")
                            .forEach(wish ->
                                    refusing(viewer, () -> subscribe(viewer, id(wish, "id"), id(wish, "channelId"))));
                case "unsubscribe" -> list(request, "subscriptionIds").forEach(id -> unsubscribe(viewer, id(id)));
                case "advertise" ->
                    list(request, "channels")
                            .forEach(channel -> publishers(viewer)
                                    .advertise(
                                            id(channel, "id"),
                                            member(channel, "topic", String.class),
                                            member(channel, "encoding", String.class),
                                            member(channel, "schemaName", String.class)));
                case "unadvertise" ->
                    list(request, "channelIds").forEach(id -> publishers(viewer).unadvertise(id(id)));
                default -> throw new IllegalArgumentException("this server has no such operation");
            }
        });
    }

    void publish(Viewer viewer, ByteBuffer frame) {
        refusing(viewer, () -> {
            if (frame.remaining() <= Integer.BYTES || frame.get() != CLIENT_MESSAGE) {
                throw new IllegalArgumentException("this server has no such binary operation");
            }
            int channel = frame.order(ByteOrder.LITTLE_ENDIAN).getInt();
            byte[] payload = new byte[frame.remaining()];
            frame.get(payload);
            publishers(viewer).publish(channel, payload);
        });
    }

    @Override
    public synchronized void close() {
        publishers.values().forEach(ViewerPublishers::close);
        source.close();
    }

    private synchronized void subscribe(Viewer viewer, int id, int feed) {
        Feed wanted = feeds.get(feed);
        if (wanted == null) {
            throw new IllegalArgumentException("there is no channel " + feed);
        }
        if (viewer.subscriptions.values().stream().anyMatch(subscription -> subscription.id == id)
                || viewer.subscriptions.putIfAbsent(feed, new Subscription(viewer, wanted, id)) != null) {
            throw new IllegalArgumentException(
                    "the subscription " + Integer.toUnsignedString(id) + " or its channel is taken");
        }
    }

    private static void unsubscribe(Viewer viewer, int id) {
        viewer.subscriptions.values().removeIf(subscription -> subscription.id == id);
    }

    private ViewerPublishers publishers(Viewer viewer) {
        return Optional.ofNullable(publishers.get(viewer))
                .orElseThrow(() -> new IllegalArgumentException("viewers may publish only with --allow-publish"));
    }

    private static void refusing(Viewer viewer, Runnable request) {
        try {
            request.run();
        } catch (IllegalArgumentException | IllegalStateException | ArithmeticException | EcalException e) {
            viewer.refuse(String.valueOf(e.getMessage()));
        }
    }

    private static List<?> list(@Nullable Object object, String name) {
        return member(object, name, List.class);
    }

    private static int id(@Nullable Object object, String name) {
        return id(member(object, name, Number.class));
    }

    /** Ids have 32 bits and no sign. */
    private static int id(@Nullable Object number) {
        try {
            return Integer.parseUnsignedInt(String.valueOf(number));
        } catch (NumberFormatException e) {
            throw new IllegalArgumentException("an id must be from 0 to 4294967295", e);
        }
    }

    private static <T> T member(@Nullable Object object, String name, Class<T> kind) {
        if (object instanceof Map<?, ?> map && kind.isInstance(map.get(name))) {
            return kind.cast(Objects.requireNonNull(map.get(name)));
        }
        throw new IllegalArgumentException("it lacks a proper '" + name + "'");
    }
}
