package ecal.codegen.render;

import ecal.codegen.model.ElementType;
import ecal.codegen.model.Field;
import ecal.codegen.model.Scalar;
import ecal.codegen.model.Struct;
import java.util.stream.Collectors;

/** The text by which a publisher announces its layout. */
final class Descriptor {
    private Descriptor() {}

    static String render(Struct struct) {
        return struct.withDependencies().stream()
                .map(Descriptor::define)
                .collect(Collectors.joining("", "ecal-struct 1\n", ""));
    }

    static String define(ElementType.Named type) {
        return switch (type) {
            case ElementType.Enumeration enumeration ->
                "enum " + type.name() + " " + String.join(" ", enumeration.constants()) + "\n";
            case Struct struct ->
                "struct " + type.name() + " " + struct.size() + " " + struct.alignment() + "\n"
                        + struct.fields().stream().map(Descriptor::field).collect(Collectors.joining());
        };
    }

    private static String field(Field field) {
        String type = switch (field.type()) {
            case Scalar scalar -> scalar.descriptorName();
            case ElementType.Enumeration enumeration -> "enum:" + enumeration.name();
            case Struct struct -> "struct:" + struct.name();
        };
        return "field " + field.name() + " " + type + (field.length() > 0 ? "[" + field.length() + "]" : "") + " "
                + field.offset() + "\n";
    }
}
