package ecal.codegen.render;

import com.palantir.javapoet.AnnotationSpec;
import com.palantir.javapoet.ClassName;
import com.palantir.javapoet.MethodSpec;
import com.palantir.javapoet.TypeName;
import com.palantir.javapoet.TypeSpec;
import ecal.codegen.model.Struct;
import javax.lang.model.element.Modifier;

/** The beginnings that the generated classes and their methods share. */
final class Members {
    private Members() {}

    /** A class that is as visible as its record. */
    static TypeSpec.Builder finalClass(ClassName name, Struct struct) {
        TypeSpec.Builder type = TypeSpec.classBuilder(name)
                .addModifiers(Modifier.FINAL)
                // The record may be deprecated, and its author cannot edit this class.
                .addAnnotation(AnnotationSpec.builder(SuppressWarnings.class)
                        .addMember("value", "{$S, $S}", "deprecation", "removal")
                        .build());
        return struct.isPublic() ? type.addModifiers(Modifier.PUBLIC) : type;
    }

    static MethodSpec.Builder publicMethod(String name, TypeName returns, String javadoc, Object... arguments) {
        return MethodSpec.methodBuilder(name)
                .addModifiers(Modifier.PUBLIC)
                .returns(returns)
                .addJavadoc(javadoc, arguments);
    }
}
