package ecal.codegen.analysis;

import ecal.codegen.model.ElementType;
import ecal.codegen.model.Scalar;
import ecal.codegen.model.Struct;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import javax.lang.model.element.Element;
import javax.lang.model.element.ElementKind;
import javax.lang.model.element.Modifier;
import javax.lang.model.element.RecordComponentElement;
import javax.lang.model.element.TypeElement;
import javax.lang.model.type.ArrayType;
import javax.lang.model.type.DeclaredType;
import javax.lang.model.type.TypeKind;
import javax.lang.model.type.TypeMirror;
import org.jspecify.annotations.Nullable;

/** Finds the type of each component of one record. {@code place} is where a mistake is shown. */
record FieldTypes(StructAnalyzer analyzer, TypeElement record, Findings findings) {

    /** Returns null after noting why there is none. */
    @Nullable
    ElementType elementType(RecordComponentElement component, Element place) {
        ElementType type = resolve(component, place);
        if (type == null || !Annotations.has(component, Annotations.UNSIGNED)) {
            return type;
        }
        Optional<Scalar> unsigned = type instanceof Scalar scalar ? scalar.unsigned() : Optional.empty();
        if (unsigned.isEmpty()) {
            findings.mistake(
                    place,
                    "@Unsigned applies only to byte, short, int, long and arrays of them; remove it from '"
                            + component.getSimpleName() + "'");
            return type;
        }
        return unsigned.get();
    }

    private @Nullable ElementType resolve(RecordComponentElement component, Element place) {
        TypeMirror whole = component.asType();
        TypeMirror type = elementOf(whole);
        String name = "'" + component.getSimpleName() + "'";
        if (type.getKind() == TypeKind.ERROR) {
            findings.incomplete();
        } else if (type.getKind().isPrimitive()) {
            return Scalar.valueOf(type.getKind().name());
        } else if (is(whole, String.class)) {
            return Scalar.TEXT;
        } else if (is(type, Instant.class)) {
            return Scalar.INSTANT;
        } else if (is(type, Duration.class)) {
            return Scalar.DURATION;
        } else if (is(type, String.class)) {
            findings.mistake(
                    place,
                    "The elements of " + name + " need a length of their own; wrap each in an @EcalStruct record");
        } else if (type instanceof DeclaredType declared && isStructOrEnum(declared.asElement())) {
            return named((TypeElement) declared.asElement(), name, place);
        } else if (type instanceof DeclaredType declared && declared.asElement().getKind() == ElementKind.RECORD) {
            findings.mistake(
                    place,
                    "The record " + declared.asElement() + " of " + name
                            + " is no struct; annotate it with @EcalStruct");
        } else {
            findings.mistake(
                    place,
                    "A struct cannot hold the type " + type + " of " + name
                            + "; use a primitive, an enum, a String, an Instant, a Duration, an @EcalStruct record or an array");
        }
        return null;
    }

    private @Nullable ElementType named(TypeElement type, String field, Element place) {
        if (type.getKind() == ElementKind.ENUM) {
            return enumeration(type, field, place);
        }
        if (StructAnalyzer.reaches(type, record)) {
            findings.mistake(
                    place,
                    "Through " + field + " the struct " + record.getSimpleName()
                            + " contains itself, which a C struct cannot; use an index or id instead");
            return null;
        }
        switch (analyzer.analyze(type)) {
            case Analysis.Valid(Struct nested) -> {
                return nested;
            }
            case Analysis.Invalid _ -> findings.nestedInvalid();
            case Analysis.Incomplete _ -> findings.incomplete();
        }
        return null;
    }

    private @Nullable ElementType enumeration(TypeElement type, String field, Element place) {
        Optional<List<Element>> declared = analyzer.order.of(type);
        if (declared.isEmpty()) {
            findings.mistake(
                    place,
                    "This compiler does not tell the order of the constants of " + type.getQualifiedName()
                            + ", from which " + field
                            + " takes its numbers; build with javac, or declare the enum in this source file");
            return null;
        }
        ElementType.Enumeration enumeration = EnumAnalysis.of(type, declared.get(), findings);
        List<String> constants = enumeration.constants().stream()
                .map(ElementType.Enumeration.Constant::name)
                .toList();
        String subject = "The enum " + type.getSimpleName() + " of " + field;
        if (constants.isEmpty()) {
            findings.mistake(place, subject + " has no constant; add one");
        }
        if (RecordAnalysis.enclosingTypes(type)
                .anyMatch(outer -> outer.getModifiers().contains(Modifier.PRIVATE))) {
            findings.mistake(
                    place,
                    subject + " is private, so generated code cannot reach it; make it at least package-private");
        }
        CNames.problemWith(type.getSimpleName().toString())
                .ifPresent(problem -> findings.mistake(place, subject + " has a name that " + problem));
        constants.stream()
                .filter(constant -> !CNames.isIdentifier(constant))
                .forEach(constant -> findings.mistake(
                        place,
                        subject + " has the constant '" + constant + "', which is not a C identifier; rename it"));

        if (!CNames.isReserved(enumeration.name())) {
            enumeration.constantsInC().stream()
                    .filter(CNames::isReserved)
                    .forEach(constant -> findings.mistake(
                            place,
                            subject + " needs the reserved name " + constant
                                    + " in C; rename the enum or the constant"));
        }
        return enumeration;
    }

    private static boolean isStructOrEnum(Element type) {
        return type.getKind() == ElementKind.ENUM || Annotations.has(type, Annotations.STRUCT);
    }

    static boolean is(TypeMirror type, Class<?> wanted) {
        return type instanceof DeclaredType declared
                && declared.asElement() instanceof TypeElement element
                && element.getQualifiedName().contentEquals(wanted.getName());
    }

    /** The type without its array dimensions. */
    static TypeMirror elementOf(TypeMirror type) {
        return type instanceof ArrayType array ? elementOf(array.getComponentType()) : type;
    }

    static int rank(TypeMirror type) {
        return type instanceof ArrayType array ? 1 + rank(array.getComponentType()) : 0;
    }
}
