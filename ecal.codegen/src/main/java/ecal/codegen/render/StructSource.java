package ecal.codegen.render;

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
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import javax.lang.model.element.Modifier;

/** The class with a struct's constants and codecs, which also converts between the record and memory. */
public final class StructSource {
    private static final ClassName CODEC = ClassName.get("ecal.api.codec", "Codec");
    private static final ClassName SCHEMA = FieldCode.support("StructSchema");
    private static final ClassName ENUM = FieldCode.support("StructEnum");
    /** Well below the 65,535 bytes that a class file allows for a string constant. */
    private static final int PIECE_LENGTH = 32_000;

    private final Struct struct;
    private final List<FieldCode> fields;
    private final TypeSpec.Builder type;

    private StructSource(Struct struct) {
        this.struct = struct;
        fields = FieldCode.of(struct, false);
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
        source.fields.forEach(source::addEnumConstants);
        source.addRead();
        source.addChecks();
        if (struct.hasData()) {
            source.type.addMethods(SizeMethods.render(struct));
        } else {
            source.addWrite();
        }
        return source.type.build();
    }

    private void addLayoutConstants() {
        String size =
                struct.hasData() ? "The size in bytes, without the data of variable fields." : "The size in bytes.";
        addConstant(TypeName.LONG, "SIZE", size, CodeBlock.of("$L", struct.size()));
        addConstant(TypeName.LONG, "ALIGNMENT", "The alignment in bytes.", CodeBlock.of("$L", struct.alignment()));
        for (FieldCode code : fields) {
            Field field = code.field();
            String name = code.mention();
            addConstant(
                    TypeName.LONG,
                    field.constant("OFFSET"),
                    field.isVariable()
                            ? "Where the offset and the count of " + name + " are."
                            : "Where " + name + " starts.",
                    CodeBlock.of("$L", field.offset()));
            if (field.isVariable()) {
                addLength(
                        field,
                        "MAX_LENGTH",
                        "The most " + (field.isText() ? "bytes" : "elements") + " of " + name,
                        field.maxLength());
            } else if (field.isText()) {
                addLength(field, "LENGTH", "The bytes of " + name + ", its terminator included", field.length());
            } else if (field.isArray()) {
                addLength(field, "LENGTH", "The number of elements of " + name, field.length());
            }
            for (int i = 0; i < field.rank() && field.rank() > 1; i++) {
                addLength(
                        field,
                        "LENGTH_" + i,
                        "The length of dimension " + i + " of " + name,
                        field.dimensions().get(i));
            }
        }
    }

    private void addLength(Field field, String property, String what, int length) {
        addConstant(TypeName.INT, field.constant(property), what + ".", CodeBlock.of("$L", length));
    }

    private void addEnumConstants(FieldCode code) {
        if (!(code.field().type() instanceof ElementType.Enumeration enumeration)) {
            return;
        }
        ClassName javaType = enumeration.javaType();
        CodeBlock value = CodeBlock.of(
                "new $T<>(SCHEMA, $L, $T.class, $S)", ENUM, code.position(), javaType, enumeration.fallback());
        type.addField(FieldSpec.builder(
                        ParameterizedTypeName.get(ENUM, javaType),
                        code.field().constant("CONSTANTS"),
                        Modifier.STATIC,
                        Modifier.FINAL)
                .addJavadoc("The constants of $L, by their stored number.\n", code.mention())
                .initializer(value)
                .build());
    }

    private void addCodecs() {
        String descriptor = Descriptor.render(struct);
        List<CodeBlock> pieces = new ArrayList<>();
        for (int start = 0; start < descriptor.length(); start += PIECE_LENGTH) {
            pieces.add(CodeBlock.of(
                    "$S", descriptor.substring(start, Math.min(start + PIECE_LENGTH, descriptor.length()))));
        }
        CodeBlock.Builder schema = CodeBlock.builder().add("$T.of($L)", SCHEMA, CodeBlock.join(pieces, ",\n"));
        Set<ClassName> seen = new HashSet<>();
        for (FieldCode code : fields) {
            if (code.field().type() instanceof Struct nested && seen.add(nested.record())) {
                schema.add("\n.nesting($L, $T.CODEC)", code.position(), nested.structClass());
            }
        }
        addConstant(
                TypeName.INT,
                Struct.FINGERPRINT,
                "Changes with the layout, so that a build tool compiles the structs that contain this one again.",
                CodeBlock.of("$L", Descriptor.fingerprint(struct)));
        type.addField(FieldSpec.builder(SCHEMA, "SCHEMA", Modifier.STATIC, Modifier.FINAL)
                .addJavadoc("The layout that publishers announce.\n")
                .initializer(schema.build())
                .build());
        addConstant(
                ParameterizedTypeName.get(CODEC, struct.record()),
                "CODEC",
                "Sends and receives records, each a copy of its message.",
                struct.hasData()
                        ? CodeBlock.of(
                                "SCHEMA.recordCodec($1T::read, $1T::dataSizeOf,$W$2T::wrap, $2T::setAll)",
                                struct.structClass(),
                                struct.writerClass())
                        : CodeBlock.of("SCHEMA.recordCodec($1T::read, $1T::write)", struct.structClass()));
        addConstant(
                ParameterizedTypeName.get(CODEC, struct.viewClass()),
                "VIEW",
                "Receives views, which copy nothing and are valid as long as their sample.",
                CodeBlock.of("SCHEMA.viewCodec($T::new, false)", struct.viewClass()));
        addConstant(
                ParameterizedTypeName.get(CODEC, struct.viewClass()),
                "REUSED_VIEW",
                "Receives one view for each publisher, which always stands for the message of the present callback.",
                CodeBlock.of("SCHEMA.viewCodec($T::new, true)", struct.viewClass()));
    }

