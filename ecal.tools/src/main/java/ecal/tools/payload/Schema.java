package ecal.tools.payload;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Descriptors.OneofDescriptor;
import ecal.api.core.DataType;
import ecal.api.protobuf.Definitions;
import java.time.Duration;
import java.time.Instant;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * What a type's messages look like.
 *
 * @param source the lines of its definition; none if it announces none
 * @param template a message that {@code pub} takes, with one element in each list; null if it takes only a file
 */
public record Schema(
        String format, List<String> source, @Nullable String template) {
    private static final int MAX_VALUES = 10_000;
    private static final int MAX_DEPTH = 32;

    /** Throws a {@link ecal.api.core.TypeMismatchException} for a descriptor that is unusable. */
    public static Schema of(DataType type) {
        Format format = Format.of(type);
        if (format == Format.PROTOBUF && type.descriptorSize() > 0) {
            Definitions definitions = Types.definitions(type);
            return new Schema(
                    "protobuf", ProtoSource.of(definitions), Json.write(new Example().message(definitions.message())));
        }
        if (format == Format.STRUCT && type.descriptorSize() > 0) {
            return new Schema(
                    "struct",
                    new String(type.descriptor(), US_ASCII).lines().toList(),
                    Json.write(struct(StructLayout.of(type))));
        }
        if (Types.isJson(type)) {
            return new Schema(
                    "json", new String(type.descriptor(), UTF_8).lines().toList(), "{}");
        }
        return new Schema(
                format == Format.TEXT ? "text" : "hex",
                List.of(),
                format == Format.TEXT || type.isUnspecified() ? "text" : null);
    }

    private static Object struct(StructLayout layout) {
        Map<String, Object> fields = new LinkedHashMap<>();
        for (StructLayout.Field field : layout.fields()) {
            Object value = field.nested() != null
                    ? struct(field.nested())
                    : switch (field.kind()) {
                        case "bool" -> false;
                        case "utf8" -> "";
                        case "instant" -> Instant.EPOCH.toString();
                        case "duration" -> Duration.ZERO.toString();
                        case "enum" ->
                            field.constants().isEmpty() ? 0 : field.constants().getFirst();
                        case "f32", "f64" -> 0.0;
                        default -> 0;
                    };
            for (int i = 0; i < field.dimensions().size(); i++) {
                value = List.of(value);
            }
            fields.put(field.name(), value);
        }
        return fields;
    }

    /** Leaves out all but the first of a oneof, and a message inside itself. */
    private static final class Example {
        private final Set<Descriptor> open = new HashSet<>();
        private int values;

        Object message(Descriptor type) {
            return switch (WellKnown.name(type)) {
                case "" -> fields(type);
                case "Timestamp" -> Instant.EPOCH.toString();
                case "Duration" -> "0s";
                case "FieldMask" -> "";
                case "ListValue" -> List.of();
                case "Any", "Struct", "Value" -> Map.of();
                default ->
                    type.getFields().isEmpty()
                            ? Map.of()
                            : value(type.getFields().getFirst());
            };
        }

        private Object fields(Descriptor type) {
            Map<String, Object> fields = new LinkedHashMap<>();
            open.add(type);
            for (FieldDescriptor field : type.getFields()) {
                OneofDescriptor choice = field.getContainingOneof();
                FieldDescriptor element =
                        field.isMapField() ? field.getMessageType().findFieldByNumber(2) : field;
                boolean endless = element.getJavaType() == FieldDescriptor.JavaType.MESSAGE
                        && (open.contains(element.getMessageType()) || open.size() == MAX_DEPTH);
                if ((choice == null || choice.getField(0).equals(field)) && !endless && ++values <= MAX_VALUES) {
                    Object value = value(element);
                    fields.put(
                            field.getName(),
                            field.isMapField()
                                    ? Map.of(
                                            value(field.getMessageType().findFieldByNumber(1))
                                                    .toString(),
                                            value)
                                    : field.isRepeated() ? List.of(value) : value);
                }
            }
            open.remove(type);
            return fields;
        }

        private Object value(FieldDescriptor field) {
            return switch (field.getJavaType()) {
                case MESSAGE -> message(field.getMessageType());
                case ENUM -> field.getEnumType().getValues().getFirst().getName();
                case BOOLEAN -> false;
                case STRING, BYTE_STRING -> "";
                case FLOAT, DOUBLE -> 0.0;
                default -> 0;
            };
        }
    }
}
