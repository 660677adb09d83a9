package ecal.record.model;

import ecal.api.core.DataType;
import ecal.api.core.EntityId;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The messages of one publisher and type, labelled as MCAP does it, since that can also hold what a foreign file says.
 * This class has the recording conventions that map eCAL's types to those labels.
 *
 * @param type as a player announces it; its descriptor is also the schema's data
 * @param twin tells apart channels of one foreign file that are equal in all else
 */
public record Track(
        String topic,
        DataType type,
        String messageEncoding,
        @Nullable Schema schema,
        Map<String, String> labels,
        int twin) {
    private static final String ENCODING = "ecal.encoding";
    private static final String TYPE = "ecal.type";
    private static final String PUBLISHER = "ecal.publisher";
    private static final String PROCESS = "ecal.pid";
    private static final String HOST = "ecal.host";

    /** The encodings that MCAP calls by another name. */
    private static final Map<String, String> MCAP_NAMES =
            Map.of("proto", "protobuf", "flatb", "flatbuffer", "", "application/octet-stream");

    /** What MCAP calls a descriptor. */
    public record Schema(String name, String encoding) {}

    /** The track of an eCAL publisher. */
    public static Track of(String topic, DataType type, @Nullable EntityId publisher) {
        Map<String, String> labels = new LinkedHashMap<>();
        labels.put(ENCODING, type.encoding());
        labels.put(TYPE, type.name());
        if (publisher != null) {
            labels.put(PUBLISHER, Long.toUnsignedString(publisher.number()));
            labels.put(PROCESS, Integer.toString(publisher.processId()));
            labels.put(HOST, publisher.hostName());
        }
        String encoding = MCAP_NAMES.getOrDefault(type.encoding(), type.encoding());
        Schema schema = type.descriptorSize() == 0 ? null : new Schema(type.name(), encoding);
        return new Track(topic, type, encoding, schema, labels, 0);
    }

    /** The name and encoding that eCAL gives the type of an MCAP channel. */
    public static DataType typeOf(String messageEncoding, @Nullable Schema schema, Map<String, String> labels) {
        String encoding = MCAP_NAMES.entrySet().stream()
                .filter(names -> names.getValue().equals(messageEncoding))
                .map(Map.Entry::getKey)
                .findAny()
                .orElse(messageEncoding);
        return DataType.of(
                labels.getOrDefault(TYPE, schema == null ? "" : schema.name()),
                labels.getOrDefault(ENCODING, encoding));
    }

    public Optional<EntityId> publisher() {
        try {
            return Optional.ofNullable(labels.get(PUBLISHER))
                    .map(number -> new EntityId(
                            Long.parseUnsignedLong(number),
                            Integer.parseInt(labels.getOrDefault(PROCESS, "0")),
                            labels.getOrDefault(HOST, "")));
        } catch (NumberFormatException _) {
            return Optional.empty();
        }
    }

    public Track asTwin(int number) {
        return new Track(topic, type, messageEncoding, schema, labels, number);
    }

    /** Tracks are looked up for each message, and the labels would make that slow. */
    @Override
    public int hashCode() {
        return 31 * (31 * topic.hashCode() + labels.getOrDefault(PUBLISHER, "").hashCode()) + twin;
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Track that
                && topic.equals(that.topic)
                && twin == that.twin
                && labels.equals(that.labels)
                && messageEncoding.equals(that.messageEncoding)
                && Objects.equals(schema, that.schema)
                && type.equals(that.type);
    }
}
