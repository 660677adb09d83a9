package ecal.codegen.analysis;

import com.palantir.javapoet.ClassName;
import ecal.codegen.model.ElementType;
import ecal.codegen.model.Field;
import ecal.codegen.model.Struct;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import javax.lang.model.element.Element;
import javax.lang.model.element.ElementKind;
import javax.lang.model.element.Modifier;
import javax.lang.model.element.RecordComponentElement;
import javax.lang.model.element.TypeElement;
import javax.lang.model.util.ElementFilter;

/** Checks one record, and lays its fields out as a C compiler does. */
final class RecordAnalysis {
    private static final long MAX_SIZE = Integer.MAX_VALUE;
    private static final int MAX_ALIGNMENT = 4096;

    private final TypeElement record;
    private final Findings findings = new Findings();
    private final FieldTypes types;
    private final MemberNames members = new MemberNames();
    private final UsedTypes usedTypes = new UsedTypes(findings);
    private final List<Field> fields = new ArrayList<>();
    private final boolean packed;
    private long end;
    private int alignment = 1;

    RecordAnalysis(StructAnalyzer analyzer, TypeElement record) {
        this.record = record;
        types = new FieldTypes(analyzer, record, findings);
        Object given = Annotations.value(record, Annotations.STRUCT, "packed").orElse(false);
        if (!(given instanceof Boolean)) {
            findings.incomplete();
        }
        packed = given.equals(true);
    }

    Analysis run() {
        if (record.getKind() != ElementKind.RECORD) {
            return new Analysis.Invalid(List.of(new Mistake(
                    record,
                    "@EcalStruct applies only to records; declare " + record.getSimpleName() + " as a record")));
        }
        checkDeclaration();
        String name = name();
        usedTypes.claim(name, ClassName.get(record), record);
        record.getRecordComponents().forEach(this::addField);
        int natural = alignment;
        applyRequestedAlignment();
        long size = alignUp(end, alignment);
        if (end <= MAX_SIZE && size > MAX_SIZE) {
            findings.mistake(
                    record, "With its padding the struct has more than " + MAX_SIZE + " bytes; shorten an array");
        }
        boolean isPublic =
                enclosingTypes(record).allMatch(type -> type.getModifiers().contains(Modifier.PUBLIC));
        return findings.obstacle()
                .orElseGet(() -> new Analysis.Valid(new Struct(
                        ClassName.get(record),
                        isPublic,
                        name,
                        List.copyOf(fields),
                        packed,
                        alignment > natural,
                        size,
                        alignment)));
    }

    /** The type and those around it. */
    static Stream<Element> enclosingTypes(Element type) {
        return Stream.iterate(type, element -> element instanceof TypeElement, Element::getEnclosingElement);
    }

    private void checkDeclaration() {
        if (!record.getTypeParameters().isEmpty()) {
            findings.mistake(record, "A struct has one fixed layout and cannot be generic; remove the type parameters");
        }
        if (enclosingTypes(record).anyMatch(type -> type.getModifiers().contains(Modifier.PRIVATE))) {
            findings.mistake(
                    record,
                    "Generated code cannot reach a private record; make it and the types around it at least package-private");
        }
        if (record.getRecordComponents().isEmpty()) {
            findings.mistake(record, "C has no empty struct; add a component");
        }
    }

    private String name() {
        String name = Annotations.value(record, Annotations.STRUCT, "name")
                .map(Object::toString)
                .filter(given -> !given.isEmpty())
                .orElse(record.getSimpleName().toString());
        if (name.equals(Annotations.UNRESOLVED)) {
            findings.incomplete();
            return name;
        }
        CNames.problemWith(name)
                .ifPresent(problem -> findings.mistake(record, "The struct's name '" + name + "' " + problem));
        return name;
    }

    private void applyRequestedAlignment() {
        if (!(Annotations.value(record, Annotations.STRUCT, "alignment").orElse(0) instanceof Integer requested)) {
            findings.incomplete();
        } else if (requested != 0) {
            if (Integer.bitCount(requested) != 1 || requested < 0 || requested > MAX_ALIGNMENT) {
                findings.mistake(
                        record,
                        "The alignment must be a power of two up to " + MAX_ALIGNMENT + ", but is " + requested);
            } else if (requested < alignment) {
                findings.mistake(
                        record,
                        "The alignment " + requested + " is below the natural one, " + alignment
                                + "; raise it, or set packed = true");
            } else {
                alignment = requested;
            }
        }
    }

    private void addField(RecordComponentElement component) {
        String name = component.getSimpleName().toString();
        Element place = placeOf(component);
        CNames.problemWith(name)
                .ifPresent(problem -> findings.mistake(place, "The field name '" + name + "' " + problem));
        ElementType type = types.elementType(component, place);
        int length = types.length(component, place);
        if (type == null) {
            return;
        }
        int fieldAlignment = packed ? 1 : type.alignment();
        Field field = new Field(name, type, length, alignUp(end, fieldAlignment));
        members.claim(field).ifPresent(problem -> findings.mistake(place, problem));
        usedTypes.add(field, place);
        if (end <= MAX_SIZE) {
            end = field.offset() + field.size();
            if (end > MAX_SIZE) {
                findings.mistake(
                        place,
                        "With '" + name + "' the struct has " + end + " bytes, but the limit is " + MAX_SIZE
                                + "; shorten an array");
            }
        }
        alignment = Math.max(alignment, fieldAlignment);
        fields.add(field);
    }

    /** The compiler knows the source position of a component's field, but not always that of the component. */
    private Element placeOf(RecordComponentElement component) {
        for (Element field : ElementFilter.fieldsIn(record.getEnclosedElements())) {
            if (field.getSimpleName().contentEquals(component.getSimpleName())) {
                return field;
            }
        }
        return component;
    }

    private static long alignUp(long offset, int alignment) {
        return Math.ceilDiv(offset, alignment) * alignment;
    }
}
