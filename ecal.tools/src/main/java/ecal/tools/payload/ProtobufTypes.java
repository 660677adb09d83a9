package ecal.tools.payload;

import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Descriptors.FileDescriptor;
import ecal.api.protobuf.Definitions;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Looks up the messages and extensions of announced files. What two files claim is in neither. */
final class ProtobufTypes {
    private record Key(Descriptor extended, Object numberOrName) {}

    private final Descriptor root;
    private final Map<String, Optional<Descriptor>> messages = new HashMap<>();
    private final Map<Key, Optional<FieldDescriptor>> extensions = new HashMap<>();

    ProtobufTypes(Definitions definitions) {
        root = definitions.message();
        for (FileDescriptor file : definitions.files()) {
            add(file.getMessageTypes(), file.getExtensions());
        }
    }

    /** The name under which a field is shown. */
    static String name(FieldDescriptor field) {
        return field.isExtension() ? "[" + field.getFullName() + "]" : field.getName();
    }

    /** The announced type itself. */
    Descriptor root() {
        return root;
    }

    /** The type that the URL of an {@code Any} names. */
    Optional<Descriptor> message(String url) {
        return messages.getOrDefault(url.substring(url.lastIndexOf('/') + 1), Optional.empty());
    }

    /** A field or an extension. */
    @Nullable
    FieldDescriptor field(Descriptor type, int number) {
        FieldDescriptor field = type.findFieldByNumber(number);
        return field != null ? field : extension(new Key(type, number));
    }

    /** A field or an extension, by the name under which it is shown. */
    @Nullable
    FieldDescriptor field(Descriptor type, String name) {
        FieldDescriptor field = type.findFieldByName(name);
        // Protobuf also finds what is only declared inside the type.
        return field != null && !field.isExtension() && field.getName().equals(name)
                ? field
                : extension(new Key(type, name));
    }

    private @Nullable FieldDescriptor extension(Key key) {
        return extensions.getOrDefault(key, Optional.empty()).orElse(null);
    }

    private void add(List<Descriptor> types, List<FieldDescriptor> declared) {
        for (FieldDescriptor field : declared) {
            for (Object id : List.of(field.getNumber(), name(field))) {
                extensions.merge(
                        new Key(field.getContainingType(), id), Optional.of(field), (_, _) -> Optional.empty());
            }
        }
        for (Descriptor type : types) {
            messages.merge(type.getFullName(), Optional.of(type), (_, _) -> Optional.empty());
            add(type.getNestedTypes(), type.getExtensions());
        }
    }
}
