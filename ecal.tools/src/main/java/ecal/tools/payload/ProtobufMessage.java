package ecal.tools.payload;

import com.google.protobuf.ByteString;
import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.EnumValueDescriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Descriptors.OneofDescriptor;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The values that {@link ProtobufParser} has found in a message, and the names under which they are shown. */
final class ProtobufMessage {
    private final ProtobufTypes types;
    private final Descriptor type;
    private final int depth;

    /**
     * A field's value under its descriptor, an unknown field's values under its number, and a oneof's choice under the
     * oneof. It is one map because a payload may hold millions of messages.
     */
    private final Map<Object, Object> sent = new LinkedHashMap<>();

    ProtobufMessage(ProtobufTypes types, Descriptor type, int depth) {
        this.types = types;
        this.type = type;
        this.depth = depth;
    }

    Descriptor type() {
        return type;
    }

    int depth() {
        return depth;
    }

    /** Where the next value of a field goes: a single message may come in several parts. */
    ProtobufMessage child(FieldDescriptor field) {
        return sent.get(field) instanceof ProtobufMessage begun
                ? begun
                : new ProtobufMessage(types, field.getMessageType(), depth + 1);
    }

    void add(FieldDescriptor field, Object value) {
        if (field.isRepeated()) {
            list(field).add(value);
            return;
        }
        OneofDescriptor choice = field.getRealContainingOneof();
        if (choice != null) {
            sent.remove(sent.put(choice, field));
        }
        sent.put(field, value);
    }

    void addUnknown(int number, Object value) {
        list(number).add(value);
    }

    @SuppressWarnings("unchecked") // Nothing else stores under a number or a repeated field.
    private List<Object> list(Object key) {
        return (List<Object>) sent.computeIfAbsent(key, _ -> new ArrayList<>());
    }

    void checkRequired() throws IOException {
        for (FieldDescriptor field : type.getFields()) {
            if (field.isRequired() && !sent.containsKey(field)) {
                throw new IOException("it lacks the required " + field.getFullName());
            }
        }
        for (Object value : sent.values()) {
            for (Object element : value instanceof List<?> list ? list : List.of(value)) {
                if (element instanceof ProtobufMessage message) {
                    message.checkRequired();
                }
            }
        }
    }

    /** The declared fields, then extensions and unknown fields as they came. Nested messages stay as they are. */
    Map<String, Object> fields() {
        return unpacked().orElseGet(this::ownFields);
    }

    /**
     * The value at one step of a path, such as {@code speed} or {@code [pkg.depth]}; null if it is unset. Throws
     * {@link FieldPath.Missing} if no message of this type has it.
     */
    @Nullable
    Object select(String step, String withoutBrackets) {
        Map<String, Object> fields = ownFields();
        if (isAny()) {
            // The next message may hold another type, so no name is wrong.
            unpacked().ifPresent(fields::putAll);
            return fields.getOrDefault(step, fields.get(withoutBrackets));
        }
        for (String name : List.of(step, withoutBrackets)) {
            FieldDescriptor field = types.field(type, name);
            if (field != null) {
                return fields.getOrDefault(name, fields.get(Integer.toString(field.getNumber())));
            }
        }
        if (fields.containsKey(step)
                || (step.matches("[1-9]\\d{0,8}") && types.field(type, Integer.parseInt(step)) == null)) {
            return fields.get(step);
        }
        throw FieldPath.Missing.among(
                withoutBrackets,
                type.getFields().stream().map(FieldDescriptor::getName).toList());
    }

    private Map<String, Object> ownFields() {
        Map<String, Object> fields = new LinkedHashMap<>();
        for (FieldDescriptor field : type.getFields()) {
            // A field that came in a form that its type cannot have is not zero.
            if (sent.containsKey(field) || !(field.hasPresence() || sent.containsKey(field.getNumber()))) {
                fields.put(field.getName(), shown(field));
            }
        }
        sent.forEach((key, value) -> {
            if (key instanceof FieldDescriptor field && field.isExtension()) {
                fields.put(ProtobufTypes.name(field), value);
            } else if (key instanceof Integer number) {
                fields.put(number.toString(), value);
            }
        });
        return fields;
    }

    private Object shown(FieldDescriptor field) {
        Object value = sent.get(field);
        if (field.isRepeated()) {
            List<?> elements = value instanceof List<?> list ? list : List.of();
            return field.isMapField() ? map(elements) : elements;
        }
        if (value != null) {
            return value;
        }
        if (field.getJavaType() == FieldDescriptor.JavaType.MESSAGE) {
            return child(field);
        }
        return field.getDefaultValue() instanceof EnumValueDescriptor constant
                ? constant.getName()
                : field.getDefaultValue();
    }

    /** Stays a list if an entry has more than a key and a value, or a key that is not UTF-8. */
    private static Object map(List<?> entries) {
        Map<Object, Object> map = new LinkedHashMap<>();
        for (Object element : entries) {
            ProtobufMessage entry = (ProtobufMessage) element;
            Object key = entry.shown(entry.type.findFieldByNumber(1));
            if (key instanceof Map || entry.hasUnknown()) {
                return entries;
            }
            map.put(key, entry.shown(entry.type.findFieldByNumber(2)));
        }
        return map;
    }

    private boolean hasUnknown() {
        return sent.keySet().stream().anyMatch(Integer.class::isInstance);
    }

    private boolean isAny() {
        return type.getFullName().equals("google.protobuf.Any");
    }

    /** An {@code Any} as ProtoJSON has it, if its type is announced and its bytes are of that type. */
    private Optional<Map<String, Object>> unpacked() {
        Map<String, Object> any = isAny() ? ownFields() : Map.of();
        if (any.size() != 2
                || !(any.get("type_url") instanceof String url)
                || !(any.get("value") instanceof ByteString bytes)) {
            return Optional.empty();
        }
        try {
            return types.message(url).map(held -> {
                ProtobufMessage message = ProtobufParser.parse(types, held, bytes, depth + 1);
                Map<String, Object> fields = new LinkedHashMap<>(Map.of("@type", url));
                fields.putAll(WellKnown.name(held).isEmpty() ? message.ownFields() : Map.of("value", message));
                return fields;
            });
        } catch (IllegalArgumentException _) {
            // Its URL and bytes are all that was sent.
            return Optional.empty();
        }
    }
}
