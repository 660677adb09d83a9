package ecal.codegen.render;

import ecal.codegen.model.ElementType;
import ecal.codegen.model.Field;
import ecal.codegen.model.Scalar;
import ecal.codegen.model.Struct;
import java.util.HexFormat;
import java.util.stream.Collectors;

/** A self-contained header for C11 and C++11, whose static assertions fail on a compiler with another layout. */
public final class CHeader {

    /** GCC warns when packing overrides a nested struct's requested alignment, which is just what was asked for. */
    private static final String IF_GCC = "#if defined(__GNUC__) && __GNUC__ >= 8 && !defined(__clang__)\n";

    private static final String BEGIN_PACKED = IF_GCC + """
            #pragma GCC diagnostic push
            #pragma GCC diagnostic ignored "-Wpacked-not-aligned"
            #endif
            #pragma pack(push, 1)
            """;
    private static final String END_PACKED = "#pragma pack(pop)\n" + IF_GCC + "#pragma GCC diagnostic pop\n#endif\n";

    private CHeader() {}

    public static String render(Struct struct) {
        StringBuilder out = new StringBuilder("/* " + Templates.notice(struct) + " */\n\n");
        out.append(Templates.read("prelude.h")).append(struct.hasData() ? "\n" + Templates.read("data.h") : "");
        for (ElementType.Named type : struct.withDependencies()) {
            // Headers that share a type can be included together, and two versions of one type cannot.
            String guard = "ECAL_STRUCT_" + type.cName() + "_"
                    + HexFormat.of().toHexDigits(Descriptor.define(type).hashCode());
            out.append("\n#ifndef " + guard + "\n#define " + guard + "\n");
            out.append(
                    switch (type) {
                        case ElementType.Enumeration enumeration -> define(enumeration);
                        case Struct nested -> define(nested);
                    });
            out.append("#endif\n");
        }
        return out.append(struct.evolves() ? "\n" + Templates.read("versions.h") : "")
                .append(announcement(struct))
                .toString();
    }

    private static String announcement(Struct struct) {
        return """

                /* The type that a publisher announces. */
                #define ECAL_STRUCT_%1$s_NAME "%2$s"
                #define ECAL_STRUCT_%1$s_ENCODING "%3$s"
                #define ECAL_STRUCT_%1$s_DESCRIPTOR \\
                    %4$s
                """.formatted(
                        struct.cName(),
                        struct.name(),
                        Descriptor.ENCODING,
                        Descriptor.literals(struct).collect(Collectors.joining(" \\\n    ")));
    }

    /** A short name stands for its constant until another header gives it another value, and is then an error to use. */
    private static String define(ElementType.Enumeration enumeration) {
        // The constants of a C enum are ints.
        boolean small =
                enumeration.constants().stream().allMatch(constant -> constant.value() == (int) constant.value());
        String form =
                small ? "    %s = %s," : "#define %s ((" + enumeration.storage().cName() + ") %s)";
        StringBuilder out = new StringBuilder();
        for (ElementType.Enumeration.Constant constant : enumeration.constants()) {
            String name = enumeration.nameInC(constant);
            String value = constant.value() == Long.MIN_VALUE ? "INT64_MIN" : constant.value() + (small ? "" : "LL");
            out.append("""
        %4$s
        #if !defined(ECAL_VALUE_%1$s)
        #define ECAL_VALUE_%1$s %2$s
        %3$s
        #elif ECAL_VALUE_%1$s != %2$s
        #undef %1$s
        #define %1$s %1$s_is_ambiguous
        #endif
        """.formatted(
                            name,
                            value,
                            form.formatted(name, value),
                            form.formatted(enumeration.cName() + "_" + constant.name(), value)));
        }
        return small ? "enum " + enumeration.cName() + " {\n" + out + "};\n" : out.toString();
    }

    private static String define(Struct struct) {
        String name = struct.cName();
        StringBuilder out = new StringBuilder(struct.packed() ? BEGIN_PACKED : "");
        out.append("typedef struct ")
                .append(struct.overAligned() ? "ECAL_STRUCT_ALIGNED(" + struct.alignment() + ") " : "")
                .append(name)
                .append(" {\n");
        struct.fields().forEach(field -> out.append(member(field)));
        out.append("} ").append(name).append(";\n").append(struct.packed() ? END_PACKED : "");
        out.append(assertion("sizeof(" + name + ")", struct.size()));
        out.append(assertion("ECAL_STRUCT_ALIGNOF(" + name + ")", struct.alignment()));
        struct.fields()
                .forEach(
                        field -> out.append(assertion("offsetof(" + name + ", " + field.name() + ")", field.offset())));
        return out.append(struct.hasData() ? CFunctions.render(struct) : "").toString();
    }

    static String elementType(Field field) {
        return switch (field.type()) {
            case Scalar scalar -> scalar.cName();
            case ElementType.Enumeration enumeration -> enumeration.storage().cName();
            case Struct nested -> "struct " + nested.cName();
        };
    }

    private static String member(Field field) {
        String meaning = switch (field.type()) {
            case Scalar.TEXT -> "UTF-8, zero-terminated";
            case Scalar.INSTANT -> "nanoseconds since 1970";
            case Scalar.DURATION -> "nanoseconds";
            case ElementType.Enumeration enumeration -> "enum " + enumeration.cName();
            default -> "";
        };
        if (field.isVariable()) {
            return "    ecal_struct_span %s; /* up to %s of %s%s */\n"
                    .formatted(
                            field.name(),
                            field.maxLength(),
                            elementType(field),
                            meaning.isEmpty() ? "" : ": " + meaning);
        }
        return "    " + elementType(field) + " " + field.name() + field.brackets() + ";"
                + (meaning.isEmpty() ? "" : " /* " + meaning + " */") + "\n";
    }

    private static String assertion(String expression, long expected) {
        return "ECAL_STRUCT_ASSERT(" + expression + " == " + expected + ");\n";
    }
}
