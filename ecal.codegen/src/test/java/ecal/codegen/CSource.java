package ecal.codegen;

import static ecal.codegen.Generated.call;

import ecal.codegen.RandomStruct.Member;
import java.lang.reflect.Array;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;

/** The statements with which a C program builds a record's message through its generated header. */
final class CSource {
    private final StringBuilder out = new StringBuilder();
    private int variables;

    private CSource() {}

    /** Prints the offsets of the fields, and then the message in hex. */
    static String printing(RandomStruct struct, Object record) throws ReflectiveOperationException {
        CSource source = new CSource();
        String name = struct.name();
        StringBuilder out = source.out.append("{\n");
        for (Member member : struct.members()) {
            out.append("printf(\"%zu \", offsetof(" + name + ", " + member.name() + "));\n");
        }
        if (struct.hasData()) {
            out.append("size_t size = " + size(struct, record, "_size")
                            + ";\nvoid *message = memset(malloc(size), 0x5a, size);\n")
                    .append("ecal_struct_builder builder;\n" + name + " *s = " + name
                            + "_begin(&builder, message, size);\n");
        } else {
            out.append("size_t size = sizeof(" + name + ");\nvoid *message = calloc(1, size);\n" + name + " *s = ("
                    + name + " *) message;\n");
        }
        source.assign("(*s)", struct, record);
        out.append(struct.hasData() ? "assert(builder.used == size);\n" : "");
        return out + "print(message, size);\nfree(message);\n}\n";
    }

    private static String size(RandomStruct struct, Object record, String function)
            throws ReflectiveOperationException {
        List<String> arguments = new ArrayList<>();
        for (Member member : struct.members()) {
            Object value = call(record, member.name());
            if (member.variable()) {
                arguments.add(member.isText() ? "\"" + value + "\"" : Integer.toString(Array.getLength(value)));
            }
            if (member.nested() != null && member.nested().hasData()) {
                arguments.add(dataSize(member.nested(), value));
            }
        }
        return struct.name() + function + "(" + String.join(", ", arguments) + ")";
    }

    private static String dataSize(RandomStruct struct, Object value) throws ReflectiveOperationException {
        if (!(value instanceof Object[] elements)) {
            return size(struct, value, "_data_size");
        }
        StringBuilder sum = new StringBuilder("0");
        for (Object element : elements) {
            sum.append(" + ").append(dataSize(struct, element));
        }
        return sum.toString();
    }

    private void assign(String path, RandomStruct struct, Object record) throws ReflectiveOperationException {
        for (Member member : struct.members()) {
            Object value = call(record, member.name());
            String target = path + "." + member.name();
            String add = struct.name() + "_add_" + member.name() + "(&" + path + ", &builder, ";
            String get = struct.name() + "_get_" + member.name() + "(&" + path + ", message)";
            if (member.variable() && member.isText()) {
                out.append("assert(" + add + "\"" + value + "\") && strcmp(" + get + ", \"" + value + "\") == 0);\n");
                continue;
            }
            if (member.variable()) {
                int length = Array.getLength(value);
                target = "v" + variables++;
                out.append("__typeof__(" + add + "0)) " + target + " = " + add + length + ");\n")
                        .append("assert(" + target + (length > 0 ? " == " + get : "") + ");\n");
            }
            assign(target, member, value);
        }
    }

    private void assign(String target, Member member, Object value) throws ReflectiveOperationException {
        if (value.getClass().isArray()) {
            for (int i = 0; i < Array.getLength(value); i++) {
                assign(target + "[" + i + "]", member, Array.get(value, i));
            }
        } else if (member.nested() != null) {
            assign(target, member.nested(), value);
        } else if (value instanceof String text) {
            out.append("strcpy(" + target + ", \"" + text + "\");\n");
        } else {
            out.append(target + " = " + literal(value, member.type().startsWith("@Unsigned")) + ";\n");
        }
    }

    private static String literal(Object value, boolean unsigned) {
        return switch (value) {
            case Float number -> Float.toHexString(number) + "f";
            case Double number -> Double.toHexString(number);
            case Character character -> Integer.toString(character);
            case Enum<?> constant -> constant.getClass().getSimpleName() + "_" + constant.name();
            case Instant instant -> literal(Duration.between(Instant.EPOCH, instant), false);
            case Duration duration -> Long.toString(duration.toNanos());
            case Number number when unsigned -> "0x%xu".formatted(number);
            default -> value.toString();
        };
    }
}
