package ecal.codegen.analysis;

import ecal.codegen.model.Field;
import ecal.codegen.model.Struct;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** The names of one struct's generated members, so that no two fields lead to the same one. */
final class MemberNames {
    private static final Set<String> FIXED = Set.of(
            "checkedMemory",
            "exposeBytes",
            "guardRoom",
            "markChanged",
            "isNestedPart",
            "structOffset",
            "placePart",
            "setAll",
            "toRecord",
            "wrap",
            "writeChangesSince",
            "writeFull",
            "writeModified");
    private static final Set<String> FIXED_IF_EVOLVING = Set.of("isFieldPresent", "memoryOfField", "wholeMemory");

    private final Struct struct;
    private final Map<String, String> fieldByMember = new HashMap<>();
    private final Map<String, String> fieldByLength = new HashMap<>();

    MemberNames(Struct struct) {
        this.struct = struct;
    }

    /** Takes the field's names, and says what is wrong if one is not free. */
    Optional<String> claim(Field field) {
        if (FIXED.contains(field.name()) || (struct.evolves() && FIXED_IF_EVOLVING.contains(field.name()))) {
            return Optional.of(
                    "'" + field.name() + "' clashes with a method of the generated writer or view; rename the field");
        }
        List<String> members = new ArrayList<>(List.of(field.name(), field.constant("OFFSET")));
        if (!field.isSingle()) {
            members.add(field.segmentGetter());
        }
        if (field.isArray() || field.type() instanceof Struct) {
            members.add(field.prefixed("edit"));
        }
        if (field.isArray() && field.isVariable()) {
            members.add(field.lengthAccessor());
        }
        if (struct.extensible()) {
            members.add(field.prefixed("has"));
        }
        field.nanosAccessor().ifPresent(members::add);
        List<String> lengths =
                field.isSingle() ? List.of() : List.of(field.constant(field.isVariable() ? "MAX_LENGTH" : "LENGTH"));
        return claim(field, members, fieldByMember).or(() -> claim(field, lengths, fieldByLength));
    }

    private static Optional<String> claim(Field field, List<String> members, Map<String, String> owners) {
        for (String member : members) {
            String other = owners.putIfAbsent(member, field.name());
            if (other != null && !other.equals(field.name())) {
                return Optional.of("'" + field.name() + "' and '" + other + "' both need the generated member '"
                        + member + "'; rename one of them");
            }
        }
        return Optional.empty();
    }
}
