package ecal.codegen.render;

import com.palantir.javapoet.ClassName;
import com.palantir.javapoet.CodeBlock;
import com.palantir.javapoet.FieldSpec;
import com.palantir.javapoet.MethodSpec;
import com.palantir.javapoet.TypeSpec;
import ecal.codegen.model.Field;
import ecal.codegen.model.Struct;
import java.lang.foreign.MemorySegment;
import javax.lang.model.element.Modifier;

/** The class with a struct's setters. Each marks before it writes, so that one that throws half way is still tracked. */
public final class WriterSource {
    private static final ClassName BASE = FieldCode.support("StructWriter");
    private static final CodeBlock VALUE = CodeBlock.of("value");

    private final Struct struct;
    private final TypeSpec.Builder type;

    private WriterSource(Struct struct) {
        this.struct = struct;
        type = Members.topLevelClass(struct.writerClass(), struct, Modifier.SEALED)
                .superclass(BASE)
                .addJavadoc("""
                Writes a {@link $T} field by field. Send the same writer again and again: a zero-copy publisher then
                copies only what has changed. Or {@link #wrap} a loan's buffer to fill it in place. Not thread-safe.
                """, struct.record());
    }

    public static TypeSpec render(Struct struct) {
        WriterSource source = new WriterSource(struct);
        source.addCreation();
        source.addSetAll();
        for (Field field : struct.fields()) {
            FieldCode code = new FieldCode(struct, field, true);
            if (field.isArray()) {
                source.addArraySetters(code);
            } else {
                source.addSetter(code);
            }
            if (field.type() instanceof Struct nested) {
                source.addPartEditor(code, nested);
            } else if (field.isArray()) {
                source.addSegmentEditor(code);
            }
        }
        return source.type.build();
    }

    private void addCreation() {
        type.addMethod(MethodSpec.constructorBuilder()
                .addModifiers(Modifier.PUBLIC)
                .addJavadoc("Creates a writer with memory of its own, in which every field is zero.\n")
                .addStatement("super($T.SCHEMA)", struct.structClass())
                .build());
        addPrivateConstructor(ClassName.get(MemorySegment.class), "buffer");
        type.addMethod(Members.publicMethod("wrap", struct.writerClass(), """
                {@return a writer that works directly on a buffer} Fields that are not set keep the buffer's bytes.

                @param buffer of exactly the struct's size, such as a loan's
                @throws IllegalArgumentException if it has another size
                """)
                .addModifiers(Modifier.STATIC)
                .addParameter(MemorySegment.class, "buffer")
                .addStatement("return new $T(buffer)", struct.writerClass())
                .build());
        addPrivateConstructor(BASE, "parent");
        type.addType(Members.part(
                struct.writerClass(),
                MethodSpec.constructorBuilder()
                        .addJavadoc(
                                "Creates a part that is not placed yet.\n\n@param parent the writer of the struct around it\n")
                        .addParameter(BASE, "parent")
                        .addStatement("super(parent)")));
    }

    private void addPrivateConstructor(ClassName parameterType, String parameter) {
        type.addMethod(MethodSpec.constructorBuilder()
                .addModifiers(Modifier.PRIVATE)
                .addJavadoc("Creates a writer without memory of its own.\n\n@param $L holds the struct\n", parameter)
                .addParameter(parameterType, parameter)
                .addStatement("super($T.SCHEMA, $L)", struct.structClass(), parameter)
                .build());
    }

    private void addSetAll() {
        addFluent(fluent("setAll", "Sets every field.\n\n@param value the record\n")
                .addParameter(struct.record(), "value")
                .addStatement("markChanged($1T.SIZE, 0, $1T.SIZE)", struct.structClass())
                .addStatement("$T.write(memory, structOffset(), value)", struct.structClass()));
    }

    private void addSetter(FieldCode code) {
        Field field = code.field();
        String limit = field.isText() ? "at most " + (field.length() - 1) + " bytes as UTF-8" : "the new value";
        addFluent(fluent(field.name(), "Sets {@code " + field.name() + "}.\n\n@param value " + limit + "\n")
                .addParameter(field.javaType(), "value")
                .addStatement(mark(code, code.offset(), CodeBlock.of("$L", field.size())))
                .addStatement(code.write(code.offset(), VALUE)));
    }

