package ecal.codegen.render;

import com.palantir.javapoet.ClassName;
import com.palantir.javapoet.CodeBlock;
import com.palantir.javapoet.MethodSpec;
import com.palantir.javapoet.TypeSpec;
import ecal.codegen.model.Struct;
import java.lang.foreign.MemorySegment;
import javax.lang.model.element.Modifier;

/** The class with a struct's setters. Each checks before it writes, so that one that throws changes nothing. */
public final class WriterSource {
    private static final ClassName BASE = FieldCode.support("StructWriter");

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
        source.addWrapping();
        source.addSetAll();
        FieldCode.of(struct, true).forEach(code -> Setters.add(source.type, code));
        if (struct.fields().stream().anyMatch(Setters::isManaged)) {
            source.type.addMethod(Members.affirm("hasArrayFields"));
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

    private void addWrapping() {
        String tags = struct.hasData()
                ? "Variable fields start empty; give each its length once.\n\n@param buffer of the size that {@link "
                        + struct.structClass()
                        + "#sizeFor} gives, such as a loan's\n@throws IllegalArgumentException if it is too small\n"
                : "\n@param buffer of exactly the struct's size, such as a loan's\n@throws IllegalArgumentException if it has another size\n";
        type.addMethod(Members.publicMethod(
                        "wrap",
                        struct.writerClass(),
                        "{@return a writer that works directly on a buffer} Fields that are not set keep the buffer's bytes.\n$L",
                        tags)
                .addModifiers(Modifier.STATIC)
                .addParameter(MemorySegment.class, "buffer")
                .addStatement("return new $T(buffer)", struct.writerClass())
                .build());
        type.addMethod(Members.publicMethod(
                        "rewrap",
                        struct.writerClass(),
                        "{@return this writer, which now works on a buffer as if {@link #wrap} had made it} That allocates nothing.\n$L",
                        tags)
                .addParameter(MemorySegment.class, "buffer")
                .addStatement("moveTo(buffer)")
                .addStatement("return this")
                .build());
    }

    private void addSetAll() {
        MethodSpec.Builder setAll = Members.publicMethod(
                        "setAll",
                        struct.writerClass(),
                        "Sets every field.\n\n@param value the record\n@return this writer\n")
                .addParameter(struct.record(), "value");
        setAll.addStatement("$T.checkRecord(value)", struct.structClass());
        if (struct.hasData()) {
            CodeBlock.Builder setters = CodeBlock.builder();
            struct.fields().forEach(field -> setters.addStatement("this.$1L(value.$1L())", field.name()));
            setAll.addCode(Members.undoable(
                    CodeBlock.of("guardRoom($T.dataSizeOf(value))", struct.structClass()), setters.build()));
        } else {
            setAll.addStatement("markChanged($1T.SIZE, 0, $1T.SIZE)", struct.structClass())
                    .addStatement("$T.write(memory, structOffset(), value)", struct.structClass());
        }
        type.addMethod(setAll.addStatement("return this").build());
    }
}
