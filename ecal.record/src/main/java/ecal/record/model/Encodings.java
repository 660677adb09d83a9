package ecal.record.model;

import static java.nio.charset.StandardCharsets.UTF_8;

import ecal.api.core.DataType;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;

/** Maps eCAL's one encoding to the two of MCAP's registry, for the message and for its schema. */
final class Encodings {
    /** Those that MCAP calls by another name. */
    private static final Map<String, String> MCAP_NAMES =
            Map.of("proto", "protobuf", "flatb", "flatbuffer", "", "application/octet-stream");

    private static final Pattern IDL = Pattern.compile("(?m)^[ \\t]*(module|struct)[ \\t]+\\w+\\s*[{:]");

    private Encodings() {}

    static String ofMessage(String encoding) {
        return MCAP_NAMES.getOrDefault(encoding, encoding);
    }

    static String inEcal(String messageEncoding) {
        return MCAP_NAMES.entrySet().stream()
                .filter(names -> names.getValue().equals(messageEncoding))
                .map(Map.Entry::getKey)
                .findAny()
                .orElse(messageEncoding);
    }

    /** Empty where the registry pairs the message encoding with no schema. An encoding that it does not list stands for both. */
    static Optional<String> ofSchema(DataType type) {
        String message = ofMessage(type.encoding());
        return switch (message) {
            case "json" ->
                Optional.of("jsonschema").filter(_ -> text(type).stripLeading().startsWith("{"));
            case "ros1" -> Optional.of("ros1msg");
            case "cdr" ->
                Optional.of(
                        text(type).contains("\nIDL: ")
                                ? "ros2idl"
                                : IDL.matcher(text(type)).find() ? "omgidl" : "ros2msg");
            case "cbor", "msgpack" -> Optional.empty();
            default -> Optional.of(message);
        };
    }

    private static String text(DataType type) {
        return new String(type.descriptor(), UTF_8);
    }
}
