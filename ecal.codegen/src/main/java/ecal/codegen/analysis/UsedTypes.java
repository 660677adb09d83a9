package ecal.codegen.analysis;

import com.palantir.javapoet.ClassName;
import ecal.codegen.model.ElementType;
import ecal.codegen.model.Field;
import ecal.codegen.model.Struct;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import javax.lang.model.element.Element;

/** The enums and structs in one struct. They must fit into one header, and into a descriptor that subscribers accept. */
final class UsedTypes {
    private static final int MAX_DEPTH = 32;
    private static final int MAX_WORDS = 200_000;
    /** The words of a descriptor's line for a struct or a field. */
    private static final int LINE_WORDS = 4;

    private final Findings findings;
    private final Map<String, ClassName> ownerByCName = new HashMap<>();
    private final Map<String, ClassName> firstEnums = new HashMap<>();
    private final Map<ClassName, Integer> depths = new HashMap<>();
    private final Set<ClassName> seen = new HashSet<>();
    private long words = LINE_WORDS;

    UsedTypes(Findings findings) {
        this.findings = findings;
    }

    /** Takes the names of the outermost struct. */
    void begin(Struct struct, Element place) {
        words += struct.extensible() ? 1 : 0;
        claim(struct, place);
    }

    private void claim(Struct struct, Element place) {
        boolean _ = Stream.concat(Stream.of(struct.name(), struct.cName()).distinct(), struct.functions().stream())
                .allMatch(name -> claim(name, struct.record(), place));
    }

    /** Takes a name in the header, and returns false after noting that it is not free. */
    private boolean claim(String name, ClassName owner, Element place) {
        ClassName other = ownerByCName.putIfAbsent(name, owner);
        boolean free = other == null || other.equals(owner);
        if (!free) {
            findings.mistake(
                    place,
                    owner.canonicalName() + " and " + other.canonicalName() + " both need the name '" + name
                            + "' in C; rename one, or give a struct another name with @EcalStruct(name = \"...\")");
        }
        return free;
    }

    void add(Field field, Element place) {
        boolean fitted = words <= MAX_WORDS;
        words += LINE_WORDS;
        if (field.type() instanceof ElementType.Named named) {
            List<ElementType.Named> used = named instanceof Struct nested ? nested.withDependencies() : List.of(named);
            used.forEach(type -> define(type, place));
        }
        if (depth(field) >= MAX_DEPTH) {
            findings.mistake(
                    place,
                    "Structs can be nested " + MAX_DEPTH + " deep, and '" + field.name()
                            + "' goes deeper; flatten one");
        }
        if (fitted && words > MAX_WORDS) {
            findings.mistake(
                    place,
                    "With '" + field.name() + "' the struct's descriptor has " + words
                            + " words, but subscribers accept " + MAX_WORDS + "; use fewer fields or enum constants");
        }
    }

    private void define(ElementType.Named type, Element place) {
        if (!seen.add(type.javaType())) {
            return;
        }

        switch (type) {
            case ElementType.Enumeration enumeration -> {
                words += 2L + enumeration.constants().size();
                // Enums may share a name, since they have full ones too.
                boolean _ = claim(type.cName(), type.javaType(), place);
                ClassName owner = firstEnums.computeIfAbsent(type.name(), _ -> type.javaType());
                if (claim(type.name(), owner, place)) {
                    enumeration.constantsInC().forEach(constant -> claim(constant, owner, place));
                }
            }
            case Struct nested -> {
                claim(nested, place);
                words += LINE_WORDS * (1L + nested.fields().size()) + (nested.extensible() ? 1 : 0);
                depths.put(
                        nested.record(),
                        1 + nested.fields().stream().mapToInt(this::depth).max().orElse(0));
            }
        }
    }

    private int depth(Field field) {
        return field.type() instanceof Struct nested ? depths.getOrDefault(nested.record(), 0) : 0;
    }
}
