package ecal.tools.foxglove;

import static java.nio.charset.StandardCharsets.UTF_8;

import ecal.api.Ecal;
import ecal.api.codec.Codec;
import ecal.api.core.DataType;
import ecal.api.monitoring.Snapshot;
import ecal.api.monitoring.TopicInfo;
import ecal.api.pubsub.Publisher;
import ecal.api.pubsub.SendResult;
import ecal.record.Selection;
import ecal.tools.cli.DataCommand;
import ecal.tools.cli.Session;
import ecal.tools.payload.Format;
import ecal.tools.payload.Types;
import java.lang.foreign.MemorySegment;
import java.time.Duration;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** Publishes what one viewer sends, as the type that the topic's other ends announce. Thread-safe. */
final class ViewerPublishers implements AutoCloseable {
    private static final int MAX_CHANNELS = 64;

    private final Ecal ecal;
    private final Selection selection;
    private final Map<Integer, Outlet> outlets = new HashMap<>();

    private static final class Outlet {
        final Publisher<MemorySegment> publisher;
        final boolean isJson;
        final long created = System.nanoTime();

        Outlet(Publisher<MemorySegment> publisher, boolean isJson) {
            this.publisher = publisher;
            this.isJson = isJson;
        }
    }

    ViewerPublishers(Ecal ecal, Selection selection) {
        this.ecal = ecal;
        this.selection = selection;
    }

    /** Throws an {@link IllegalArgumentException} with the reason of a refusal, as the other methods do. */
    synchronized void advertise(int id, String topic, String encoding, String schemaName) {
        unadvertise(id);
        if (!selection.includes(topic) || outlets.size() >= MAX_CHANNELS || !encoding.matches("json|protobuf")) {
            throw new IllegalArgumentException("a viewer may publish JSON or protobuf on up to " + MAX_CHANNELS
                    + " of the topics that are served, and not '" + topic + "' as " + encoding);
        }
        boolean isJson = encoding.equals("json");
        DataType type = typeOf(topic).orElse(DataType.of(schemaName, isJson ? "json" : "proto"));
        if (!isJson && (Format.of(type) != Format.PROTOBUF || !type.name().equals(schemaName))) {
            throw new IllegalArgumentException("'" + topic + "' has the type " + type + ", not " + schemaName);
        }
        outlets.put(id, new Outlet(ecal.publisher(topic, Codec.segment(type)), isJson));
    }

    synchronized void unadvertise(int id) {
        Optional.ofNullable(outlets.remove(id)).ifPresent(outlet -> outlet.publisher.close());
    }

    synchronized void publish(int id, byte[] payload) {
        Outlet outlet = outlets.get(id);
        if (outlet == null) {
            throw new IllegalArgumentException("it has not advertised the channel " + id);
        }
        Publisher<MemorySegment> publisher = outlet.publisher;
        byte[] message = outlet.isJson ? Translation.fromJson(publisher.type(), new String(payload, UTF_8)) : payload;
        Duration young = ecal.configuration()
                .registration()
                .refresh()
                .multipliedBy(3)
                .minusNanos(System.nanoTime() - outlet.created);
        if (young.isPositive()) {
            publisher.awaitSubscribers(
                    (int) ecal.monitoring().snapshot().subscribers().stream()
                            .filter(end -> end.name().equals(publisher.topic()))
                            .count(),
                    young);
        }
        SendResult result = publisher.send(MemorySegment.ofArray(message));
        if (!result.wasSent()) {
            throw new IllegalArgumentException("the message on '" + publisher.topic() + "' was not sent: "
                    + DataCommand.word(result).replace('_', ' '));
        }
    }

    @Override
    public synchronized void close() {
        List.copyOf(outlets.keySet()).forEach(this::unadvertise);
    }

    private Optional<DataType> typeOf(String topic) {
        Snapshot system = ecal.monitoring().snapshot();
        return Stream.concat(system.subscribers().stream(), system.publishers().stream())
                .filter(end -> end.name().equals(topic) && !Session.isOwn(ecal, end))
                .map(TopicInfo::type)
                .filter(Types::isConcrete)
                .max(Comparator.comparingInt(DataType::descriptorSize));
    }
}
