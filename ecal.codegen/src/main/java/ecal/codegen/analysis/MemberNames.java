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

    private final Map<String, String> fieldByMember = new HashMap<>();

    /** Takes the field's names, and says what is wrong if one is not free. */
    Optional<String> claim(Field field) {
        if (FIXED.contains(field.name())) {
            return Optional.of(
                    "'" + field.name() + "' clashes with a method of the generated writer or view; rename the field");
        }
        List<String> members = new ArrayList<>(List.of(field.name(), field.constant("OFFSET")));
        if (field.length() > 0) {
            members.add(field.segmentGetter());
        }
        if (field.isArray() || field.type() instanceof Struct) {
            members.add(field.prefixed("edit"));
        }
        for (String member : members) {
            String other = fieldByMember.putIfAbsent(member, field.name());
            if (other != null && !other.equals(field.name())) {
                return Optional.of("'" + field.name() + "' and '" + other + "' both need the generated member '"
                        + member + "'; rename one of them");
            }
        }
        return Optional.empty();
    }
}
