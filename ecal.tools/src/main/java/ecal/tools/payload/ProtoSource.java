package ecal.tools.payload;

import com.google.protobuf.ByteString;
import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.EnumDescriptor;
import com.google.protobuf.Descriptors.EnumValueDescriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Descriptors.FileDescriptor;
import com.google.protobuf.Descriptors.OneofDescriptor;
import com.google.protobuf.TextFormat;
import ecal.api.protobuf.Definitions;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;

/** Writes descriptors as the {@code .proto} files that they came from, without comments, services and most options. */
final class ProtoSource {
    private final List<String> lines = new ArrayList<>();
    private boolean proto3;

    private ProtoSource() {}

    /** The type's file and then the others, but for the well-known ones. */
    static List<String> of(Definitions definitions) {
        ProtoSource source = new ProtoSource();
        FileDescriptor own = definitions.message().getFile();
        source.file(own);
        definitions.files().reversed().stream()
                .filter(file -> !file.equals(own) && !file.getName().startsWith("google/protobuf/"))
                .forEach(source::file);
        return source.lines.subList(0, source.lines.size() - 1);
    }

    private void file(FileDescriptor file) {
        // Every feature of an edition that matters on the wire can be said in proto2.
        proto3 = file.toProto().getSyntax().equals("proto3");
        lines.add("// " + file.getName());
        lines.add("syntax = " + quoted(proto3 ? "proto3" : "proto2") + ";");
        if (!file.getPackage().isEmpty()) {
            lines.add("package " + file.getPackage() + ";");
        }
        file.getDependencies()
                .forEach(other ->
                        lines.add("import " + (file.getPublicDependencies().contains(other) ? "public " : "")
                                + quoted(other.getName()) + ";"));
        lines.add("");
        file.getMessageTypes().forEach(type -> {
            message("", type);
            lines.add("");
        });
        file.getEnumTypes().forEach(type -> {
            enumeration("", type);
            lines.add("");
        });
        file.getExtensions().forEach(field -> {
            extension("", field);
            lines.add("");
        });
    }

    private void message(String indent, Descriptor type) {
        String inner = indent + "  ";
        lines.add(indent + "message " + type.getName() + " {");
        type.getEnumTypes().forEach(nested -> enumeration(inner, nested));
        type.getNestedTypes().stream()
                .filter(nested -> !nested.getOptions().getMapEntry())
                .forEach(nested -> message(inner, nested));
        for (FieldDescriptor field : type.getFields()) {
            OneofDescriptor choice = field.getRealContainingOneof();
            if (choice == null) {
                lines.add(inner + label(field) + declaration(field));
            } else if (choice.getField(0).equals(field)) {
                lines.add(inner + "oneof " + choice.getName() + " {");
                choice.getFields().forEach(member -> lines.add(inner + "  " + declaration(member)));
                lines.add(inner + "}");
            }
        }
        type.toProto()
                .getExtensionRangeList()
                .forEach(range ->
                        lines.add(inner + "extensions " + range.getStart() + " to " + (range.getEnd() - 1) + ";"));
        type.getExtensions().forEach(field -> extension(inner, field));
        lines.add(indent + "}");
    }

    private void extension(String indent, FieldDescriptor field) {
        lines.add(indent + "extend ." + field.getContainingType().getFullName() + " {");
        lines.add(indent + "  " + label(field) + declaration(field));
        lines.add(indent + "}");
    }

    private void enumeration(String indent, EnumDescriptor type) {
        lines.add(indent + "enum " + type.getName() + " {");
        if (type.getValues().stream()
                        .map(EnumValueDescriptor::getNumber)
                        .distinct()
                        .count()
                < type.getValues().size()) {
            lines.add(indent + "  option allow_alias = true;");
        }
        type.getValues()
                .forEach(
                        constant -> lines.add(indent + "  " + constant.getName() + " = " + constant.getNumber() + ";"));
        lines.add(indent + "}");
    }

    private String label(FieldDescriptor field) {
        if (field.isRepeated()) {
            return field.isMapField() ? "" : "repeated ";
        }
        return field.isRequired() ? "required " : !proto3 || field.toProto().getProto3Optional() ? "optional " : "";
    }

    private String declaration(FieldDescriptor field) {
        String option = "";
        if (field.hasDefaultValue()) {
            String value = field.toProto().getDefaultValue();
            option = " [default = "
                    + switch (field.getType()) {
                        case STRING -> quoted(value);
                        case BYTES -> '"' + value + '"';
                        default -> value;
                    }
                    + "]";
        } else if (field.isPackable() && field.isPacked() != proto3) {
            option = " [packed = " + field.isPacked() + "]";
        }
        return typeName(field) + " " + field.getName() + " = " + field.getNumber() + option + ";"
                + (field.getType() == FieldDescriptor.Type.GROUP ? " // Encoded as a group." : "");
    }

    private static String typeName(FieldDescriptor field) {
        if (field.isMapField()) {
            return field.getMessageType().getFields().stream()
                    .map(ProtoSource::typeName)
                    .collect(Collectors.joining(", ", "map<", ">"));
        }
        return switch (field.getJavaType()) {
            case MESSAGE -> "." + field.getMessageType().getFullName();
            case ENUM -> "." + field.getEnumType().getFullName();
            default -> field.getType().name().toLowerCase(Locale.ROOT);
        };
    }

    private static String quoted(String text) {
        return '"' + TextFormat.escapeBytes(ByteString.copyFromUtf8(text)) + '"';
    }
}
