package ecal.codegen.render;

import com.palantir.javapoet.ClassName;
import com.palantir.javapoet.CodeBlock;
import ecal.codegen.model.ElementType;
import ecal.codegen.model.Field;
import ecal.codegen.model.Scalar;
import ecal.codegen.model.Struct;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * The expressions that reach one field. Its struct starts at {@code base} in the class with the struct's constants, and
 * at {@code structOffset()} in its writer and view.
 *
 * @param qualified whether the code stands outside the class that has the struct's constants
 */
record FieldCode(Struct struct, int position, boolean qualified) {
    static final ClassName FIELDS = support("StructFields");
    static final ClassName DATA = support("StructData");
    static final CodeBlock MEMORY = CodeBlock.of("memory");

    static ClassName support(String simpleName) {
        return ClassName.get("ecal.api.struct", simpleName);
    }

    static List<FieldCode> of(Struct struct, boolean qualified) {
        return IntStream.range(0, struct.fields().size())
                .mapToObj(position -> new FieldCode(struct, position, qualified))
                .toList();
    }

    Field field() {
        return struct.fields().get(position);
    }

    /** The field's name in error messages. */
    String label() {
        return struct.name() + "." + field().name();
    }

    /** The field's name in Javadoc. */
    String mention() {
        return "{@code " + field().name() + "}";
    }

    CodeBlock constant(String property) {
        String name = field().constant(property);
        return qualified ? CodeBlock.of("$T.$L", struct.structClass(), name) : CodeBlock.of("$L", name);
    }

    /** From the start of the struct. */
    CodeBlock offset() {
        return constant("OFFSET");
    }

    /** From the start of the memory. */
    CodeBlock place() {
        return CodeBlock.of("$L + $L", qualified ? "structOffset()" : "base", offset());
    }

    /** Where an element lies, given the place of the first. */
    CodeBlock element(CodeBlock first, String index) {
        return CodeBlock.of("$L + $L", first, bytes(index));
    }

    /** The size of some elements. */
    CodeBlock bytes(String count) {
        long size = field().type().size();
        return size == 1 ? CodeBlock.of("$L", count) : CodeBlock.of("$L * $LL", count, size);
    }

    /** The layout by which a run of elements can be copied at once, if there is one. */
    Optional<CodeBlock> bulkLayout() {
        return field().type() instanceof Scalar scalar && scalar.javaType().isPrimitive() && scalar != Scalar.BOOLEAN
                ? Optional.of(layout(scalar))
                : Optional.empty();
    }

    /** Reads a single value, a string or one element. */
    CodeBlock read(CodeBlock memory, CodeBlock at) {
        return switch (field().type()) {
            case Scalar.BOOLEAN -> CodeBlock.of("$L != 0", get(Scalar.BYTE, memory, at));
            case Scalar.TEXT ->
                field().isVariable()
                        ? CodeBlock.of("$T.readText($L, $L)", DATA, memory, at)
                        : CodeBlock.of("$T.readText($L, $L, $L)", FIELDS, memory, at, constant("LENGTH"));
            case Scalar.INSTANT -> CodeBlock.of("$T.EPOCH.plusNanos($L)", Instant.class, get(Scalar.LONG, memory, at));
            case Scalar.DURATION -> CodeBlock.of("$T.ofNanos($L)", Duration.class, get(Scalar.LONG, memory, at));
            case Scalar scalar -> get(scalar, memory, at);
            case ElementType.Enumeration enumeration ->
                CodeBlock.of(
                        "$L.toConstant($L$L)",
                        constant("CONSTANTS"),
                        get(enumeration.storage(), memory, at),
                        mask(enumeration.storage()));

            case Struct nested -> CodeBlock.of("$T.read($L, $L)", nested.structClass(), memory, at);
        };
    }

    /** Writes a single value, a fixed string or one element, none of which has variable fields. */
    CodeBlock write(CodeBlock memory, CodeBlock at, CodeBlock value) {
        return switch (field().type()) {
            case Scalar.BOOLEAN -> set(Scalar.BYTE, memory, at, CodeBlock.of("(byte) ($L ? 1 : 0)", value));
            case Scalar.TEXT ->
                CodeBlock.of(
                        "$T.writeText($S, $L, $L,$W$L, $L)", FIELDS, label(), memory, at, constant("LENGTH"), value);
            case Scalar.INSTANT, Scalar.DURATION ->
                set(Scalar.LONG, memory, at, CodeBlock.of("$T.toNanos($S, $L)", FIELDS, label(), value));
            case Scalar scalar -> set(scalar, memory, at, value);
            case ElementType.Enumeration enumeration -> {
                Scalar storage = enumeration.storage();
                String cast = storage.size() == Long.BYTES ? "" : "(" + storage.javaType() + ") ";
                yield set(storage, memory, at, CodeBlock.of("$L$L.toStored($L)", cast, constant("CONSTANTS"), value));
            }

            case Struct nested ->
                CodeBlock.of("$T.write($L, $L,$W$L)", nested.structClass(), memory, at, present(value));
        };
    }

    /** Throws whatever writing a single value, a string or one element would, if that can fail. */
    Optional<CodeBlock> check(CodeBlock value) {
        return Optional.ofNullable(
                switch (field().type()) {
                    case Scalar.TEXT ->
                        field().isVariable()
                                ? CodeBlock.of("$T.textSize($S, $L, $L)", DATA, label(), value, constant("MAX_LENGTH"))
                                : CodeBlock.of("$T.checkText($S, $L, $L)", FIELDS, label(), constant("LENGTH"), value);
                    case Scalar.INSTANT, Scalar.DURATION -> CodeBlock.of("$T.toNanos($S, $L)", FIELDS, label(), value);
                    case Scalar _ -> null;
                    case ElementType.Enumeration _ -> CodeBlock.of("$L.toStored($L)", constant("CONSTANTS"), value);
                    case Struct nested -> CodeBlock.of("$T.checkRecord($L)", nested.structClass(), present(value));
                });
    }

    CodeBlock present(CodeBlock value) {
        return CodeBlock.of("$T.checkPresent($S, $L)", FIELDS, label(), value);
    }

    static CodeBlock get(Scalar type, CodeBlock memory, CodeBlock at) {
        return CodeBlock.of("$L.get($L, $L)", memory, layout(type), at);
    }

    static CodeBlock set(Scalar type, CodeBlock memory, CodeBlock at, CodeBlock value) {
        return CodeBlock.of("$L.set($L, $L,$W$L)", memory, layout(type), at, value);
    }

    private static CodeBlock layout(Scalar type) {
        return CodeBlock.of("$T.$L", FIELDS, type.javaType().toString().toUpperCase(Locale.ROOT));
    }

    /** What widens an unsigned integer without its sign. */
    private static String mask(Scalar type) {
        return type.unsigned().isEmpty() && type.size() < Long.BYTES
                ? " & 0x" + "FF".repeat((int) type.size()) + "L"
                : "";
    }
}
