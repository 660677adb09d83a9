package ecal.codegen.render;

import com.palantir.javapoet.ClassName;
import com.palantir.javapoet.CodeBlock;
import com.palantir.javapoet.FieldSpec;
import com.palantir.javapoet.MethodSpec;
import com.palantir.javapoet.TypeName;
import com.palantir.javapoet.TypeSpec;
import ecal.codegen.model.Field;
import ecal.codegen.model.Scalar;
import ecal.codegen.model.Struct;
import java.lang.foreign.MemorySegment;
import javax.lang.model.element.Modifier;

/** The class that reads a struct where it lies. */
public final class ViewSource {
    private static final CodeBlock MEMORY = CodeBlock.of("checkedMemory()");

    private final Struct struct;
    private final TypeSpec.Builder type;
    /** Finds the variable arrays whenever the view is placed. */
    private final CodeBlock.Builder locate = CodeBlock.builder();

    private ViewSource(Struct struct) {
        this.struct = struct;
        type = Members.topLevelClass(struct.viewClass(), struct, Modifier.SEALED)
                .superclass(FieldCode.support(struct.evolves() ? "EvolvingView" : "StructView"))
                .addJavadoc("""
                        Reads a {@link $T} where it lies. A received view is valid as long as its sample, and throws
                        from then on; keep {@link #toRecord()} instead. Not thread-safe.
                        """, struct.record());
    }

    public static TypeSpec render(Struct struct) {
        ViewSource source = new ViewSource(struct);
        source.addCreation();
        FieldCode.of(struct, true).forEach(source::addGetters);
        source.addWhole();
        if (!source.locate.isEmpty()) {
            source.type.addMethod(MethodSpec.methodBuilder("locateData")
                    .addAnnotation(Override.class)
                    .addModifiers(Modifier.PROTECTED)
                    .addParameter(MemorySegment.class, "placed")
                    .addCode(source.locate.build())
                    .build());
        }
        return source.type.build();
    }

    private void addCreation() {
        MethodSpec.Builder constructor =
                MethodSpec.constructorBuilder().addJavadoc("Creates a view that is not placed yet.\n");
        if (struct.evolves()) {
            constructor.addStatement("super($T.SCHEMA)", struct.structClass());
        }
        type.addMethod(constructor.build());
        type.addType(Members.part(
                struct.viewClass(),
                MethodSpec.constructorBuilder().addJavadoc("Creates a part that is not placed yet.\n")));
        type.addMethod(Members.publicMethod("wrap", struct.viewClass(), """
                        {@return a view of a buffer, valid as long as that is}

                        @param buffer holds one message with this version of the struct
                        @throws IllegalArgumentException if its size, or an offset or count in it, is wrong
                        """)
                .addModifiers(Modifier.STATIC)
                .addParameter(MemorySegment.class, "buffer")
                .addStatement(
                        "return placeOn(new $T(), $T.checkBuffer($T.SCHEMA, buffer))",
                        struct.viewClass(),
                        FieldCode.FIELDS,
                        struct.structClass())
                .build());
    }

    private void addWhole() {
        type.addMethod(Members.publicMethod("toRecord", struct.record(), "{@return a copy of the whole struct}\n")
                .addStatement(
                        "return $T.read($L, structOffset())",
                        struct.structClass(),
                        struct.evolves() ? "wholeMemory()" : MEMORY)
                .build());
        type.addMethod(Members.publicMethod(
                        "toString",
                        ClassName.get(String.class),
                        "{@return the fields as one line of text, with long ones cut short}\n")
                .addAnnotation(Override.class)
                .addStatement("return describe($T.SCHEMA)", struct.structClass())
                .build());
    }

