package ecal.codegen.render;

import ecal.codegen.model.ElementType;
import ecal.codegen.model.Field;
import ecal.codegen.model.Scalar;
import ecal.codegen.model.Struct;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The text by which a publisher announces its layout. */
public final class Descriptor {
    static final String ENCODING = "ecal-struct";

    private Descriptor() {}

    /** Has version 1 wherever that can describe the struct, so that every release reads it. */
    static String render(Struct struct) {
        List<ElementType.Named> types = struct.withAnnouncedDependencies();
        int version = types.stream().anyMatch(Descriptor::needsVersion2) ? 2 : 1;
        return types.stream()
                .map(Descriptor::define)
                .collect(Collectors.joining("", ENCODING + " " + version + "\n", ""));
    }

    public static int fingerprint(Struct struct) {
        return render(struct).hashCode();
    }

    /** Its lines as string literals, which read the same in C, Python and Rust. */
    static Stream<String> literals(Struct struct) {
        return render(struct).lines().map(line -> "\"" + line + "\\n\"");
    }

    static String define(ElementType.Named type) {
        return switch (type) {
            case ElementType.Enumeration enumeration -> define(enumeration);
            case Struct struct ->
                "struct " + type.name() + " " + struct.size() + " " + struct.alignment()
                        + (struct.extensible() ? " extensible" : "") + "\n"
                        + struct.fields().stream().map(Descriptor::field).collect(Collectors.joining());
        };
    }

    private static String define(ElementType.Enumeration enumeration) {
        boolean explicit = !enumeration.isOrdinal();
        return enumeration.constants().stream()
                .map(constant -> " " + constant.name() + (explicit ? "=" + constant.value() : ""))
                .collect(Collectors.joining(
                        "",
                        "enum " + enumeration.name()
                                + (explicit ? ":" + enumeration.storage().descriptorName() : ""),
                        "\n"));
    }

    private static String field(Field field) {
        String type = switch (field.type()) {
            case Scalar scalar -> scalar.descriptorName();
            case ElementType.Enumeration enumeration -> "enum:" + enumeration.name();
            case Struct struct -> "struct:" + struct.name();
        };
        String lengths = field.isVariable() ? "[<=" + field.maxLength() + "]" : field.brackets();
        return "field " + field.name() + " " + type + lengths + " " + field.offset() + "\n";
    }

    private static boolean needsVersion2(ElementType.Named type) {
        return switch (type) {
            case ElementType.Enumeration enumeration -> !enumeration.isOrdinal();
            case Struct struct ->
                struct.extensible()
                        || struct.fields().stream()
                                .anyMatch(field -> field.isVariable()
                                        || field.rank() > 1
                                        || field.type() == Scalar.INSTANT
                                        || field.type() == Scalar.DURATION);
        };
    }
}
