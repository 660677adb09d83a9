package ecal.codegen.render;

import com.palantir.javapoet.AnnotationSpec;
import com.palantir.javapoet.ClassName;
import com.palantir.javapoet.CodeBlock;
import com.palantir.javapoet.FieldSpec;
import com.palantir.javapoet.MethodSpec;
import com.palantir.javapoet.TypeName;
import com.palantir.javapoet.TypeSpec;
import ecal.codegen.model.Struct;
import javax.lang.model.element.Modifier;

/** The beginnings that the generated classes and their methods share. */
final class Members {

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
                .addMethod(affirm("isNestedPart"))
                .build();
    }

    /** Overrides a question of the base class with yes. */
    static MethodSpec affirm(String question) {
        return MethodSpec.methodBuilder(question)
                .addAnnotation(Override.class)
                .addModifiers(Modifier.PROTECTED)
                .returns(boolean.class)
                .addStatement("return true")
                .build();
    }

    static MethodSpec.Builder publicMethod(String name, TypeName returns, String javadoc, Object... arguments) {
        return MethodSpec.methodBuilder(name)
                .addModifiers(Modifier.PUBLIC)
                .returns(returns)
                .addJavadoc(javadoc, arguments);
    }

    /** Statements that a wrapped buffer may have no room for. */
    static CodeBlock undoable(CodeBlock guard, CodeBlock statements) {
        return CodeBlock.builder()
                .addStatement("$T undo = $L", Runnable.class, guard)
                .beginControlFlow("try")
                .add(statements)
                .nextControlFlow("catch ($T e)", RuntimeException.class)
                .addStatement("undo.run()")
                .addStatement("throw e")
                .endControlFlow()
                .build();
    }

    /** A private field that holds a helper, which the class reuses. */
    static FieldSpec helper(TypeName type, String name, String javadoc, String arguments, Object... values) {
        return FieldSpec.builder(type, name, Modifier.PRIVATE, Modifier.FINAL)
                .addJavadoc("$L\n", javadoc)
                .initializer("new $T($L)", type, CodeBlock.of(arguments, values))
                .build();
    }
}
