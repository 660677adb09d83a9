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

/** The class that reads a struct where it lies. */
public final class ViewSource {
    private final Struct struct;
    private final TypeSpec.Builder type;

    private ViewSource(Struct struct) {
        this.struct = struct;
        type = Members.topLevelClass(struct.viewClass(), struct, Modifier.SEALED)
                .superclass(FieldCode.support("StructView"))
                .addJavadoc("""
                        Reads a {@link $T} where it lies. A received view is reused for the next message and valid as
                        long as its sample; keep {@link #toRecord()} instead. Not thread-safe.
                        """, struct.record());
    }

    public static TypeSpec render(Struct struct) {
        ViewSource source = new ViewSource(struct);
        source.addCreation();
        struct.fields().forEach(field -> source.addGetters(new FieldCode(struct, field, true)));
        return source.type
                .addMethod(Members.publicMethod("toRecord", struct.record(), "{@return a copy of the whole struct}\n")
                        .addStatement("return $T.read(memory, structOffset())", struct.structClass())
                        .build())
                .addMethod(Members.publicMethod(
                                "toString",
                                ClassName.get(String.class),
                                "{@return the fields as one line of text, with long ones cut short}\n")
                        .addAnnotation(Override.class)
                        .addStatement("return $T.SCHEMA.describe(memory, structOffset())", struct.structClass())
                        .build())
                .build();
    }

    private void addCreation() {
        type.addMethod(MethodSpec.constructorBuilder()
                .addJavadoc("Creates a view that is not placed yet.\n")
                .build());
        type.addType(Members.part(
                struct.viewClass(),
                MethodSpec.constructorBuilder().addJavadoc("Creates a part that is not placed yet.\n")));
        type.addMethod(Members.publicMethod("wrap", struct.viewClass(), """
                        {@return a view of a buffer, valid as long as that is}

                        @param buffer of exactly the struct's size
                        @throws IllegalArgumentException if it has another size
                        """)
                .addModifiers(Modifier.STATIC)
                .addParameter(MemorySegment.class, "buffer")
                .addStatement(
                        "return placePart(new $T(), $T.checkBuffer($T.SCHEMA, buffer), 0)",
                        struct.viewClass(),
                        FieldCode.FIELDS,
                        struct.structClass())
                .build());
    }

    private void addGetters(FieldCode code) {
        Field field = code.field();
        String what = (field.isArray() ? "one element of " : "") + "{@code " + field.name() + "}";
        CodeBlock offset = field.isArray() ? code.offset("index") : code.offset();
        MethodSpec.Builder getter;
        CodeBlock result;
        if (field.type() instanceof Struct nested) {
            String part = field.name() + "Part";
            type.addField(
                    FieldSpec.builder(Members.partClass(nested.viewClass()), part, Modifier.PRIVATE, Modifier.FINAL)
                            .addJavadoc("The reused view of {@code $L}.\n", field.name())
                            .initializer("new $T()", Members.partClass(nested.viewClass()))
                            .build());
            getter = Members.publicMethod(
                    field.name(), nested.viewClass(), "{@return a view of $L, which the next call reuses}\n", what);
            result = CodeBlock.of("placePart($L, memory, structOffset() + $L)", part, offset);
        } else {
            getter = Members.publicMethod(field.name(), field.type().javaType(), "{@return $L}\n", what);
            result = code.read(offset);
        }
        if (field.isArray()) {
            getter.addJavadoc("\n@param index from 0 to $L\n", field.length() - 1)
                    .addParameter(int.class, "index")
                    .addStatement(code.checkIndex());
        }
        type.addMethod(getter.addStatement("return $L", result).build());
        if (field.length() > 0) {
            type.addMethod(Members.publicMethod(
                            field.segmentGetter(),
                            ClassName.get(MemorySegment.class),
                            "{@return all bytes of {@code $L}, without copying them}\n",
                            field.name())
                    .addStatement(
                            "return memory.asSlice(structOffset() + $L, $L).asReadOnly()", code.offset(), field.size())
                    .build());
        }
    }
}
