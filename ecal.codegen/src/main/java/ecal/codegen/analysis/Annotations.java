package ecal.codegen.analysis;

import java.util.Optional;
import java.util.Set;
import javax.lang.model.element.AnnotationMirror;
import javax.lang.model.element.Element;
import javax.lang.model.element.TypeElement;

/** Reads the struct annotations by name, so that the processor does not depend on the module that declares them. */
public final class Annotations {
    public static final String STRUCT = "ecal.api.struct.EcalStruct";
    static final String LENGTH = "ecal.api.struct.Length";
    static final String UNSIGNED = "ecal.api.struct.Unsigned";
    static final String MAX_LENGTH = "ecal.api.struct.MaxLength";
    static final String DIMENSIONS = "ecal.api.struct.Dimensions";
    static final String ENUM = "ecal.api.struct.EcalEnum";
    static final String ENUM_VALUE = "ecal.api.struct.EnumValue";
    static final String FALLBACK = "ecal.api.struct.Fallback";

    /** Those that make a type worth a look, whether or not a struct uses it. */
    public static final Set<String> OF_ENUMS = Set.of(ENUM, ENUM_VALUE, FALLBACK);

    public static final Set<String> ALL =
            Set.of(STRUCT, LENGTH, UNSIGNED, MAX_LENGTH, DIMENSIONS, ENUM, ENUM_VALUE, FALLBACK);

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

    /** A member's value or else the default, after noting that it is not resolved yet. */
    static <T> T value(
            Element element, String annotation, String member, Class<T> type, T byDefault, Findings findings) {
        Object given = value(element, annotation, member).orElse(byDefault);
        if (!type.isInstance(given) || given.equals(UNRESOLVED)) {
            findings.incomplete();
            return byDefault;
        }
        return type.cast(given);
    }

    private static Optional<? extends AnnotationMirror> find(Element element, String annotation) {
        return element.getAnnotationMirrors().stream()
                .filter(mirror -> mirror.getAnnotationType().asElement() instanceof TypeElement type
                        && type.getQualifiedName().contentEquals(annotation))
                .findFirst();
    }
}
