package ecal.tools.monitor;

import com.google.protobuf.ByteString;
import com.google.protobuf.InvalidProtocolBufferException;
import com.google.protobuf.UnknownFieldSet;
import ecal.api.monitoring.Snapshot;
import ecal.api.monitoring.TopicInfo;
import ecal.tools.payload.Json;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Prints the registrations of a topic's ends, with the names of their fields and the numbers of unknown ones. */
final class Registrations {
    private static final int MOST_ENDS = 16;
    private static final int MOST_CHARACTERS = 16_384;
    private static final int MOST_BYTES = 32;

    /**
     * For each message its fields: number, name and kind. A kind is another message, {@code text}, {@code bytes}, {@code double},
     * {@code bool}, or an enum; without one it is an integer.
     */
    private static final Map<String, Map<Integer, List<String>>> MESSAGES = Map.ofEntries(
            message("Sample", "1 cmd_type Command, 5 topic Topic, 1000 java Java"),
            message(
                    "Topic",
                    "1 registration_clock, 2 host_name text, 3 process_id, 4 process_name text, 5 unit_name text, 6 topic_id text,"
                            + " 7 topic_name text, 8 direction text, 9 ttype text, 10 tdesc bytes, 12 transport_layer Layer, 13 topic_size, 16 connections_local,"
                            + " 17 connections_external, 18 message_drops, 19 data_id, 20 data_clock, 21 data_frequency, 27 attr Attribute,"
                            + " 28 shm_transport_domain text, 30 datatype_information Type, 31 data_latency_us Latency, 1000 java Java"),
            message("Attribute", "1 key text, 2 value text"),
            message("Type", "1 name text, 2 encoding text, 3 descriptor bytes"),
            message(
                    "Latency",
                    "1 count, 2 latest double, 3 min double, 4 max double, 5 mean double, 6 variance double"),
            message(
                    "Layer",
                    "1 type LayerType, 2 version, 3 active bool, 5 parameters Parameters, 6 enabled bool, 1000 token"),
            message("Parameters", "1 udp bytes, 2 shm Files, 4 tcp Port"),
            message("Files", "1 memory_file text"),
            message("Port", "1 port"),
            message(
                    "Java",
                    "1 magic, 2 node, 3 clock, 4 reliable bool, 5 private_layer Layer, 6 pairing Pairing, 7 after_first_release bool, 8 refusal Refusal"),
            message("Pairing", "1 peer, 2 layer LayerType, 3 number, 4 since, 5 drops"),
            message("Refusal", "1 publisher, 2 reason text"));

    private static final Map<String, Map<Long, String>> ENUMS = Map.of(
            "bool", Map.of(0L, "false", 1L, "true"),
            "Command", Map.of(2L, "register publisher", 3L, "register subscriber"),
            "LayerType", Map.of(1L, "udp", 4L, "shm", 5L, "tcp", 100L, "in-process", 101L, "ring"));

    private Registrations() {}

    static List<Map<String, String>> of(Snapshot snapshot, Predicate<TopicInfo> wanted) {
        return Stream.concat(snapshot.publishers().stream(), snapshot.subscribers().stream())
                .filter(wanted)
                .limit(MOST_ENDS)
                .map(end -> Map.of(
                        "id", end.id().toString(),
                        "title", Labels.of(end.kind()) + " in " + Labels.process(end),
                        "text", end.registration().map(Registrations::print).orElse("Not announced yet.")))
                .toList();
    }

    private static String print(byte[] registration) {
        StringBuilder text = new StringBuilder();
        try {
            printFields("Sample", ByteString.copyFrom(registration), "", text);
        } catch (InvalidProtocolBufferException _) {
            return hex(ByteString.copyFrom(registration));
        }
        return Budget.cut(text.toString(), MOST_CHARACTERS);
    }

    private static Map.Entry<String, Map<Integer, List<String>>> message(String name, String fields) {
        return Map.entry(
                name,
                Stream.of(fields.split(", ", -1))
                        .map(field -> (field + " ").split(" ", -1))
                        .collect(Collectors.toMap(
                                words -> Integer.valueOf(words[0]), words -> List.of(words[1], words[2]))));
    }

    /** No message contains itself, so the depth is bounded. */
    private static void printFields(String message, ByteString bytes, String indent, StringBuilder text)
            throws InvalidProtocolBufferException {
        for (Map.Entry<Integer, UnknownFieldSet.Field> field :
                UnknownFieldSet.parseFrom(bytes).asMap().entrySet()) {
            List<String> known = MESSAGES.getOrDefault(message, Map.of())
                    .getOrDefault(field.getKey(), List.of(field.getKey().toString(), "bytes"));
            UnknownFieldSet.Field values = field.getValue();
            for (Object value : Stream.of(
                            values.getVarintList(),
                            values.getFixed32List(),
                            values.getFixed64List(),
                            values.getLengthDelimitedList())
                    .flatMap(List::stream)
                    .toList()) {
                if (text.length() > MOST_CHARACTERS) {
                    return;
                }
                text.append(indent).append(known.getFirst());
                if (value instanceof ByteString nested && MESSAGES.containsKey(known.getLast())) {
                    printFields(known.getLast(), nested, indent + "  ", text.append(" {\n"));
                    text.append(indent).append("}\n");
                } else {
                    text.append(": ").append(scalar(known.getLast(), value)).append('\n');
                }
            }
        }
    }

    private static String scalar(String kind, Object value) {
        return switch (value) {
            case ByteString bytes ->
                kind.equals("text")
                        ? Json.write(Budget.cut(bytes.toStringUtf8(), 1024))
                        : bytes.isEmpty() ? "none" : hex(bytes);
            case Long bits when kind.equals("double") -> Double.toString(Double.longBitsToDouble(bits));
            case Long number -> ENUMS.getOrDefault(kind, Map.of()).getOrDefault(number, number.toString());
            default -> value.toString();
        };
    }

    private static String hex(ByteString bytes) {
        byte[] start = bytes.substring(0, Math.min(bytes.size(), MOST_BYTES)).toByteArray();
        return HexFormat.of().formatHex(start) + (start.length < bytes.size() ? "… (" + bytes.size() + " bytes)" : "");
    }
}
