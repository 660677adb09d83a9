package ecal.codegen.model;

import com.palantir.javapoet.ClassName;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * A struct.
 *
 * @param name in the descriptor, and at the start of the generated classes' names
 * @param hasData whether a field at any depth has a variable length
 * @param evolves whether it or a struct in it is extensible
 * @param overAligned whether the alignment was asked for, and is above the natural one
 */
public record Struct(
        ClassName record,
        boolean isPublic,
        String name,
        String cName,
        List<Field> fields,
        boolean hasData,
        boolean extensible,
        boolean evolves,
        boolean packed,
        boolean overAligned,
        long size,
        int alignment)
        implements ElementType.Named {
    /** The name of the generated constant that stands for its descriptor. */
    public static final String FINGERPRINT = "FINGERPRINT";

    @Override
    public ClassName javaType() {
        return record;
    }

    public ClassName structClass() {
        return generated("Struct");
    }

    public ClassName writerClass() {
        return generated("Writer");
    }

    public ClassName viewClass() {
        return generated("View");
    }

    /** Whether its header has functions, and so includes more of the C library. */
    public boolean hasFunctions() {
        return hasData || evolves;
    }

    /** The C function for a purpose, such as {@code size}. */
    public String function(String purpose) {
        return cName + "_" + purpose;
    }

    /** The names of all its C functions. */
    public List<String> functions() {
        if (!hasData) {
            return List.of();
        }
        Stream<String> accessors = fields.stream()
                .filter(Field::isVariable)
                .flatMap(field -> Stream.of("get_" + field.name(), "add_" + field.name()));
        return Stream.concat(Stream.of("size", "data_size", "begin", "check", "check_at"), accessors)
                .map(this::function)
                .toList();
    }

    /** This struct and the named types in it, each once and after those that it uses. */
    public List<ElementType.Named> withDependencies() {
        Map<ClassName, ElementType.Named> found = new LinkedHashMap<>();
        collect(found);
        return List.copyOf(found.values());
    }

    /** The same as they are announced: enums that share a name bear their full ones. */
    public List<ElementType.Named> withAnnouncedDependencies() {
        Set<String> names = new HashSet<>();
        Set<String> shared = withDependencies().stream()
                .map(ElementType.Named::name)
                .filter(each -> !names.add(each))
                .collect(Collectors.toSet());
        return (shared.isEmpty() ? this : qualifying(shared, new HashMap<>())).withDependencies();
    }

    private Struct qualifying(Set<String> shared, Map<ClassName, Struct> done) {
        if (!done.containsKey(record)) {
            List<Field> renamed = fields.stream()
                    .map(field -> field.withType(
                            switch (field.type()) {
                                case Struct nested -> nested.qualifying(shared, done);
                                case ElementType.Enumeration each
                                when shared.contains(each.name()) -> each.withFullName();
                                default -> field.type();
                            }))
                    .toList();
            done.put(
                    record,
                    new Struct(
                            record,
                            isPublic,
                            name,
                            cName,
                            renamed,
                            hasData,
                            extensible,
                            evolves,
                            packed,
                            overAligned,
                            size,
                            alignment));
        }
        return Objects.requireNonNull(done.get(record));
    }

    private void collect(Map<ClassName, ElementType.Named> found) {
        for (Field field : fields) {
            if (field.type() instanceof Struct nested && !found.containsKey(nested.record)) {
                nested.collect(found);
            } else if (field.type() instanceof ElementType.Enumeration enumeration) {
                found.put(enumeration.javaType(), enumeration);
            }
        }
        found.put(record, this);
    }

    private ClassName generated(String suffix) {
        return ClassName.get(record.packageName(), name + suffix);
    }
}
