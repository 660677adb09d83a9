package ecal.codegen.analysis;

import com.palantir.javapoet.ClassName;
import ecal.codegen.model.ElementType;
import ecal.codegen.model.Field;
import ecal.codegen.model.Struct;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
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
    private static final int MAX_PARAMETERS = 255;
    private static final int PAYLOAD_ALIGNMENT = 8;

    private final TypeElement record;
    private final Findings findings = new Findings();
    private final FieldTypes types;
    private final List<Field> fields = new ArrayList<>();
    /** Where the mistakes of each field are shown. */
    private final List<Element> places = new ArrayList<>();

    private final boolean packed;
    private final boolean extensible;
    private long end;
    private int alignment = 1;

    RecordAnalysis(StructAnalyzer analyzer, TypeElement record) {
        this.record = record;
        types = new FieldTypes(analyzer, record, findings);
        packed = option("packed", Boolean.class, false);
        extensible = option("extensible", Boolean.class, false);
    }

    Analysis run() {
        if (record.getKind() != ElementKind.RECORD) {
            return new Analysis.Invalid(List.of(new Mistake(
                    record,
                    "@EcalStruct applies only to records; declare " + record.getSimpleName() + " as a record")));
        }
        checkDeclaration();
        String name = name("name", record.getSimpleName().toString());
        String cName = option("cName", String.class, "").isEmpty() ? name : name("cName", name);
        record.getRecordComponents().forEach(this::addField);
        int natural = alignment;
        applyRequestedAlignment();
        long size = alignUp(end, alignment);
        if (end <= MAX_SIZE && size > MAX_SIZE) {
            findings.mistake(
                    record, "With its padding the struct has more than " + MAX_SIZE + " bytes; shorten an array");
        }
        Struct struct = new Struct(
                ClassName.get(record),
                enclosingTypes(record).allMatch(type -> type.getModifiers().contains(Modifier.PUBLIC)),
                name,
                cName,
                List.copyOf(fields),
                fields.stream().anyMatch(Field::hasData),
                extensible,
                extensible
                        || fields.stream().anyMatch(field -> field.type() instanceof Struct nested && nested.evolves()),
                packed,
                alignment > natural,
                size,
                alignment);
        checkNames(struct);
        if (struct.hasData()) {
            checkPayloadAlignment();
        }
        return findings.obstacle().orElseGet(() -> new Analysis.Valid(struct));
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

    private <T> T option(String member, Class<T> type, T byDefault) {
        return Annotations.value(record, Annotations.STRUCT, member, type, byDefault, findings);
    }

    private String name(String member, String byDefault) {
        if (Annotations.value(record, Annotations.STRUCT, member)
                .filter(Annotations.UNRESOLVED::equals)
                .isPresent()) {
            findings.incomplete();
            return Annotations.UNRESOLVED;
        }
        String given = option(member, String.class, "");
        String name = given.isEmpty() ? byDefault : given;
        CNames.problemWith(name)
                .ifPresent(
                        problem -> findings.mistake(record, "The struct's " + member + " '" + name + "' " + problem));
        return name;
    }

    /** The C functions give pointers into a payload, through which a compiler would use aligned instructions. */
    private void checkPayloadAlignment() {
        String rule = ", but a message with variable fields is only " + PAYLOAD_ALIGNMENT
                + "-byte aligned; remove the alignment, and pad with a field instead";
        for (int i = 0; i < fields.size(); i++) {
            Field field = fields.get(i);
            if (field.type().alignment() > PAYLOAD_ALIGNMENT && (field.isVariable() || !packed)) {
                findings.mistake(
                        places.get(i),
                        "'" + field.name() + "' has the alignment "
                                + field.type().alignment() + rule);
            }
        }
        if (option("alignment", Integer.class, 0) > PAYLOAD_ALIGNMENT) {
            findings.mistake(record, "The struct has the alignment " + alignment + rule);
        }
    }

    private void checkNames(Struct struct) {
        MemberNames members = new MemberNames(struct);
        UsedTypes usedTypes = new UsedTypes(findings);
        usedTypes.begin(struct, record);
        if (struct.hasFunctions()) {
            CNames.problemBesideFunctions(struct.cName()).ifPresent(problem -> findings.mistake(record, problem));
        }
        int parameters = 0;
        for (int i = 0; i < fields.size(); i++) {
            Field field = fields.get(i);
            Element place = places.get(i);
            members.claim(field).ifPresent(problem -> findings.mistake(place, problem));
            usedTypes.add(field, place);
            if (struct.hasFunctions()) {
                CNames.problemBesideFunctions(field).ifPresent(problem -> findings.mistake(place, problem));
            }
            // A long counts twice.
            parameters += (field.isVariable() ? 1 : 0) + (field.elementsHaveData() ? 2 : 0);
        }
        if (parameters > MAX_PARAMETERS) {
            findings.mistake(
                    record,
                    "The struct has more variable fields than its sizeFor method can have parameters;"
                            + " move some into a nested struct");
        }
    }

    private void applyRequestedAlignment() {
        int requested = option("alignment", Integer.class, 0);
        if (requested != 0) {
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
        Extent extent = Extent.of(component, place, findings);
        if (type == null) {
            return;
        }
        Field unplaced = new Field(name, type, extent.dimensions(), extent.maxLength(), 0);
        int fieldAlignment = packed ? 1 : unplaced.alignment();
        Field field = unplaced.at(alignUp(end, fieldAlignment));
        if (field.maxLength() * type.size() > MAX_SIZE) {
            findings.mistake(
                    place,
                    "'" + name + "' can have " + field.maxLength() * type.size() + " bytes, but the limit is "
                            + MAX_SIZE + "; lower its @MaxLength");
        }
        if (extensible) {
            enumWithoutZero(field, new HashSet<>())
                    .ifPresent(enumeration -> findings.mistake(
                            place,
                            "'" + name + "' reads as zero if an older publisher lacks it, but the enum "
                                    + enumeration.name()
                                    + " has no constant for 0; add one, or mark one with @Fallback"));
        }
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
        places.add(place);
    }

    private static Optional<ElementType.Enumeration> enumWithoutZero(Field field, Set<ClassName> seen) {
        if (field.isVariable() || !(field.type() instanceof ElementType.Named named) || !seen.add(named.javaType())) {
            return Optional.empty();
        }
        return switch (named) {
            case ElementType.Enumeration enumeration ->
                Optional.of(enumeration)
                        .filter(_ -> enumeration.fallback() == null
                                && enumeration.constants().stream().noneMatch(constant -> constant.value() == 0));
            case Struct nested ->
                nested.fields().stream()
                        .flatMap(inner -> enumWithoutZero(inner, seen).stream())
                        .findFirst();
        };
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
