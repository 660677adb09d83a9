package ecal.tools.payload;

import com.google.protobuf.ByteString;
import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.EnumDescriptor;
import com.google.protobuf.Descriptors.EnumValueDescriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.DynamicMessage;
import com.google.protobuf.Message;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Builds a message from the tree that {@link BoundedTree} makes of one. Protobuf's own JSON library cannot be linked
 * into an image, because it shares a package of resources with protobuf-java.
 */
final class ProtobufInput {
    private ProtobufInput() {}

    /** Throws an {@link IllegalArgumentException} that names the field that does not fit. */
    static Message message(String path, Descriptor type, @Nullable Object tree) {
        if (!(tree instanceof Map<?, ?> fields)) {
            throw new IllegalArgumentException(path + " takes a JSON object, such as {}");
        }
        Message.Builder message = DynamicMessage.newBuilder(type);
        fields.forEach((name, value) -> {
            FieldDescriptor field = type.getFields().stream()
                    .filter(known ->
                            known.getName().equals(name) || known.getJsonName().equals(name))
                    .findFirst()
                    .orElseThrow(() -> new IllegalArgumentException(path + " has no field '" + name + "', only "
                            + type.getFields().stream()
                                    .limit(50)
                                    .map(FieldDescriptor::getName)
                                    .toList()));
            if (value != null) {
                set(path + "." + name, message, field, value);
            }
        });
        if (!message.isInitialized()) {
            throw new IllegalArgumentException(path + " lacks the required " + message.findInitializationErrors());
        }
        return message.build();
    }

    private static void set(String path, Message.Builder message, FieldDescriptor field, Object value) {
        if (field.getContainingOneof() != null && message.hasOneof(field.getContainingOneof())) {
            throw new IllegalArgumentException(path + " excludes another field that is given");
        }
        if (field.isMapField() && value instanceof Map<?, ?> map) {
            map.forEach((key, mapped) ->
                    message.addRepeatedField(field, single(path, field, Json.object("key", key, "value", mapped))));
        } else if (!field.isRepeated()) {
            message.setField(field, single(path, field, value));
        } else if (value instanceof List<?> list) {
            list.forEach(element -> message.addRepeatedField(field, single(path, field, element)));
        } else {
            throw new IllegalArgumentException(path + " takes " + (field.isMapField() ? "an object" : "a list"));
        }
    }

    private static Object single(String path, FieldDescriptor field, @Nullable Object value) {
        if (field.getJavaType() == FieldDescriptor.JavaType.MESSAGE) {
            return message(path, field.getMessageType(), value);
        }
        try {
            if (value == null || value instanceof Map || value instanceof List) {
                throw new IllegalArgumentException("it is no single value");
            }
            return scalar(field, value.toString());
        } catch (IllegalArgumentException e) {
            throw new IllegalArgumentException(
                    path + " (" + field.getType() + ") cannot hold " + Json.write(value)
                            + (e instanceof NumberFormatException ? "" : ": " + e.getMessage()),
                    e);
        }
    }

    /** From text, because keys of maps are always quoted, and other programs quote 64-bit numbers. */
    private static Object scalar(FieldDescriptor field, String text) {
        return switch (field.getType()) {
            case INT32, SINT32, SFIXED32 -> Integer.valueOf(text);
            case INT64, SINT64, SFIXED64 -> Long.valueOf(text);
            case UINT32, FIXED32 -> Integer.parseUnsignedInt(text);
            case UINT64, FIXED64 -> Long.parseUnsignedLong(text);
            case FLOAT -> Float.valueOf(text);
            case DOUBLE -> Double.valueOf(text);
            case BOOL -> truth(text);
            case BYTES -> ByteString.copyFrom(Base64.getDecoder().decode(text));
            case ENUM -> constant(field.getEnumType(), text);
            default -> text;
        };
    }

    private static boolean truth(String text) {
        if (!text.equals("true") && !text.equals("false")) {
            throw new IllegalArgumentException("it takes true or false");
        }
        return text.equals("true");
    }

    private static EnumValueDescriptor constant(EnumDescriptor type, String text) {
        EnumValueDescriptor constant = text.matches("-?\\d+")
                ? type.findValueByNumberCreatingIfUnknown(Integer.parseInt(text))
                : type.findValueByName(text);
        if (constant == null) {
            throw new IllegalArgumentException("it takes one of "
                    + type.getValues().stream()
                            .limit(50)
                            .map(EnumValueDescriptor::getName)
                            .toList());
        }
        return constant;
    }
}
