package ecal.codegen.render;

import com.palantir.javapoet.ArrayTypeName;
import com.palantir.javapoet.ClassName;
import com.palantir.javapoet.CodeBlock;
import com.palantir.javapoet.FieldSpec;
import com.palantir.javapoet.MethodSpec;
import com.palantir.javapoet.ParameterizedTypeName;
import com.palantir.javapoet.TypeName;
import com.palantir.javapoet.TypeSpec;
import ecal.codegen.model.ElementType;
import ecal.codegen.model.Field;
import ecal.codegen.model.Struct;
import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import javax.lang.model.element.Modifier;

/** The class with a struct's constants and codecs, which also converts between the record and memory. */
public final class StructSource {
    private static final ClassName CODEC = ClassName.get("ecal.api.codec", "Codec");
    private static final ClassName SCHEMA = FieldCode.support("StructSchema");
    /** Well below the 65,535 bytes that a class file allows for a string constant. */
    private static final int PIECE_LENGTH = 32_000;

    private final Struct struct;
    private final List<FieldCode> fields;
    private final TypeSpec.Builder type;

    private StructSource(Struct struct) {
        this.struct = struct;
        fields = struct.fields().stream()
                .map(field -> new FieldCode(struct, field, false))
                .toList();
        type = Members.topLevelClass(struct.structClass(), struct, Modifier.FINAL)
                .addJavadoc("The layout and the codecs of {@link $T}.\n", struct.record())
                .addMethod(MethodSpec.constructorBuilder()
                        .addModifiers(Modifier.PRIVATE)
                        .addJavadoc("Has no instances.\n")
                        .build());
    }

    public static TypeSpec render(Struct struct) {
        StructSource source = new StructSource(struct);
        source.addLayoutConstants();
        source.addCodecs();
        source.addRead();
        source.addWrite();
        source.fields.stream().filter(code -> code.field().isArray()).forEach(source::addArrayAccess);
        return source.type.build();
    }

    private void addLayoutConstants() {
        addConstant(TypeName.LONG, "SIZE", "The size in bytes.", CodeBlock.of("$L", struct.size()));
        addConstant(TypeName.LONG, "ALIGNMENT", "The alignment in bytes.", CodeBlock.of("$L", struct.alignment()));
        for (Field field : struct.fields()) {
            String name = "{@code " + field.name() + "}";
            addConstant(
                    TypeName.LONG,
                    field.constant("OFFSET"),
                    "Where " + name + " starts.",
                    CodeBlock.of("$L", field.offset()));
            if (field.length() > 0) {
                String what = field.isText()
                        ? "The bytes of " + name + ", its terminator included."
                        : "The number of elements of " + name + ".";
                addConstant(TypeName.INT, field.constant("LENGTH"), what, CodeBlock.of("$L", field.length()));
            }
            if (field.type() instanceof ElementType.Enumeration enumeration) {
                type.addField(FieldSpec.builder(
                                ArrayTypeName.of(enumeration.javaType()),
                                field.constant("CONSTANTS"),
                                Modifier.STATIC,
                                Modifier.FINAL)
                        .addJavadoc("The constants of {@code $L}, by their stored number.\n", field.name())
                        .initializer("$T.values()", enumeration.javaType())
                        .build());
            }
        }
    }

    private void addCodecs() {
        String descriptor = Descriptor.render(struct);
        List<CodeBlock> pieces = new ArrayList<>();
        for (int start = 0; start < descriptor.length(); start += PIECE_LENGTH) {
            pieces.add(CodeBlock.of(
                    "$S", descriptor.substring(start, Math.min(start + PIECE_LENGTH, descriptor.length()))));
        }
        type.addField(FieldSpec.builder(SCHEMA, "SCHEMA", Modifier.STATIC, Modifier.FINAL)
                .addJavadoc("The layout that publishers announce.\n")
                .initializer("$T.parse($L)", SCHEMA, CodeBlock.join(pieces, ",\n"))
                .build());
        addConstant(
                ParameterizedTypeName.get(CODEC, struct.record()),
                "CODEC",
                "Sends and receives records, each a copy of its message.",
                CodeBlock.of("SCHEMA.recordCodec($T::read, $T::write)", struct.structClass(), struct.structClass()));
        addConstant(
                ParameterizedTypeName.get(CODEC, struct.viewClass()),
                "VIEW",
                "Receives views, which copy and allocate nothing and are valid as long as their sample.",
                CodeBlock.of("SCHEMA.viewCodec($T::new)", struct.viewClass()));
    }

