package ecal.tools.payload;

import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.DynamicMessage;
import com.google.protobuf.Message;
import java.util.Base64;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Builds a message from ProtoJSON, or from the tree that {@link BoundedTree} makes of one. Protobuf's own JSON library cannot
 * be linked into an image, because it shares a package of resources with protobuf-java.
 */
final class ProtobufInput {
    private static final int MAX_QUOTED = 100;

    private final ProtobufTypes types;

    private ProtobufInput(ProtobufTypes types) {
        this.types = types;
    }

    /** Throws an {@link IllegalArgumentException} that names the field that does not fit. */
    static Message message(ProtobufTypes types, @Nullable Object tree) {
        return new ProtobufInput(types).message(types.root().getFullName(), types.root(), tree);
    }

    private Message message(String path, Descriptor type, @Nullable Object tree) {
        Object plain = WellKnown.name(type).equals("Any")
                        && tree instanceof Map<?, ?> any
                        && any.get("@type") instanceof String url
                ? packed(path, url, any)
                : explained(path, type.getName(), tree, () -> WellKnown.plain(type, tree));
        if (!(plain instanceof Map<?, ?> fields)) {
            throw new IllegalArgumentException(path + " takes a JSON object, such as {}");
        }
        Message.Builder message = DynamicMessage.newBuilder(type);
        Set<FieldDescriptor> given = new HashSet<>();
        fields.forEach((name, value) -> {
            FieldDescriptor field = field(path, type, String.valueOf(name));
            if (!given.add(field)) {
                throw new IllegalArgumentException(path + "." + field.getName() + " is given twice");
            }
            if (value != null || (!field.isRepeated() && WellKnown.takesNull(field))) {
                set(path + "." + name, message, field, value);
            }
        });
        if (!message.isInitialized()) {
            throw new IllegalArgumentException(path + " lacks the required " + message.findInitializationErrors());
        }
        return message.build();
    }

    private Object packed(String path, String url, Map<?, ?> any) {
        Descriptor type = types.message(url)
                .or(() -> WellKnown.find(url))
                .orElseThrow(() -> new IllegalArgumentException(path + " names the type '" + url
                        + "', which is not announced; give type_url and value instead"));
        Map<?, ?> rest = new LinkedHashMap<>(any);
        rest.remove("@type");
        boolean isWrapped = !WellKnown.name(type).isEmpty();
        if (isWrapped && !rest.keySet().equals(Set.of("value"))) {
            throw new IllegalArgumentException(path + " takes \"@type\" and \"value\"");
        }
        return Json.object(
                "type_url",
                url,
                "value",
                Base64.getEncoder()
                        .encodeToString(message(path, type, isWrapped ? rest.get("value") : rest)
                                .toByteArray()));
    }

    /** The commands print the first kind of name, so that counts where a schema has both. */
    private FieldDescriptor field(String path, Descriptor type, String name) {
        return Stream.concat(
                        Stream.ofNullable(types.field(type, name)),
                        type.getFields().stream()
                                .filter(known -> known.getJsonName().equals(name)))
                .findFirst()
                .orElseThrow(() -> new IllegalArgumentException(path + " has no field '" + name + "', only "
                        + type.getFields().stream()
                                .limit(50)
                                .map(FieldDescriptor::getName)
                                .toList()));
    }

    private void set(String path, Message.Builder message, FieldDescriptor field, @Nullable Object value) {
        if (field.getContainingOneof() != null && message.hasOneof(field.getContainingOneof())) {
            throw new IllegalArgumentException(path + " excludes another field that is given");
        }
        if (field.isMapField() && value instanceof Map<?, ?> map) {
            map.forEach((key, mapped) ->
                    message.addRepeatedField(field, entry(path, field.getMessageType(), String.valueOf(key), mapped)));
        } else if (!field.isRepeated()) {
            message.setField(field, single(path, field, value));
        } else if (!field.isMapField() && value instanceof List<?> list) {
            list.forEach(element -> message.addRepeatedField(field, single(path, field, element)));
        } else {
            throw new IllegalArgumentException(path + " takes " + (field.isMapField() ? "an object" : "a list"));
        }
    }

    private Message entry(String path, Descriptor type, String key, @Nullable Object value) {
        FieldDescriptor keys = type.findFieldByNumber(1);
        FieldDescriptor values = type.findFieldByNumber(2);
        boolean isTruth = keys.getType() == FieldDescriptor.Type.BOOL && key.matches("true|false");
        return DynamicMessage.newBuilder(type)
                .setField(keys, single(path + ".key", keys, isTruth ? Boolean.valueOf(key) : key))
                .setField(values, single(path + "." + key, values, value))
                .build();
    }

    private Object single(String path, FieldDescriptor field, @Nullable Object value) {
        return field.getJavaType() == FieldDescriptor.JavaType.MESSAGE
                ? message(path, field.getMessageType(), value)
                : Objects.requireNonNull(
                        explained(path, field.getType().name(), value, () -> ProtobufScalars.read(field, value)));
    }

    private static @Nullable Object explained(
            String path, String type, @Nullable Object value, Supplier<@Nullable Object> reading) {
        try {
            return reading.get();
        } catch (IllegalArgumentException e) {
            String given = Json.write(value);
            throw new IllegalArgumentException(
                    path + " (" + type + ") cannot hold " + given.substring(0, Math.min(given.length(), MAX_QUOTED))
                            + ": " + e.getMessage(),
                    e);
        }
    }
}
