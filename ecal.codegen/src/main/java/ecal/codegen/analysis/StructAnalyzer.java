package ecal.codegen.analysis;

import ecal.codegen.model.ElementType;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import javax.lang.model.element.Element;
import javax.lang.model.element.ElementKind;
import javax.lang.model.element.RecordComponentElement;
import javax.lang.model.element.TypeElement;
import javax.lang.model.type.DeclaredType;
import javax.lang.model.type.TypeMirror;

/** Analyses the structs of one round, and those that they contain, each once. */
public final class StructAnalyzer {
    final ConstantOrder order;
    private final Map<TypeElement, Analysis> done = new HashMap<>();

    public StructAnalyzer(ConstantOrder order) {
        this.order = order;
    }

    public Analysis analyze(TypeElement type) {
        Analysis analysis = done.get(type);
        if (analysis == null) {
            analysis = new RecordAnalysis(this, type).run();
            done.put(type, analysis);
        }
        return analysis;
    }

    /** What is wrong with an element that has one of the annotations for enums. */
    public List<Mistake> checkEnumAnnotation(Element element) {
        Findings findings = new Findings();
        if (element.getKind() == ElementKind.ENUM || element.getKind() == ElementKind.ENUM_CONSTANT) {
            TypeElement type = (TypeElement)
                    Objects.requireNonNull(element instanceof TypeElement ? element : element.getEnclosingElement());
            ElementType.Enumeration _ = EnumAnalysis.of(type, order.of(type).orElseThrow(), findings);
        } else {
            findings.mistake(
                    element,
                    (element instanceof TypeElement
                                    ? "@EcalEnum applies only to enums"
                                    : "@EnumValue and @Fallback apply only to enum constants")
                            + "; remove it from " + element.getSimpleName());
        }
        return findings.mistakes();
    }

    /** Whether a struct is, or at any depth contains, another. */
    static boolean reaches(TypeElement from, TypeElement goal) {
        return reaches(from, goal, new HashSet<>());
    }

    private static boolean reaches(TypeElement from, TypeElement goal, Set<TypeElement> seen) {
        if (from.equals(goal)) {
            return true;
        }
        if (!seen.add(from) || !Annotations.has(from, Annotations.STRUCT)) {
            return false;
        }
        for (RecordComponentElement component : from.getRecordComponents()) {
            TypeMirror type = FieldTypes.elementOf(component.asType());
            if (type instanceof DeclaredType declared && reaches((TypeElement) declared.asElement(), goal, seen)) {
                return true;
            }
        }
        return false;
    }
}
