package ecal.codegen.analysis;

import java.util.Optional;
import javax.lang.model.element.AnnotationMirror;
import javax.lang.model.element.Element;
import javax.lang.model.element.TypeElement;

/** Reads the struct annotations by name, so that the processor does not depend on the module that declares them. */
public final class Annotations {
    public static final String STRUCT = "ecal.api.struct.EcalStruct";
    public static final String LENGTH = "ecal.api.struct.Length";
    public static final String UNSIGNED = "ecal.api.struct.Unsigned";

    /** What javac gives as the value of an expression that it cannot resolve yet. */
    static final String UNRESOLVED = "<error>";

    private Annotations() {}

    static boolean has(Element element, String annotation) {
        return find(element, annotation).isPresent();
    }

    /** A member's explicit value. It has an unexpected class while its expression cannot be resolved. */
    static Optional<Object> value(Element element, String annotation, String member) {
        return find(element, annotation).stream()
                .flatMap(mirror -> mirror.getElementValues().entrySet().stream())
                .filter(entry -> entry.getKey().getSimpleName().contentEquals(member))
                .map(entry -> entry.getValue().getValue())
                .findFirst();
    }

    private static Optional<? extends AnnotationMirror> find(Element element, String annotation) {
        return element.getAnnotationMirrors().stream()
                .filter(mirror -> mirror.getAnnotationType().asElement() instanceof TypeElement type
                        && type.getQualifiedName().contentEquals(annotation))
                .findFirst();
    }
}
