package ecal.codegen;

import static ecal.codegen.Generated.call;

import ecal.codegen.RandomStruct.Member;
import java.lang.reflect.Array;
import java.lang.reflect.RecordComponent;
import java.math.BigInteger;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Stream;

/** Random records, and their fields as the maps and lists that the dynamic decoder gives. */
final class Values {
    private Values() {}

    static Object random(RandomStruct struct, Class<?> type, Random random) throws ReflectiveOperationException {
        RecordComponent[] components = type.getRecordComponents();
        Object[] values = new Object[components.length];
        for (int i = 0; i < values.length; i++) {
            values[i] = random(struct.members().get(i), components[i].getType(), random);
        }
        return type.getConstructors()[0].newInstance(values);
    }

    /** A value of the member's type, or of that with fewer dimensions. */
    static Object random(Member member, Class<?> type, Random random) throws ReflectiveOperationException {
        if (!type.isArray()) {
            return element(member, type, random);
        }
        int most = member.lengths().get(member.rank() - 1 - type.getName().lastIndexOf('['));
        Object array = Array.newInstance(type.componentType(), member.variable() ? length(most, random) : most);
        for (int i = 0; i < Array.getLength(array); i++) {
            Array.set(array, i, random(member, type.componentType(), random));
        }
        return array;
    }

    static int length(int most, Random random) {
        return Math.clamp(random.nextInt(-most / 4, most + most / 4 + 1), 0, most);
    }

    static Map<String, Object> plain(RandomStruct struct, Object record) throws ReflectiveOperationException {
        Map<String, Object> fields = new LinkedHashMap<>();
        for (Member member : struct.members()) {
            fields.put(member.name(), plain(member, call(record, member.name())));
        }
        return fields;
    }

    /** Reads a view through its getters alone. */
    static Map<String, Object> shown(RandomStruct struct, Object view) throws ReflectiveOperationException {
        Map<String, Object> fields = new LinkedHashMap<>();
        for (Member member : struct.members()) {
            fields.put(member.name(), shown(member, view, List.of()));
        }
        return fields;
    }

    private static Object shown(Member member, Object view, List<Integer> indexes) throws ReflectiveOperationException {
        if (indexes.size() == member.rank()) {
            Object value = call(view, member.name(), indexes.toArray());
            return member.nested() == null ? plain(member, value) : shown(member.nested(), value);
        }
        int length = member.variable()
                ? (Integer) call(view, member.name() + "Length")
                : member.lengths().get(indexes.size());
        List<Object> elements = new ArrayList<>();
        for (int i = 0; i < length; i++) {
            elements.add(shown(
                    member, view, Stream.concat(indexes.stream(), Stream.of(i)).toList()));
        }
        return elements;
    }

    private static Object plain(Member member, Object value) throws ReflectiveOperationException {
        if (value.getClass().isArray()) {
            List<Object> elements = new ArrayList<>();
            for (int i = 0; i < Array.getLength(value); i++) {
                elements.add(plain(member, Array.get(value, i)));
            }
            return elements;
        }
        boolean unsigned = member.type().startsWith("@Unsigned");
        return switch (value) {
            case Byte number -> unsigned ? Byte.toUnsignedLong(number) : (long) number;
            case Short number -> unsigned ? Short.toUnsignedLong(number) : (long) number;
            case Integer number -> unsigned ? Integer.toUnsignedLong(number) : (long) number;
            case Long number when unsigned -> new BigInteger(Long.toUnsignedString(number));
            case Character character -> (long) character;
            case Enum<?> constant -> constant.name();
            case Record record -> plain(member.nested(), record);
            default -> value;
        };
    }

    private static Object element(Member member, Class<?> type, Random random) throws ReflectiveOperationException {
        return switch (type.getSimpleName()) {
            case "boolean" -> random.nextBoolean();
            case "byte" -> (byte) random.nextInt();
            case "short" -> (short) random.nextInt();
            case "char" -> (char) random.nextInt();
            case "int" -> random.nextInt();
            case "long" -> random.nextLong();
            case "float" -> (float) random.nextGaussian();
            case "double" -> random.nextGaussian();
            case "Instant" -> Instant.EPOCH.plusNanos(random.nextLong());
            case "Duration" -> Duration.ofNanos(random.nextLong());
            case "String" -> text(length(member.lengths().getFirst() - (member.variable() ? 0 : 1), random), random);
            default ->
                type.isEnum()
                        ? type.getEnumConstants()[random.nextInt(type.getEnumConstants().length)]
                        : random(member.nested(), type, random);
        };
    }

    private static String text(int bytes, Random random) {
        if (bytes == 0) {
            return "";
        }
        int width = 1 + random.nextInt(Math.min(bytes, 4));
        return List.of("x", "ü", "€", "🚗").get(width - 1) + text(bytes - width, random);
    }
}
