package ecal.codegen;

import java.lang.reflect.Array;
import java.lang.reflect.RecordComponent;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;

/** A random record declaration, and a source of random values for it. */
record RandomStruct(String name, String options, List<Member> members) {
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
            "String");
    private static final int MAX_MEMBER_VALUES = 400;

    /** The length is 0 for a single value, and nested is null unless the type is a struct. */
    record Member(String name, String type, int length, RandomStruct nested) {
        boolean isArray() {
            return length > 0 && !type.equals("String");
        }

        String declaration() {
            return (length > 0 ? "@Length(" + length + ") " : "") + type + (isArray() ? "[] " : " ") + name;
        }

        Object value(Class<?> javaType, Random random) throws ReflectiveOperationException {
            if (!javaType.isArray()) {
                return element(javaType, random);
            }
            Object array = Array.newInstance(javaType.componentType(), length);
            for (int i = 0; i < length; i++) {
                Array.set(array, i, element(javaType.componentType(), random));
            }
            return array;
        }

        private Object element(Class<?> javaType, Random random) throws ReflectiveOperationException {
            return switch (type.replace("@Unsigned ", "")) {
                case "boolean" -> random.nextBoolean();
                case "byte" -> (byte) random.nextInt();
                case "short" -> (short) random.nextInt();
                case "char" -> (char) random.nextInt();
                case "int" -> random.nextInt();
                case "long" -> random.nextLong();
                case "float" -> (float) random.nextGaussian();
                case "double" -> random.nextGaussian();
                case "Mode" -> javaType.getEnumConstants()[random.nextInt(3)];
                case "String" -> {
                    int bytes = random.nextInt(length);
                    yield "€".repeat(bytes / 3) + "x".repeat(bytes % 3);
                }
                default -> nested.value(javaType, random);
            };
        }
    }

    /** Each struct may contain earlier ones. */
    static List<RandomStruct> family(int count, Random random) {
        List<RandomStruct> structs = new ArrayList<>();
        while (structs.size() < count) {
            List<Member> members = new ArrayList<>();
            for (int left = random.nextInt(1, 7); left > 0; left--) {
                members.add(member("f" + members.size(), structs, random));
            }
            String options = switch (random.nextInt(6)) {
                case 0 -> "packed = true";
                case 1 -> "packed = true, alignment = " + (1 << random.nextInt(6));
                case 2 -> "alignment = 32";
                default -> "";
            };
            structs.add(new RandomStruct("S" + structs.size(), options, members));
        }
        return structs;
    }

    private static Member member(String name, List<RandomStruct> earlier, Random random) {
        int length = switch (random.nextInt(5)) {
            case 0 -> random.nextInt(1, 6);
            case 1 -> random.nextInt(30, MAX_MEMBER_VALUES);
            default -> 0;
        };
        if (!earlier.isEmpty() && random.nextInt(5) < 2) {
            RandomStruct nested = earlier.get(random.nextInt(earlier.size()));
            return new Member(name, nested.name, Math.min(length, MAX_MEMBER_VALUES / nested.values()), nested);
        }
        String type = TYPES.get(random.nextInt(TYPES.size()));
        return new Member(name, type, type.equals("String") ? length + 1 : length, null);
    }

    String source() {
        return "@EcalStruct(%s) public record %s(%s) {}"
                .formatted(
                        options, name, members.stream().map(Member::declaration).collect(Collectors.joining(", ")));
    }

    Object value(Class<?> type, Random random) throws ReflectiveOperationException {
        RecordComponent[] components = type.getRecordComponents();
        Object[] values = new Object[components.length];
        for (int i = 0; i < values.length; i++) {
            values[i] = members.get(i).value(components[i].getType(), random);
        }
        return type.getConstructors()[0].newInstance(values);
    }

    private int values() {
        return members.stream()
                .mapToInt(member -> Math.max(member.length, 1) * (member.nested == null ? 1 : member.nested.values()))
                .sum();
    }
}
