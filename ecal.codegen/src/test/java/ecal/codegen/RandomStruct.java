package ecal.codegen;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;

/** A random record declaration. */
record RandomStruct(String name, String options, boolean extensible, List<Member> members) {
    static final List<String> TYPES = List.of(
            "boolean",
            "byte",
            "short",
            "char",
            "int",
            "long",
            "float",
            "double",
            "@Unsigned byte",
            "@Unsigned short",
            "@Unsigned int",
            "@Unsigned long",
            "Mode",
            "Level",
            "Tilt",
            "Mask",
            "java.time.Instant",
            "java.time.Duration",
            "String");
    /** Those of {@link #TYPES}, by name. */
    static final Map<String, String> ENUMS = Map.of(
            "Mode", "public enum Mode { A, B, C }",
            "Level",
                    "@EcalEnum(bytes = 1, unsigned = true) public enum Level { @EnumValue(200) HIGH, HIGHER, @EnumValue(0) NONE }",
            "Tilt", "@EcalEnum(bytes = 2) public enum Tilt { @EnumValue(-1) DOWN, FLAT, @EnumValue(300) UP }",
            "Mask",
                    "@EcalEnum(bytes = 8) public enum Mask { NONE, @EnumValue(1L << 40) FAR, @EnumValue(Long.MIN_VALUE) TOP }");
    /** An enum that only extensible structs use, as it has more constants in their newer versions. */
    static final String GROWING = "Kind";

    private static final int MAX_MEMBER_VALUES = 400;
    /** Not allowed beside variable fields. */
    private static final String OVER_ALIGNED = ", alignment = 32";

    /** The lengths are empty for a single value, and nested is null unless the type is a struct. */
    record Member(String name, String type, List<Integer> lengths, boolean variable, RandomStruct nested) {
        boolean isText() {
            return type.equals("String");
        }

        int rank() {
            return isText() ? 0 : lengths.size();
        }

        int elements() {
            return lengths.stream().reduce(1, Math::multiplyExact);
        }

        boolean hasData() {
            return variable || (nested != null && nested.hasData());
        }

        String prefixed(String verb) {
            return verb + name.toUpperCase(Locale.ROOT);
        }

        String declaration() {
            String extent = switch (lengths.size()) {
                case 0 -> "";
                case 1 -> (variable ? "@MaxLength(" : "@Length(") + lengths.getFirst() + ") ";
                default -> "@Dimensions(" + lengths.toString().replace('[', '{').replace(']', '}') + ") ";
            };
            return extent + type + "[]".repeat(rank()) + " " + name;
        }
    }

    /** Each struct may contain earlier ones. */
    static List<RandomStruct> family(int count, Random random) {
        List<RandomStruct> structs = new ArrayList<>();
        while (structs.size() < count) {
            boolean extensible = random.nextBoolean();
            List<Member> members = new ArrayList<>();
            for (int left = random.nextInt(1, 7); left > 0; left--) {
                members.add(member("f" + members.size(), extensible, structs, random));
            }
            if (members.stream().anyMatch(Member::hasData)
                    && members.stream().anyMatch(member -> member.nested != null && member.nested.isOverAligned())) {
                continue;
            }
            String options = switch (random.nextInt(7)) {
                case 0 -> ", packed = true";
                case 1 -> ", packed = true, alignment = " + (1 << random.nextInt(4));
                case 2 -> members.stream().anyMatch(Member::hasData) ? ", alignment = 8" : OVER_ALIGNED;
                default -> "";
            };
            structs.add(new RandomStruct("S" + structs.size(), options, extensible, members));
        }
        return structs;
    }

    /** The same structs, of which most extensible ones lack their last fields. */
    static List<RandomStruct> olderVersions(List<RandomStruct> family, Random random) {
        Map<String, RandomStruct> older = new LinkedHashMap<>();
        for (RandomStruct struct : family) {
            int kept = struct.extensible ? 1 + random.nextInt(struct.members.size()) : struct.members.size();
            List<Member> members = struct.members.stream()
                    .limit(kept)
                    .map(m -> new Member(m.name, m.type, m.lengths, m.variable, older.get(m.type)))
                    .toList();
            older.put(struct.name, new RandomStruct(struct.name, struct.options, struct.extensible, members));
        }
        return List.copyOf(older.values());
    }

    private static Member member(String name, boolean extensible, List<RandomStruct> earlier, Random random) {
        RandomStruct nested =
                !earlier.isEmpty() && random.nextInt(5) < 2 ? earlier.get(random.nextInt(earlier.size())) : null;
        String type = extensible && random.nextInt(8) == 0 ? GROWING : TYPES.get(random.nextInt(TYPES.size()));
        type = random.nextInt(12) == 0 ? "String" : type;
        int room = Math.max(1, MAX_MEMBER_VALUES / (nested == null ? 1 : nested.values()));
        List<Integer> lengths = switch (random.nextInt(7)) {
            case 0, 1 -> List.of(Math.min(room, random.nextInt(1, 6)));
            case 2 -> List.of(Math.min(room, random.nextInt(30, MAX_MEMBER_VALUES)));
            case 3 -> room < 24 ? List.of() : List.of(2, 3, 4).subList(random.nextInt(2), 3);
            default -> List.of();
        };
        if (nested == null && type.equals("String")) {
            lengths = List.of(random.nextInt(1, 20));
        }
        boolean variable = lengths.size() == 1 && random.nextInt(5) < 3;
        return new Member(name, nested == null ? type : nested.name, lengths, variable, nested);
    }

    boolean hasData() {
        return members.stream().anyMatch(Member::hasData);
    }

    String source() {
        return "@EcalStruct(extensible = %s%s) public record %s(%s) {}"
                .formatted(
                        extensible,
                        options,
                        name,
                        members.stream().map(Member::declaration).collect(Collectors.joining(", ")));
    }

    private boolean isOverAligned() {
        return options.equals(OVER_ALIGNED)
                || members.stream().anyMatch(member -> member.nested != null && member.nested.isOverAligned());
    }

    private int values() {
        return members.stream()
                .mapToInt(member -> member.elements() * (member.nested == null ? 1 : member.nested.values()))
                .sum();
    }
}
