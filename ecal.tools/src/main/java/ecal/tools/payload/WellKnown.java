package ecal.tools.payload;

import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import java.math.BigDecimal;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.time.format.DateTimeParseException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Rewrites ProtoJSON's forms of the well-known types as the plain messages that they stand for. The plain form, which is what
 * the commands print, passes as it is.
 */
final class WellKnown {
    private static final String PACKAGE = "google.protobuf.";
    private static final Pattern TIME =
            Pattern.compile("(?!0000)\\d{4}-\\d\\d-\\d\\dT\\d\\d:\\d\\d:\\d\\d(\\.\\d{1,9})?(Z|[+-]\\d\\d:\\d\\d)");
    private static final Pattern DURATION = Pattern.compile("-?\\d{1,12}(\\.\\d{1,9})?s");
    private static final long MAX_SECONDS = 315_576_000_000L;
    private static final Set<String> KINDS = Set.of(
            "null_value",
            "number_value",
            "string_value",
            "bool_value",
            "struct_value",
            "list_value",
            "nullValue",
            "numberValue",
            "stringValue",
            "boolValue",
            "structValue",
            "listValue");

    private WellKnown() {}

    /** The short name of a type that has a form of its own, or else an empty text. */
    static String name(Descriptor type) {
        String name =
                type.getFullName().startsWith(PACKAGE) ? type.getFullName().substring(PACKAGE.length()) : "";
        return name.matches(
                        "Any|Timestamp|Duration|FieldMask|Struct|(|List|Double|Float|U?Int(32|64)|Bool|String|Bytes)Value")
                ? name
                : "";
    }

    /** Whether null is a value of the field, rather than its absence. */
    static boolean takesNull(FieldDescriptor field) {
        return switch (field.getJavaType()) {
            case MESSAGE -> name(field.getMessageType()).equals("Value");
            case ENUM -> field.getEnumType().getFullName().equals(PACKAGE + "NullValue");
            default -> false;
        };
    }

    static @Nullable Object plain(Descriptor type, @Nullable Object tree) {
        String name = name(type);
        if (name.equals("Value") || name.equals("Struct")) {
            boolean isPlain = name.equals("Value") ? isPlainValue(tree) : isPlainStruct(tree);
            return isPlain
                    ? tree
                    : name.equals("Value") ? value(tree) : tree instanceof Map<?, ?> map ? struct(map) : tree;
        }
        return tree instanceof Map
                ? tree
                : switch (name) {
                    case "", "Any" -> tree;
                    case "Timestamp" -> timestamp(ProtobufScalars.text(tree));
                    case "Duration" -> duration(ProtobufScalars.text(tree));
                    case "FieldMask" -> fieldMask(ProtobufScalars.text(tree));
                    case "ListValue" -> tree instanceof List<?> list ? list(list) : tree;
                    default -> tree == null ? null : Json.object("value", tree);
                };
    }

    /** The well-known type that the URL of an {@code Any} names. */
    static Optional<Descriptor> find(String url) {
        return Stream.of(
                        com.google.protobuf.Any.getDescriptor(),
                        com.google.protobuf.Timestamp.getDescriptor(),
                        com.google.protobuf.Duration.getDescriptor(),
                        com.google.protobuf.FieldMask.getDescriptor(),
                        com.google.protobuf.Struct.getDescriptor(),
                        com.google.protobuf.Int32Value.getDescriptor(),
                        com.google.protobuf.Empty.getDescriptor())
                .flatMap(type -> type.getFile().getMessageTypes().stream())
                .filter(type -> ("/" + url).endsWith("/" + type.getFullName()))
                .findFirst();
    }

    private static boolean isPlainValue(@Nullable Object tree) {
        return tree instanceof Map<?, ?> map && map.size() == 1 && KINDS.containsAll(map.keySet());
    }

    private static boolean isPlainStruct(@Nullable Object tree) {
        return tree instanceof Map<?, ?> map
                && map.size() == 1
                && map.get("fields") instanceof Map<?, ?> fields
                && fields.values().stream().allMatch(WellKnown::isPlainValue);
    }

    private static Object value(@Nullable Object tree) {
        return switch (tree) {
            case null -> Json.object("null_value", "NULL_VALUE");
            case Map<?, ?> map -> Json.object("struct_value", struct(map));
            case List<?> list -> Json.object("list_value", list(list));
            case Number _ -> Json.object("number_value", tree);
            case Boolean _ -> Json.object("bool_value", tree);
            default -> Json.object("string_value", tree);
        };
    }

    private static Object struct(Map<?, ?> map) {
        Map<Object, Object> fields = new LinkedHashMap<>();
        map.forEach((name, member) -> fields.put(name, value(member)));
        return Json.object("fields", fields);
    }

    private static Object list(List<?> list) {
        return Json.object("values", list.stream().map(WellKnown::value).toList());
    }

    private static Object timestamp(String text) {
        try {
            Instant time = OffsetDateTime.parse(TIME.matcher(text).matches() ? text : "")
                    .toInstant();
            ProtobufScalars.require(TIME.matcher(time.toString()).matches(), "a time in the years 1 to 9999");
            return Json.object("seconds", time.getEpochSecond(), "nanos", time.getNano());
        } catch (DateTimeParseException e) {
            throw new IllegalArgumentException("it takes a time such as \"2026-01-31T12:00:00Z\"", e);
        }
    }

    private static Object duration(String text) {
        ProtobufScalars.require(DURATION.matcher(text).matches(), "seconds such as \"1.5s\"");
        BigDecimal seconds = new BigDecimal(text.substring(0, text.length() - 1));
        ProtobufScalars.require(Math.abs(seconds.longValue()) <= MAX_SECONDS, "at most 10,000 years");
        return Json.object(
                "seconds",
                seconds.longValue(),
                "nanos",
                seconds.remainder(BigDecimal.ONE).movePointRight(9).intValue());
    }

    private static Object fieldMask(String text) {
        ProtobufScalars.require(!text.contains("_"), "paths in lowerCamelCase, with commas between them");
        return Json.object(
                "paths",
                text.isEmpty()
                        ? List.of()
                        : List.of(text.replaceAll("(?=[A-Z])", "_")
                                .toLowerCase(Locale.ROOT)
                                .split(",", -1)));
    }
}