    private void addRead() {
        List<CodeBlock> components = fields.stream()
                .map(code -> code.field().isArray()
                        ? CodeBlock.of("$L(memory, base)", code.field().prefixed("read"))
                        : code.read(code.offset()))
                .toList();
        type.addMethod(onMemory(Members.publicMethod("read", struct.record(), """
                        Copies a struct out of memory, for generated code. Programs use the codec or a view.

                        @param memory holds the struct
                        @param base where it starts
                        @return its record
                        """))
                .addStatement("return new $T(\n$L)", struct.record(), CodeBlock.join(components, ",\n"))
                .build());
    }

    private void addWrite() {
        MethodSpec.Builder write =
                onMemory(Members.publicMethod("write", TypeName.VOID, """
                        Writes every field but no padding, for generated code. Programs use the codec or a writer.

                        @param memory is to hold the struct
                        @param base where it starts
                        @param value the record
                        """)).addParameter(struct.record(), "value");
        for (FieldCode code : fields) {
            Field field = code.field();
            CodeBlock value = CodeBlock.of("value.$L()", field.name());
            if (field.isArray()) {
                write.addStatement(code.checkLength(value))
                        .addStatement(
                                "$L(memory, base, 0, $L, 0, $L)",
                                field.prefixed("write"),
                                value,
                                code.constant("LENGTH"));
            } else {
                write.addStatement(code.write(code.offset(), value));
            }
        }
        type.addMethod(write.build());
    }

    private void addArrayAccess(FieldCode code) {
        Field field = code.field();
        MethodSpec.Builder read = onMemory(MethodSpec.methodBuilder(field.prefixed("read")))
                .addJavadoc("""
                        {@return a copy of {@code $L}}

                        @param memory holds the struct
                        @param base where it starts
                        """, field.name())
                .returns(field.javaType())
                .addStatement(
                        "$T values = new $T[$L]", field.javaType(), field.type().javaType(), code.constant("LENGTH"));
        MethodSpec.Builder write = onMemory(MethodSpec.methodBuilder(field.prefixed("write")))
                .addJavadoc("""
                        Writes a range of {@code $L} that the caller has checked.

                        @param memory holds the struct
                        @param base where it starts
                        """, field.name())
                .addJavadoc(Members.RANGE_JAVADOC)
                .addParameters(Members.rangeParameters(field));
        Optional<CodeBlock> layout = code.bulkLayout();
        if (layout.isPresent()) {
            read.addStatement(
                    "$T.copy(memory, $L, base + $L,$Wvalues, 0, values.length)",
                    MemorySegment.class,
                    layout.get(),
                    code.offset());
            write.addStatement(
                    "$T.copy(values, start, memory, $L,$Wbase + $L, count)",
                    MemorySegment.class,
                    layout.get(),
                    code.offset("from"));
        } else {
            read.beginControlFlow("for (int i = 0; i < values.length; i++)")
                    .addStatement("values[i] = $L", code.read(code.offset("i")))
                    .endControlFlow();
            write.beginControlFlow("for (int i = 0; i < count; i++)")
                    .addStatement(code.write(code.offset("(from + i)"), CodeBlock.of("values[start + i]")))
                    .endControlFlow();
        }
        type.addMethod(read.addStatement("return values").build()).addMethod(write.build());
    }

    private void addConstant(TypeName constantType, String name, String javadoc, CodeBlock value) {
        type.addField(FieldSpec.builder(constantType, name, Modifier.PUBLIC, Modifier.STATIC, Modifier.FINAL)
                .addJavadoc("$L\n", javadoc)
                .initializer(value)
                .build());
    }

    private static MethodSpec.Builder onMemory(MethodSpec.Builder method) {
        return method.addModifiers(Modifier.STATIC)
                .addParameter(MemorySegment.class, "memory")
                .addParameter(long.class, "base");
    }
}
