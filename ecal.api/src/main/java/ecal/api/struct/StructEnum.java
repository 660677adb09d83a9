package ecal.api.struct;

import ecal.api.core.EcalException;
import java.util.Arrays;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * The numbers that a descriptor gives an enum's constants. They are paired by name, because the enum may have changed
 * since the struct was compiled. For generated code. Immutable.
 *
 * @param <E> the enum
 */
@SuppressWarnings("EnumOrdinal") // It indexes the enum as it is now.
public final class StructEnum<E extends Enum<E>> {
    private static final int ABSENT = -1;

    private final String field;
    private final Class<E> type;
    private final @Nullable String fallbackName;
    private final @Nullable E fallback;

    // In the order of the numbers.
    private final long[] numbers;
    private final String[] names;
    private final @Nullable E[] constants;

    /** For each ordinal, the place in that order. */
    private final int[] places;

    /**
     * Pairs an enum's constants with the numbers in the descriptor.
     *
     * @param schema the struct's layout
     * @param field the position of a field that holds the enum
     * @param type the enum
     * @param fallback the name of the constant that stands for every other number, or null
     */
    public StructEnum(StructSchema schema, int field, Class<E> type, @Nullable String fallback) {
        Shape.Field holder = schema.shape().field(field);
        Map<Long, String> announced = new TreeMap<>(((FieldType.Enumeration) holder.type()).constants());
        E[] declared = type.getEnumConstants();
        Map<String, E> byName = Arrays.stream(declared).collect(Collectors.toMap(Enum::name, constant -> constant));
        this.field = schema.shape().name() + "." + holder.name();
        this.type = type;
        this.fallback = fallback == null ? null : byName.get(fallback);
        fallbackName = fallback;
        numbers = announced.keySet().stream().mapToLong(Long::longValue).toArray();
        names = announced.values().toArray(String[]::new);
        constants = Arrays.copyOf(declared, names.length);
        places = new int[declared.length];
        Arrays.fill(places, ABSENT);
        for (int place = 0; place < names.length; place++) {
            E constant = byName.get(names[place]);
            constants[place] = constant;
            if (constant != null) {
                places[constant.ordinal()] = place;
            }
        }
    }

    /**
     * {@return the constant that a stored number stands for}
     *
     * @param number the number in the struct
     * @throws EcalException if there is none
     */
    public E toConstant(long number) {
        boolean isPlace = number >= 0 && number < numbers.length && numbers[(int) number] == number;
        int place = isPlace ? (int) number : Arrays.binarySearch(numbers, number);
        E constant = place >= 0 ? constants[place] : fallback;
        if (constant != null) {
            return constant;
        }
        throw new EcalException(
                place >= 0 || fallbackName != null
                        ? changed((place >= 0 ? "holds " + names[place] : "falls back on " + fallbackName)
                                + ", which the enum " + type.getName() + " has lost")
                        : field + " holds " + number
                                + ", for which its enum has no constant; add it, or mark a constant with @Fallback, and compile the struct again");
    }

    /**
     * {@return the number that stands for a constant}
     *
     * @param constant a value for the field
     * @throws IllegalArgumentException if the descriptor has none
     */
    public long toStored(E constant) {
        int place = places[StructFields.checkPresent(field, constant).ordinal()];
        if (place == ABSENT) {
            throw new IllegalArgumentException(
                    changed("cannot hold " + constant.name() + ", which the enum " + type.getName() + " has gained"));
        }
        return numbers[place];
    }

    private String changed(String problem) {
        return field + " " + problem + " since the struct was compiled; compile it again, in a clean build";
    }
}
