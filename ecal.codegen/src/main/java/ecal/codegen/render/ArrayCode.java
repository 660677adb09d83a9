package ecal.codegen.render;

import com.palantir.javapoet.CodeBlock;
import com.palantir.javapoet.MethodSpec;
import com.palantir.javapoet.ParameterSpec;
import ecal.codegen.model.Field;
import java.lang.foreign.MemorySegment;
import java.util.List;
import java.util.function.Function;

/** The statements that handle an array field. One of several dimensions lies row by row, like one long array. */
record ArrayCode(FieldCode code) {
    /** Describes {@link #rangeParameters}. */
    static final String RANGE_JAVADOC = """
            @param from the first element to set
            @param values holds the new elements
            @param start where in {@code values} they are
            @param count how many
            """;

    /** The parameters of a method that sets a range. */
    List<ParameterSpec> rangeParameters() {
        return List.of(
                ParameterSpec.builder(int.class, "from").build(),
                ParameterSpec.builder(field().javaType(1), "values").build(),
                ParameterSpec.builder(int.class, "start").build(),
                ParameterSpec.builder(int.class, "count").build());
    }

    /** Gives a method one parameter for each dimension. Those of several are checked and joined to {@code index}. */
    MethodSpec.Builder addIndexes(MethodSpec.Builder method) {
        if (field().rank() == 1) {
            String last = field().isVariable() ? "below the length" : "to " + (field().length() - 1);
            return method.addParameter(int.class, "index").addJavadoc("@param index from 0 $L\n", last);
        }
        for (int i = 0; i < field().rank(); i++) {
            int length = field().dimensions().get(i);
            method.addParameter(int.class, "index" + i)
                    .addJavadoc("@param index$L from 0 to $L\n", i, length - 1)
                    .addStatement(
                            "$L$T.checkIndex($S, index$L, $L)",
                            i == 0 ? "int index = " : "index = index * " + length + " + ",
                            FieldCode.FIELDS,
                            rowLabel(i),
                            i,
                            length);
        }
        return method;
    }

    /** Checks what {@link #addIndexes} has not. */
    CodeBlock checkIndex(CodeBlock length) {
        return field().rank() > 1
                ? CodeBlock.of("")
                : CodeBlock.builder()
                        .addStatement("$T.checkIndex($S, index, $L)", FieldCode.FIELDS, code.label(), length)
                        .build();
    }

    /** Checks every length in {@code values} for a fixed array. */
    CodeBlock checkLengths() {
        CodeBlock.Builder body = CodeBlock.builder();
        for (int depth = 0; depth < field().rank(); depth++) {
            CodeBlock rows = code.present(CodeBlock.of("$L", row(depth)));
            CodeBlock check = CodeBlock.builder()
                    .addStatement(
                            "$T.checkLength($S, $L.length, $L)",
                            FieldCode.FIELDS,
                            rowLabel(depth),
                            rows,
                            field().dimensions().get(depth))
                    .build();
            body.add(forEach(depth, check));
        }
        return body.build();
    }

    /** Throws whatever setting the whole array from {@code values} would. */
    CodeBlock checkAll() {
        CodeBlock.Builder body = CodeBlock.builder();
        if (field().isVariable()) {
            body.addStatement(
                    "$T.arraySize($S, $L.length, $L, 0)",
                    FieldCode.DATA,
                    code.label(),
                    code.present(CodeBlock.of("values")),
                    code.constant("MAX_LENGTH"));
        } else {
            body.add(checkLengths());
        }
        code.check(CodeBlock.of("$L", row(field().rank())))
                .ifPresent(check -> body.add(forEach(
                        field().rank(), CodeBlock.builder().addStatement(check).build())));
        return body.build();
    }

    /** Runs a statement for {@code values[start + i]}, with each {@code i} below {@code count}. */
    static CodeBlock forRange(Function<CodeBlock, CodeBlock> statement) {
        return CodeBlock.builder()
                .beginControlFlow("for (int i = 0; i < count; i++)")
                .addStatement(statement.apply(CodeBlock.of("values[start + i]")))
                .endControlFlow()
                .build();
    }

    /** Sets a fixed array from {@code values}, whose lengths were checked. */
    CodeBlock setAllRows(Function<String, CodeBlock> setRange) {
        CodeBlock.Builder body = CodeBlock.builder();
        if (field().rank() == 1) {
            return body.addStatement(setRange.apply("0, values, 0, values.length"))
                    .build();
        }
        String row = row(field().rank() - 1);
        return body.addStatement("int from = 0")
                .add(forEach(
                        field().rank() - 1,
                        CodeBlock.builder()
                                .addStatement(setRange.apply("from, " + row + ", 0, " + row + ".length"))
                                .addStatement("from += $L.length", row)
                                .build()))
                .build();
    }

    /** Fills {@code values} from {@code memory}, starting at {@code at}. */
    CodeBlock readAllRows() {
        String row = row(field().rank() - 1);
        CodeBlock at = CodeBlock.of("at");
        CodeBlock.Builder body = CodeBlock.builder();
        code.bulkLayout()
                .ifPresentOrElse(
                        layout -> body.addStatement(
                                "$1T.copy(memory, $2L, at, $3L, 0, $3L.length)", MemorySegment.class, layout, row),
                        () -> body.beginControlFlow("for (int i = 0; i < $L.length; i++)", row)
                                .addStatement("$L[i] = $L", row, code.read(FieldCode.MEMORY, code.element(at, "i")))
                                .endControlFlow());
        if (field().rank() > 1) {
            body.addStatement("at += $L", code.bytes(row + ".length"));
        }
        return forEach(field().rank() - 1, body.build());
    }

    /** Writes the range that the {@link #rangeParameters} give, starting at {@code at}. */
    CodeBlock writeRange(CodeBlock memory) {
        CodeBlock.Builder body = CodeBlock.builder();
        code.bulkLayout()
                .ifPresentOrElse(
                        layout -> body.addStatement(
                                "$T.copy(values, start, $L, $L, at, count)", MemorySegment.class, memory, layout),
                        () -> body.add(
                                forRange(value -> code.write(memory, code.element(CodeBlock.of("at"), "i"), value))));
        return body.build();
    }

    /** Runs statements for each {@link #row} at a depth below {@code values}. */
    CodeBlock forEach(int depth, CodeBlock statements) {
        if (depth == 0) {
            return statements;
        }
        return forEach(
                depth - 1,
                CodeBlock.builder()
                        .beginControlFlow(
                                "for ($T $L : $L)",
                                field().javaType(field().rank() - depth),
                                row(depth),
                                row(depth - 1))
                        .add(statements)
                        .endControlFlow()
                        .build());
    }

    static String row(int depth) {
        return depth == 0 ? "values" : "row" + depth;
    }

    private String rowLabel(int depth) {
        return code.label() + "[]".repeat(depth);
    }

    private Field field() {
        return code.field();
    }
}