    private void addGetters(FieldCode code) {
        Field field = code.field();
        CodeBlock memory = struct.extensible() ? CodeBlock.of("memoryOfField($L)", code.position()) : MEMORY;
        CodeBlock start = field.isVariable() ? ofSlot(code, memory, "start", TypeName.LONG) : code.place();
        CodeBlock length = field.isVariable() ? ofSlot(code, memory, "count", TypeName.INT) : code.constant("LENGTH");
        addValueGetter(code, memory, field.isArray() ? code.element(start, "index") : code.place(), length);
        field.nanosAccessor()
                .ifPresent(name -> add(
                        name,
                        TypeName.LONG,
                        code.mention() + " in nanoseconds",
                        FieldCode.get(Scalar.LONG, memory, start)));
        if (field.isVariable() && field.isArray()) {
            type.addMethod(Members.publicMethod(
                            field.lengthAccessor(),
                            TypeName.INT,
                            "{@return the number of elements of $L}\n",
                            code.mention())
                    .addStatement(MEMORY)
                    .addStatement("return $L", length)
                    .build());
        }
        if (!field.isSingle()) {
            CodeBlock segment = CodeBlock.of("$L.asSlice($L, $L).asReadOnly()", memory, start, field.size());
            if (field.isVariable()) {
                segment = CodeBlock.of(
                        "sliceOf($S, $L,$W$L,$W$L * $LL)",
                        code.label(),
                        memory,
                        start,
                        length,
                        field.type().size());
            }
            add(
                    field.segmentGetter(),
                    ClassName.get(MemorySegment.class),
                    "all bytes of " + code.mention() + ", without copying them",
                    segment);
        }
        if (struct.extensible()) {
            add(
                    field.prefixed("has"),
                    TypeName.BOOLEAN,
                    "whether the publisher's version has " + code.mention()
                            + ", which otherwise reads as zero or empty",
                    CodeBlock.of("isFieldPresent($L)", code.position()));
        }
    }

    /** The start or the count of a variable field, which is kept in a field if it is an array. */
    private CodeBlock ofSlot(FieldCode code, CodeBlock memory, String property, TypeName javaType) {
        CodeBlock read = CodeBlock.of("$T.$L($L, $L)", FieldCode.DATA, property, memory, code.place());
        if (code.field().isText()) {
            return read;
        }
        String name = code.field().name() + (property.equals("start") ? "Start" : "Count");
        type.addField(FieldSpec.builder(javaType, name, Modifier.PRIVATE)
                .addJavadoc("The $L of $L.\n", property, code.mention())
                .build());
        locate.addStatement("$L = $L", name, read);
        return CodeBlock.of("$L", name);
    }

    private void addValueGetter(FieldCode code, CodeBlock memory, CodeBlock at, CodeBlock length) {
        Field field = code.field();
        String what = (field.isArray() ? "one element of " : "") + code.mention();
        MethodSpec.Builder getter;
        CodeBlock result;
        if (field.type() instanceof Struct nested) {
            CodeBlock part = CodeBlock.of("new $T()", Members.partClass(nested.viewClass()));
            getter = Members.publicMethod(
                    field.name(),
                    nested.viewClass(),
                    "{@return a view of $L, which is valid as long as this one}\n",
                    what);
            CodeBlock matched = nested.evolves() ? CodeBlock.of("matchPart($L, $L)", part, code.position()) : part;
            result = CodeBlock.of("placePart($L, $L,$W$L)", matched, memory, at);
        } else {
            getter = Members.publicMethod(field.name(), field.type().javaType(), "{@return $L}\n", what);
            result = code.read(memory, at);
        }
        if (field.isArray()) {
            ArrayCode array = new ArrayCode(code);
            array.addIndexes(getter.addJavadoc("\n")).addCode(array.checkIndex(length));
        }
        type.addMethod(getter.addStatement("return $L", result).build());
    }

    private void add(String name, TypeName returns, String meaning, CodeBlock result) {
        type.addMethod(Members.publicMethod(name, returns, "{@return $L}\n", meaning)
                .addStatement("return $L", result)
                .build());
    }
}
