package ecal.codegen.render;

import com.palantir.javapoet.ClassName;
import com.palantir.javapoet.CodeBlock;
import ecal.codegen.model.ElementType;
import ecal.codegen.model.Field;
import ecal.codegen.model.Scalar;
import ecal.codegen.model.Struct;
import java.util.Locale;
import java.util.Optional;

/**
 * The expressions that reach one field, for code in which {@code memory} holds the struct. It starts at
 * {@code base} in the class with the struct's constants, and at {@code structOffset()} in its writer and view.
 *
 * @param qualified whether the code stands outside the class that has the struct's constants
 */
record FieldCode(Struct struct, Field field, boolean qualified) {
    static final ClassName FIELDS = support("StructFields");

    static ClassName support(String simpleName) {
        return ClassName.get("ecal.api.struct", simpleName);
    }

    /** The field's name in error messages. */
    String label() {
        return struct.name() + "." + field.name();
    }

    CodeBlock constant(String property) {
        return member(field.constant(property));
    }

    CodeBlock member(String name) {
        return qualified ? CodeBlock.of("$T.$L", struct.structClass(), name) : CodeBlock.of("$L", name);
    }

    /** From the start of the struct. */
    CodeBlock offset() {
        return constant("OFFSET");
    }

    CodeBlock offset(String index) {
        return CodeBlock.of("$L + $L", offset(), bytes(index));
    }

    /** The size of some elements. */
    CodeBlock bytes(String count) {
        return field.type().size() == 1
                ? CodeBlock.of("$L", count)
                : CodeBlock.of("$L * $LL", count, field.type().size());
    }

    CodeBlock checkIndex() {
        return CodeBlock.of("$T.checkIndex($S, index, $L)", FIELDS, label(), constant("LENGTH"));
    }

    CodeBlock checkLength(CodeBlock array) {
        return CodeBlock.of("$T.checkLength($S, $L.length, $L)", FIELDS, label(), present(array), constant("LENGTH"));
    }

    CodeBlock checkSource() {
        return CodeBlock.of(
                "$T.checkSource($S, start, count,$W$L.length)", FIELDS, label(), present(CodeBlock.of("values")));
    }

    /** The layout by which a run of elements can be copied at once, if there is one. */
    Optional<CodeBlock> bulkLayout() {
        return field.type() instanceof Scalar scalar && scalar != Scalar.BOOLEAN && scalar != Scalar.TEXT
                ? Optional.of(CodeBlock.of(
                        "$T.$L", FIELDS, scalar.javaType().toString().toUpperCase(Locale.ROOT)))
                : Optional.empty();
    }

    /** Reads a single value, a string or one element. */
    CodeBlock read(CodeBlock offset) {
        CodeBlock at = CodeBlock.of("$L + $L", qualified ? "structOffset()" : "base", offset);
        return switch (field.type()) {
            case Scalar.BOOLEAN -> CodeBlock.of("memory.get($T.BYTE, $L) != 0", FIELDS, at);
            case Scalar.TEXT -> CodeBlock.of("$T.readText(memory, $L, $L)", FIELDS, at, constant("LENGTH"));
            case Scalar _ -> CodeBlock.of("memory.get($L, $L)", bulkLayout().orElseThrow(), at);
            case ElementType.Enumeration _ ->
                CodeBlock.of(
                        "$T.toConstant($S, $L,$Wmemory.get($T.INT, $L))",
                        FIELDS,
                        label(),
                        constant("CONSTANTS"),
                        FIELDS,
                        at);
            case Struct nested -> CodeBlock.of("$T.read(memory, $L)", nested.structClass(), at);
        };
    }

    /** Writes a single value, a string or one element. */
    CodeBlock write(CodeBlock offset, CodeBlock value) {
        CodeBlock at = CodeBlock.of("$L + $L", qualified ? "structOffset()" : "base", offset);
        return switch (field.type()) {
            case Scalar.BOOLEAN -> CodeBlock.of("memory.set($T.BYTE, $L, (byte) ($L ? 1 : 0))", FIELDS, at, value);
            case Scalar.TEXT ->
                CodeBlock.of("$T.writeText($S, memory, $L,$W$L, $L)", FIELDS, label(), at, constant("LENGTH"), value);
            case Scalar _ -> CodeBlock.of("memory.set($L, $L, $L)", bulkLayout().orElseThrow(), at, value);
            case ElementType.Enumeration _ ->
                CodeBlock.of("memory.set($T.INT, $L,$W$T.toStored($S, $L))", FIELDS, at, FIELDS, label(), value);
            case Struct nested -> CodeBlock.of("$T.write(memory, $L,$W$L)", nested.structClass(), at, present(value));
        };
    }

    private CodeBlock present(CodeBlock value) {
        return CodeBlock.of("$T.checkPresent($S, $L)", FIELDS, label(), value);
    }
}
