package ecal.codegen.render;

import ecal.codegen.model.ElementType;
import ecal.codegen.model.Field;
import ecal.codegen.model.Scalar;
import ecal.codegen.model.Struct;
import java.util.stream.Collectors;

/** A self-contained module for Python 3.10 and numpy. Names stand in it only as strings, so none needs escaping. */
public final class PythonModule {
    private PythonModule() {}

    public static String render(Struct struct) {
        StringBuilder out = new StringBuilder("# " + Templates.notice(struct) + "\n")
                .append(Templates.read("runtime.py"))
                .append("\n\n_TYPES: dict[str, Any] = {}\n");
        for (ElementType.Named type : struct.withAnnouncedDependencies()) {
            out.append(reference(type))
                    .append(" = ")
                    .append(
                            switch (type) {
                                case ElementType.Enumeration enumeration -> define(enumeration);
                                case Struct nested -> define(nested);
                            })
                    .append('\n');
        }
        return out.append("""

                NAME = "%s"
                ENCODING = "%s"
                DESCRIPTOR = (
                %s)
                DTYPES = {name: each.dtype for name, each in _TYPES.items()}
                ENUMS = {name: each.constants for name, each in _TYPES.items() if isinstance(each, _Scalar)}
                view = _TYPES[NAME].view
                encode = _TYPES[NAME].encode


                def accepts(descriptor: bytes) -> bool:
                    return _accepts(DESCRIPTOR, descriptor)
                """.formatted(
                                struct.name(),
                                Descriptor.ENCODING,
                                Descriptor.literals(struct)
                                        .map(line -> "    b" + line + "\n")
                                        .collect(Collectors.joining())))
                .toString();
    }

    private static String define(ElementType.Enumeration enumeration) {
        return enumeration.constants().stream()
                .map(constant -> "\"" + constant.name() + "\": " + constant.value())
                .collect(Collectors.joining(", ", "_Scalar(\"" + dtype(enumeration.storage()) + "\", {", "})"));
    }

    private static String define(Struct struct) {
        return struct.fields().stream()
                .map(PythonModule::field)
                .collect(Collectors.joining(
                        "",
                        "_Struct(\"" + struct.name() + "\", " + struct.size() + ", [\n",
                        struct.extensible() ? "], extensible=True)" : "])"));
    }

    private static String field(Field field) {
        String type = switch (field.type()) {
            case Scalar.TEXT -> "_TEXT";
            case Scalar scalar -> "_Scalar(\"" + dtype(scalar) + "\")";
            case ElementType.Named named -> reference(named);
        };
        String lengths = field.isVariable()
                ? ", max_length=" + field.maxLength()
                : field.dimensions().stream()
                        .map(length -> length + ",")
                        .collect(Collectors.joining(" ", ", shape=(", ")"));
        return "    _Field(\"" + field.name() + "\", " + type + ", " + field.offset()
                + (field.isSingle() ? "" : lengths) + "),\n";
    }

    private static String reference(ElementType.Named type) {
        return "_TYPES[\"" + type.name() + "\"]";
    }

    private static String dtype(Scalar scalar) {
        return switch (scalar) {
            case BOOLEAN -> "?";
            case INSTANT -> "<M8[ns]";
            case DURATION -> "<m8[ns]";
            default -> "<" + scalar.descriptorName().charAt(0) + scalar.size();
        };
    }
}
