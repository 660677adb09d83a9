package ecal.codegen.render;

import com.palantir.javapoet.ClassName;
import com.palantir.javapoet.CodeBlock;
import com.palantir.javapoet.MethodSpec;
import com.palantir.javapoet.ParameterSpec;
import com.palantir.javapoet.TypeName;
import ecal.codegen.model.Field;
import ecal.codegen.model.Struct;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import javax.lang.model.element.Modifier;

/** The methods that give the size of a message with variable fields before it is written. */
final class SizeMethods {
    private final Struct struct;
    private final List<ParameterSpec> parameters = new ArrayList<>();
    private final CodeBlock.Builder parameterTags = CodeBlock.builder();
    private final List<CodeBlock> terms = new ArrayList<>();
    /** Sums up the same for a record. */
    private final CodeBlock.Builder ofRecord = CodeBlock.builder().addStatement("long size = 0");

    private SizeMethods(Struct struct) {
        this.struct = struct;
    }

    static List<MethodSpec> render(Struct struct) {
        SizeMethods methods = new SizeMethods(struct);
        for (FieldCode code : FieldCode.of(struct, false)) {
            if (code.field().isVariable()) {
                methods.addOwnData(code);
            }
            if (code.field().type() instanceof Struct nested && nested.hasData()) {
                methods.addNestedData(code, nested);
            }
        }
        return methods.build();
    }

    private void addOwnData(FieldCode code) {
        Field field = code.field();
        CodeBlock value = CodeBlock.of("value.$L()", field.name());
        if (field.isText()) {
            terms.add(size(
                    code,
                    parameter(ClassName.get(String.class), field.name() + "Text", "the value of " + code.mention())));
            ofRecord.addStatement("size += $L", size(code, value));
        } else {
            terms.add(size(
                    code,
                    parameter(TypeName.INT, field.lengthAccessor(), "the number of elements of " + code.mention())));
            ofRecord.addStatement("size += $L", size(code, CodeBlock.of("$L.length", code.present(value))));
        }
    }

    private void addNestedData(FieldCode code, Struct nested) {
        Field field = code.field();
        String what = "what "
                + (field.isArray() ? "the elements of " + code.mention() + " add together" : code.mention() + " adds");
        terms.add(parameter(
                TypeName.LONG,
                field.name() + "DataSize",
                what + ", from {@link " + nested.structClass() + "#dataSizeFor}"));
        CodeBlock each = CodeBlock.of("value.$L()", field.name());
        for (int depth = 1; depth <= field.rank(); depth++) {
            ofRecord.beginControlFlow(
                    "for ($T $L : $L)", field.javaType(field.rank() - depth), ArrayCode.row(depth), code.present(each));
            each = CodeBlock.of("$L", ArrayCode.row(depth));
        }
        ofRecord.addStatement("size += $T.dataSizeOf($L)", nested.structClass(), code.present(each));
        for (int depth = 1; depth <= field.rank(); depth++) {
            ofRecord.endControlFlow();
        }
    }

    private static CodeBlock size(FieldCode code, CodeBlock argument) {
        CodeBlock max = code.constant("MAX_LENGTH");
        return code.field().isText()
                ? CodeBlock.of("$T.textSize($S, $L, $L)", FieldCode.DATA, code.label(), argument, max)
                : CodeBlock.of(
                        "$T.arraySize($S, $L, $L, $L)",
                        FieldCode.DATA,
                        code.label(),
                        argument,
                        max,
                        code.field().type().size());
    }

    private CodeBlock parameter(TypeName type, String name, String meaning) {
        parameters.add(ParameterSpec.builder(type, name).build());
        parameterTags.add("@param $L $L\n", name, meaning);
        return CodeBlock.of("$L", name);
    }

    private List<MethodSpec> build() {
        String arguments = parameters.stream().map(ParameterSpec::name).collect(Collectors.joining(", "));
        return List.of(
                method("sizeFor", "{@return the size of a message, such as a loan needs}")
                        .addJavadoc(parameterTags.build())
                        .addParameters(parameters)
                        .addStatement("return $T.messageSize(SIZE, dataSizeFor($L))", FieldCode.DATA, arguments)
                        .build(),
                method(
                                "dataSizeFor",
                                "{@return what the variable fields add to a message in which this struct is nested}")
                        .addJavadoc(parameterTags.build())
                        .addParameters(parameters)
                        .addStatement("return $L", CodeBlock.join(terms, "\n+ "))
                        .build(),
                method("dataSizeOf", "{@return what the variable fields of a record add to a message}")
                        .addJavadoc("@param value the record\n")
                        .addParameter(struct.record(), "value")
                        .addCode(ofRecord.addStatement("return size").build())
                        .build());
    }

    private static MethodSpec.Builder method(String name, String summary) {
        return Members.publicMethod(name, TypeName.LONG, "$L\n\n", summary).addModifiers(Modifier.STATIC);
    }
}
