package ecal.record.model;

import ecal.api.core.DataType;
import ecal.api.core.EntityId;
import ecal.record.io.Unreadable;
import java.util.Base64;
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

    private static final String HISTORY = "ecal.history";
    /** In Base64, where the message encoding takes no schema. */
    private static final String DESCRIPTOR = "ecal.descriptor";

    /** What MCAP calls a descriptor. */
    public record Schema(String name, String encoding) {}

    /** The track of an eCAL publisher. */
    public static Track of(String topic, DataType type, @Nullable EntityId publisher, int history) {
        Map<String, String> labels = new LinkedHashMap<>();
        labels.put(ENCODING, type.encoding());
        labels.put(TYPE, type.name());
        if (publisher != null) {
            labels.put(PUBLISHER, Long.toUnsignedString(publisher.number()));
            labels.put(PROCESS, Integer.toString(publisher.processId()));
            labels.put(HOST, publisher.hostName());
        }
        if (history > 0) {
            labels.put(HISTORY, Integer.toString(history));
        }
        return new Track(topic, type, Encodings.ofMessage(type.encoding()), null, labels, 0).withRegisteredSchema();
    }

    private Track withRegisteredSchema() {
        Optional<Schema> paired = type.descriptorSize() == 0
                ? Optional.empty()
                : Encodings.ofSchema(type).map(encoding -> new Schema(type.name(), encoding));
        Map<String, String> all = new LinkedHashMap<>(labels);
        if (paired.isEmpty() && type.descriptorSize() > 0) {
            all.put(DESCRIPTOR, Base64.getEncoder().encodeToString(type.descriptor()));
        }
        return new Track(topic, type, messageEncoding, paired.orElse(null), all, twin);
    }

    /** A channel of an earlier release gave its schema the message's encoding, whatever that was. */
    public Track upToDate() {
        return schema != null
                        && labels.containsKey(ENCODING)
                        && schema.encoding().equals(messageEncoding)
                ? withRegisteredSchema()
                : this;
    }

    /** The type that eCAL gives an MCAP channel, without the schema's data. */
    public static DataType typeOf(String messageEncoding, @Nullable Schema schema, Map<String, String> labels) {
        try {
            return DataType.of(
                    labels.getOrDefault(TYPE, schema == null ? "" : schema.name()),
                    labels.getOrDefault(ENCODING, Encodings.inEcal(messageEncoding)),
                    Base64.getDecoder().decode(labels.getOrDefault(DESCRIPTOR, "")));
        } catch (IllegalArgumentException _) {
            throw new Unreadable("a channel's " + DESCRIPTOR + " is not Base64");
        }
    }

    /** How many last messages of its publisher are a state. */
    public int history() {
        String depth = labels.get(HISTORY);
        try {
            return depth == null ? 0 : Math.max(0, Integer.parseInt(depth));
        } catch (NumberFormatException _) {
            return 0;
        }
    }

    /** Tells the publishers of a topic apart, and is empty if the recording does not. */
    public String publisherKey() {
        return labels.getOrDefault(PUBLISHER, "");
    }

    /** The same track, with an equal type that others share. */
    public Track sharing(DataType equal) {
        return new Track(topic, equal, messageEncoding, schema, labels, twin);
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
        return 31 * (31 * topic.hashCode() + publisherKey().hashCode()) + twin;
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
