package ecal.codegen.render;

import com.palantir.javapoet.ClassName;
import com.palantir.javapoet.CodeBlock;
import com.palantir.javapoet.MethodSpec;
import com.palantir.javapoet.TypeName;
import com.palantir.javapoet.TypeSpec;
import ecal.codegen.model.Field;
import ecal.codegen.model.Scalar;
import ecal.codegen.model.Struct;
import java.lang.foreign.MemorySegment;

/** A writer's members for one field. */
final class Setters {
    private static final ClassName ARRAY_FIELD = FieldCode.support("ArrayField");
    /** The library finds changes to smaller arrays by comparison. */
    private static final int LARGE_BYTES = 256;

    private static final CodeBlock VALUE = CodeBlock.of("value");

    private final TypeSpec.Builder type;
    private final FieldCode code;
    private final ArrayCode array;
    private final Field field;
    private final long elementSize;
    /** Whether an {@code ArrayField} knows the field's place and tracks its changes. */
    private final boolean managed;

    private final String manager;

    private Setters(TypeSpec.Builder type, FieldCode code) {
        this.type = type;
        this.code = code;
        array = new ArrayCode(code);
        field = code.field();
        elementSize = field.type().size();
        managed = isManaged(field);
        manager = field.name() + "Array";
    }

    static void add(TypeSpec.Builder type, FieldCode code) {
        new Setters(type, code).addAll();
    }

    static boolean isManaged(Field field) {
        return field.isVariable() || (field.isArray() && field.size() > LARGE_BYTES) || holdsManaged(field);
    }

    /** Whether the writers of its structs have a state, and so cannot be made for each call. */
    private static boolean holdsManaged(Field field) {
        return field.type() instanceof Struct nested && nested.fields().stream().anyMatch(Setters::isManaged);
    }

    private void addAll() {
        if (managed) {
            type.addField(Members.helper(
                    ARRAY_FIELD,
                    manager,
                    "The place and the changes of " + code.mention() + ".",
                    "this, $L, $S",
                    code.position(),
                    code.label()));
        }
        if (field.isArray()) {
            addWholeSetter();
            addElementSetter();
            addRangeSetter();
        } else {
            addSetter();
        }
        if (field.isArray() && field.isVariable()) {
            addLength();
        }
        if (field.type() instanceof Struct nested) {
            addPartEditor(nested);
        } else if (field.isArray()) {
            addSegmentEditor();
        }
    }

    private void addSetter() {
        int mostBytes = field.isVariable() ? field.maxLength() : field.length() - 1;
        String limit = field.isText() ? "at most " + mostBytes + " bytes as UTF-8" : "the new value";
        MethodSpec.Builder setter = setter(field.name(), "Sets " + code.mention() + ".")
                .addJavadoc("@param value $L\n", limit)
                .addParameter(field.javaType(), "value");
        CodeBlock mark = mark(code.offset(), CodeBlock.of("$L", field.size()));
        if (field.isVariable()) {
            setter.addStatement("$L.text(value)", manager);
        } else if (field.elementsHaveData()) {
            setter.addStatement("$L().setAll($L)", field.prefixed("edit"), code.present(VALUE));
        } else {
            checkStruct(setter);
            setter.addStatement(mark).addStatement(code.write(FieldCode.MEMORY, code.place(), VALUE));
        }
        finish(setter);
        field.nanosAccessor()
                .ifPresent(name -> finish(setter(name, "Sets " + code.mention() + " without an object.")
                        .addJavadoc("@param value in nanoseconds\n")
                        .addParameter(long.class, "value")
                        .addStatement(mark)
                        .addStatement(FieldCode.set(Scalar.LONG, FieldCode.MEMORY, code.place(), VALUE))));
    }

