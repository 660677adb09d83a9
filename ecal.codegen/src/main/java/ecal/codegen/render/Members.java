package ecal.codegen.render;

import com.palantir.javapoet.AnnotationSpec;
import com.palantir.javapoet.ClassName;
import com.palantir.javapoet.MethodSpec;
import com.palantir.javapoet.ParameterSpec;
import com.palantir.javapoet.TypeName;
import com.palantir.javapoet.TypeSpec;
import ecal.codegen.model.Field;
import ecal.codegen.model.Struct;
import java.util.List;
import javax.lang.model.element.Modifier;

/** The beginnings that the generated classes and their methods share. */
final class Members {
    /** Describes {@link #rangeParameters}. */
    static final String RANGE_JAVADOC = """
            @param from the first element to set
            @param values holds the new elements
            @param start where in {@code values} they are
            @param count how many
            """;

    private Members() {}

    /** A class that is as visible as its record. */
    static TypeSpec.Builder topLevelClass(ClassName name, Struct struct, Modifier finality) {
        TypeSpec.Builder type = TypeSpec.classBuilder(name)
                .addModifiers(finality)
                // The record may be deprecated, and its author cannot edit this class.
                .addAnnotation(AnnotationSpec.builder(SuppressWarnings.class)
                        .addMember("value", "{$S, $S}", "deprecation", "removal")
                        .build());
        return struct.isPublic() ? type.addModifiers(Modifier.PUBLIC) : type;
    }

    /** The name of the subclass of a writer or view that stands for its struct inside another. */
    static ClassName partClass(ClassName outer) {
        return outer.nestedClass(outer.simpleName() + "Part");
    }

    static TypeSpec part(ClassName outer, MethodSpec.Builder constructor) {
        return TypeSpec.classBuilder(partClass(outer))
                .addJavadoc("The struct inside another. For generated code.\n")
                .addModifiers(Modifier.PUBLIC, Modifier.STATIC, Modifier.FINAL)
                .superclass(outer)
                .addMethod(constructor.addModifiers(Modifier.PUBLIC).build())
                .addMethod(MethodSpec.methodBuilder("isNestedPart")
                        .addAnnotation(Override.class)
                        .addModifiers(Modifier.PROTECTED)
                        .returns(boolean.class)
                        .addStatement("return true")
                        .build())
                .build();
    }

    static MethodSpec.Builder publicMethod(String name, TypeName returns, String javadoc, Object... arguments) {
        return MethodSpec.methodBuilder(name)
                .addModifiers(Modifier.PUBLIC)
                .returns(returns)
                .addJavadoc(javadoc, arguments);
    }

    /** The parameters of a method that sets a range of an array. */
    static List<ParameterSpec> rangeParameters(Field array) {
        return List.of(
                ParameterSpec.builder(int.class, "from").build(),
                ParameterSpec.builder(array.javaType(), "values").build(),
                ParameterSpec.builder(int.class, "start").build(),
                ParameterSpec.builder(int.class, "count").build());
    }
}