    private void addArraySetters(FieldCode code) {
        Field field = code.field();
        String name = "{@code " + field.name() + "}";
        type.addMethod(fluent(
                        field.name(),
                        "Sets all of " + name + ".\n\n@param values exactly " + field.length() + " elements\n")
                .addParameter(field.javaType(), "values")
                .addStatement(code.checkLength(CodeBlock.of("values")))
                .addStatement("return $L(0, values, 0, values.length)", field.name())
                .build());
        addFluent(fluent(
                        field.name(),
                        "Sets one element of " + name + ".\n\n" + indexTag(field) + "@param value the new value\n")
                .addParameter(int.class, "index")
                .addParameter(field.type().javaType(), "value")
                .addStatement(code.checkIndex())
                .addStatement(mark(
                        code,
                        code.offset("index"),
                        CodeBlock.of("$L", field.type().size())))
                .addStatement(code.write(code.offset("index"), VALUE)));
        addFluent(fluent(field.name(), "Sets a range of " + name + ".\n\n" + Members.RANGE_JAVADOC)
                .addParameters(Members.rangeParameters(field))
                .addStatement(code.checkSource())
                .addCode(checkAndMarkRange(code))
                .addStatement(
                        "$L(memory, structOffset(), from, values, start, count)",
                        code.member(field.prefixed("write"))));
    }

    private void addSegmentEditor(FieldCode code) {
        type.addMethod(Members.publicMethod(
                        code.field().prefixed("edit"),
                        ClassName.get(MemorySegment.class),
                        """
                        {@return the bytes of a range of {@code $L}, to be filled in place before the next send}

                        @param from the first element
                        @param count how many
                        """,
                        code.field().name())
                .addParameter(int.class, "from")
                .addParameter(int.class, "count")
                .addCode(checkAndMarkRange(code))
                .addStatement(
                        "return memory.asSlice(structOffset() + $L, $L)", code.offset("from"), code.bytes("count"))
                .build());
    }

    private void addPartEditor(FieldCode code, Struct nested) {
        Field field = code.field();
        String part = field.name() + "Part";
        type.addField(FieldSpec.builder(Members.partClass(nested.writerClass()), part, Modifier.PRIVATE, Modifier.FINAL)
                .addJavadoc("The reused writer of {@code $L}.\n", field.name())
                .initializer("new $T(this)", Members.partClass(nested.writerClass()))
                .build());
        MethodSpec.Builder editor = Members.publicMethod(
                field.prefixed("edit"),
                nested.writerClass(),
                "{@return a writer for $L{@code $L}, which the next call reuses}\n",
                field.isArray() ? "one element of " : "",
                field.name());
        if (field.isArray()) {
            editor.addJavadoc("\n$L", indexTag(field))
                    .addParameter(int.class, "index")
                    .addStatement(code.checkIndex())
                    .addStatement("return placePart($L, $L, $L)", part, field.size(), code.offset("index"));
        } else {
            editor.addStatement("return placePart($L, 0, $L)", part, code.offset());
        }
        type.addMethod(editor.build());
    }

    private static CodeBlock checkAndMarkRange(FieldCode code) {
        return CodeBlock.builder()
                .addStatement(
                        "$T.checkRange($S, from, count, $L)", FieldCode.FIELDS, code.label(), code.constant("LENGTH"))
                .addStatement(mark(code, code.offset("from"), code.bytes("count")))
                .build();
    }

    private static CodeBlock mark(FieldCode code, CodeBlock offset, CodeBlock count) {
        return CodeBlock.of("markChanged($L, $L, $L)", code.field().size(), offset, count);
    }

    private static String indexTag(Field field) {
        return "@param index from 0 to " + (field.length() - 1) + "\n";
    }

    private MethodSpec.Builder fluent(String name, String javadoc) {
        return Members.publicMethod(name, struct.writerClass(), "$L@return this writer\n", javadoc);
    }

    private void addFluent(MethodSpec.Builder setter) {
        type.addMethod(setter.addStatement("return this").build());
    }
}