    private void addWholeSetter() {
        MethodSpec.Builder setter =
                setter(field.name(), "Sets all of " + code.mention() + ".").addParameter(field.javaType(), "values");
        setter.addStatement("$T.$L(values)", code.struct().structClass(), field.prefixed("check"));
        CodeBlock.Builder set = CodeBlock.builder();
        if (field.isVariable()) {
            setter.addJavadoc("@param values at most $L elements\n", field.maxLength());
            set.addStatement("$L.resize(values.length)", manager)
                    .addStatement("this.$L(0, values, 0, values.length)", field.name());
        } else {
            setter.addJavadoc("@param values of exactly the lengths $L\n", field.brackets());
            set.add(array.setAllRows(range -> CodeBlock.of("this.$L($L)", field.name(), range)));
        }
        if (field.elementsHaveData()) {

            setter.addStatement(
                            "long size = $L",
                            field.isVariable() ? CodeBlock.of("(values.length * $LL + 7) & -8", elementSize) : 0)
                    .addCode(array.forEach(
                            field.rank(),
                            CodeBlock.builder()
                                    .addStatement(addDataSize(CodeBlock.of("$L", ArrayCode.row(field.rank()))))
                                    .build()))
                    .addCode(Members.undoable(
                            CodeBlock.of("$1L.guardRoom(0, $1L.length(), size)", manager), set.build()));
        } else {
            setter.addCode(set.build());
        }
        finish(setter);
    }

    /** A struct's fields are written one by one. */
    private void checkStruct(MethodSpec.Builder setter) {
        if (field.type() instanceof Struct) {
            code.check(VALUE).ifPresent(setter::addStatement);
        }
    }

    private CodeBlock addDataSize(CodeBlock value) {
        return CodeBlock.of("size += $T.dataSizeOf($L)", ((Struct) field.type()).structClass(), value);
    }

    private void addElementSetter() {
        MethodSpec.Builder setter = array.addIndexes(
                        setter(field.name(), "Sets one element of " + code.mention() + "."))
                .addJavadoc("@param value the new value\n")
                .addParameter(field.type().javaType(), "value");
        if (field.elementsHaveData()) {
            setter.addStatement(setThroughPart("index", VALUE)).addStatement("$L.retireParts()", manager);
        } else if (managed) {
            checkStruct(setter);
            setter.addStatement(
                    code.write(managedMemory(), CodeBlock.of("$L.element(index, $L)", manager, elementSize), VALUE));
        } else {
            checkStruct(setter);
            setter.addCode(array.checkIndex(code.constant("LENGTH")))
                    .addStatement(mark(code.element(code.offset(), "index"), CodeBlock.of("$L", elementSize)))
                    .addStatement(code.write(FieldCode.MEMORY, code.element(code.place(), "index"), VALUE));
        }
        finish(setter);
    }

    private void addRangeSetter() {
        MethodSpec.Builder setter = setter(field.name(), "Sets a range of " + code.mention() + rowByRow() + ".")
                .addJavadoc(ArrayCode.RANGE_JAVADOC)
                .addParameters(array.rangeParameters())
                .addStatement(
                        "$T.checkSource($S, start, count,$W$L.length)",
                        FieldCode.FIELDS,
                        code.label(),
                        code.present(CodeBlock.of("values")));
        if (code.check(VALUE).isPresent()) {
            setter.addCode(ArrayCode.forRange(value -> code.check(value).orElseThrow()));
        }
        if (field.elementsHaveData()) {
            setter.addStatement("$L.checkRange(from, count)", manager)
                    .addStatement("long size = 0")
                    .addCode(ArrayCode.forRange(this::addDataSize))
                    .addCode(Members.undoable(
                            CodeBlock.of("$L.guardRoom(from, count, size)", manager),
                            ArrayCode.forRange(value -> setThroughPart("from + i", value))))
                    .addStatement("$L.retireParts()", manager);
        } else if (managed) {
            setter.addStatement("long at = $L.range(from, count)", manager).addCode(array.writeRange(managedMemory()));
        } else {
            setter.addStatement(checkRange())
                    .addStatement(mark(code.element(code.offset(), "from"), code.bytes("count")))
                    .addStatement("long at = $L", code.element(code.place(), "from"))
                    .addCode(array.writeRange(FieldCode.MEMORY));
        }
        finish(setter);
    }