    private void addRead() {
        List<CodeBlock> components = fields.stream()
                .map(code -> code.field().isArray()
                        ? CodeBlock.of("$L(memory, base)", code.field().prefixed("read"))
                        : code.read(FieldCode.MEMORY, code.place()))
                .toList();
        type.addMethod(onMemory(Members.publicMethod("read", struct.record(), """
                        Copies a struct out of memory, for generated code. Programs use the codec or a view.

                        @param memory holds the struct
                        @param base where it starts
                        @return its record
                        """))
                .addStatement("return new $T(\n$L)", struct.record(), CodeBlock.join(components, ",\n"))
                .build());
        fields.stream().filter(code -> code.field().isArray()).forEach(this::addArrayRead);
    }

    private void addChecks() {
        MethodSpec.Builder check = Members.publicMethod("checkRecord", TypeName.VOID, """
        Throws whatever writing a record would, for generated code.

        @param value the record
        """)
                .addModifiers(Modifier.STATIC)
                .addParameter(struct.record(), "value");
        for (FieldCode code : fields) {
            Field field = code.field();
            CodeBlock value = CodeBlock.of("value.$L()", field.name());
            if (field.isArray()) {
                check.addStatement("$L($L)", field.prefixed("check"), value);
                type.addMethod(MethodSpec.methodBuilder(field.prefixed("check"))
                        .addJavadoc(
                                "Throws whatever setting $L would.\n\n@param values the new elements\n", code.mention())
                        .addModifiers(Modifier.STATIC)
                        .addParameter(field.javaType(), "values")
                        .addCode(new ArrayCode(code).checkAll())
                        .build());
            } else {
                code.check(value).ifPresent(check::addStatement);
            }
        }
        type.addMethod(check.build());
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
            write.addStatement(
                    field.isArray()
                            ? CodeBlock.of("$L(memory, base, $L)", field.prefixed("write"), value)
                            : code.write(FieldCode.MEMORY, code.place(), value));
        }
        type.addMethod(write.build());
        fields.stream().filter(code -> code.field().isArray()).forEach(this::addArrayWrites);
    }

    private void addArrayRead(FieldCode code) {
        Field field = code.field();
        MethodSpec.Builder read = onArray(code, "read", "{@return a copy of " + code.mention() + "}")
                .returns(field.javaType());
        if (field.isVariable()) {
            read.addStatement(
                            "$T values = new $T[$T.checkedCount(memory, $L, $L)]",
                            field.javaType(),
                            field.type().javaType(),
                            FieldCode.DATA,
                            code.place(),
                            field.type().size())
                    .addStatement("long at = $T.start(memory, $L)", FieldCode.DATA, code.place());
        } else {
            read.addStatement(
                            "$T values = new $T$L",
                            field.javaType(),
                            field.type().javaType(),
                            field.brackets())
                    .addStatement("long at = $L", code.place());
        }
        type.addMethod(read.addCode(new ArrayCode(code).readAllRows())
                .addStatement("return values")
                .build());
    }

    private void addArrayWrites(FieldCode code) {
        ArrayCode array = new ArrayCode(code);
        String name = code.field().prefixed("write");
        type.addMethod(onArray(code, "write", "Writes all of " + code.mention() + ".")
                .addJavadoc("@param values the new elements\n")
                .addParameter(code.field().javaType(), "values")
                .addCode(array.checkLengths())
                .addCode(array.setAllRows(range -> CodeBlock.of("$L(memory, base, $L)", name, range)))
                .build());
        type.addMethod(onArray(code, "write", "Writes a range of " + code.mention() + " that the caller has checked.")
                .addJavadoc(ArrayCode.RANGE_JAVADOC)
                .addParameters(array.rangeParameters())
                .addStatement("long at = $L", code.element(code.place(), "from"))
                .addCode(array.writeRange(FieldCode.MEMORY))
                .build());
    }

    private static MethodSpec.Builder onArray(FieldCode code, String verb, String summary) {
        return onMemory(MethodSpec.methodBuilder(code.field().prefixed(verb)))
                .addJavadoc("$L\n\n@param memory holds the struct\n@param base where it starts\n", summary);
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