    private void addLength() {
        type.addMethod(Members.publicMethod(
                        field.lengthAccessor(),
                        TypeName.INT,
                        "{@return the number of elements of $L}\n",
                        code.mention())
                .addStatement("return $L.length()", manager)
                .build());
        finish(setter(
                        field.lengthAccessor(),
                        "Sets the number of elements of " + code.mention()
                                + ". New ones are zero, except above 4 KiB in a wrapped\nbuffer. Segments and writers of its elements must be fetched again.")
                .addJavadoc("@param length from 0 to $L\n", field.maxLength())
                .addParameter(int.class, "length")
                .addStatement("$L.resize(length)", manager));
    }

    private void addSegmentEditor() {
        MethodSpec.Builder editor = Members.publicMethod(
                        field.prefixed("edit"), ClassName.get(MemorySegment.class), """
                        {@return the bytes of a range of $L, to be filled in place} With memory of its own, the writer
                        copies them at each later send.

                        @param from the first element
                        @param count how many
                        """, code.mention() + rowByRow())
                .addParameter(int.class, "from")
                .addParameter(int.class, "count");
        if (managed) {
            editor.addStatement("return $L.edit(from, count)", manager);
        } else {
            editor.addStatement(checkRange())
                    .addStatement(
                            "return exposeBytes($L, $L)", code.element(code.offset(), "from"), code.bytes("count"));
        }
        type.addMethod(editor.build());
    }

    private void addPartEditor(Struct nested) {
        MethodSpec.Builder editor = Members.publicMethod(
                field.prefixed("edit"),
                nested.writerClass(),
                "{@return a writer for $L$L}\n",
                field.isArray() ? "one element of " : "",
                code.mention());
        if (field.isArray()) {
            array.addIndexes(editor.addJavadoc("\n"));
        }
        CodeBlock part = CodeBlock.of("new $T(this)", partClass());
        if (holdsManaged(field)) {
            editor.addStatement(
                    "return $L.keep($T::new, $L, $L)",
                    manager,
                    partClass(),
                    field.isArray() ? "index" : 0,
                    elementSize);
        } else if (managed) {
            String place = elementSize > LARGE_BYTES ? "place" : "placeWhole";
            editor.addStatement("return $L.$L($L, index, $L)", manager, place, part, elementSize);
        } else if (field.isArray()) {
            editor.addCode(array.checkIndex(code.constant("LENGTH")))
                    .addStatement(
                            "return placePart($L, $L, $L)", part, field.size(), code.element(code.offset(), "index"));
        } else {
            editor.addStatement("return placePart($L, 0, $L)", part, code.offset());
        }
        type.addMethod(editor.build());
    }

    private ClassName partClass() {
        return Members.partClass(((Struct) field.type()).writerClass());
    }

    private CodeBlock setThroughPart(String index, CodeBlock value) {
        return CodeBlock.of(
                "$1L.place($1L.scout($2T::new), $3L, $4L)$Z.setAll($5L)",
                manager,
                partClass(),
                index,
                elementSize,
                code.present(value));
    }

    private CodeBlock managedMemory() {
        return CodeBlock.of("$L.memory()", manager);
    }

    private CodeBlock checkRange() {
        return CodeBlock.of(
                "$T.checkRange($S, from, count, $L)", FieldCode.FIELDS, code.label(), code.constant("LENGTH"));
    }

    private CodeBlock mark(CodeBlock offset, CodeBlock count) {
        return CodeBlock.of("markChanged($L, $L, $L)", field.size(), offset, count);
    }

    private String rowByRow() {
        return field.rank() > 1 ? ", counted row by row" : "";
    }

    private MethodSpec.Builder setter(String name, String summary) {
        return Members.publicMethod(name, code.struct().writerClass(), "$L\n\n", summary);
    }

    private void finish(MethodSpec.Builder setter) {
        type.addMethod(setter.addJavadoc("@return this writer\n")
                .addStatement("return this")
                .build());
    }
}
