package ecal.api.struct;

import ecal.api.core.EcalException;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * The numbers that stand for an enum's constants, where they are not its ordinals or it has a {@link Fallback}. For
 * generated code. Immutable.
 *
 * @param <E> the enum
 */
@SuppressWarnings("EnumOrdinal") // It indexes the arrays.
public final class StructEnum<E extends Enum<E>> {
    private final String field;
    private final long[] stored;
    private final long[] ascending;
    private final List<E> byValue;
    private final @Nullable E fallback;

    /**
     * Pairs an enum's constants with the numbers in the descriptor.
     *
     * @param schema the struct's layout
     * @param field the position of a field that holds the enum
     * @param type the enum
     * @param fallback stands for every other number, or null
     */
    public StructEnum(StructSchema schema, int field, Class<E> type, @Nullable E fallback) {
        Shape.Field holder = schema.shape().field(field);
        this.field = schema.shape().name() + "." + holder.name();
        this.fallback = fallback;
        Map<Long, String> constants = new TreeMap<>(((FieldType.Enumeration) holder.type()).constants());
        List<String> declared =
                Arrays.stream(type.getEnumConstants()).map(Enum::name).toList();
        if (!Set.copyOf(declared).equals(Set.copyOf(constants.values()))) {
            throw new IllegalStateException("The enum " + type.getName() + " has changed since " + this.field
                    + " was generated; compile the struct again");
        }
        ascending = constants.keySet().stream().mapToLong(Long::longValue).toArray();
        byValue = constants.values().stream()
                .map(name -> Enum.valueOf(type, name))
                .toList();
        stored = new long[ascending.length];
        for (int i = 0; i < ascending.length; i++) {
            stored[byValue.get(i).ordinal()] = ascending[i];
        }
    }

    /**
     * {@return the constant that a stored number stands for}
     *
     * @param number the number in the struct
     * @throws EcalException if there is none
     */
    public E toConstant(long number) {
        int index = Arrays.binarySearch(ascending, number);
        if (index >= 0) {
            return byValue.get(index);
        }
        if (fallback == null) {
            throw StructFields.unknownConstant(field, number);
        }
        return fallback;
    }

    /**
     * {@return the number that stands for a constant}
     *
     * @param constant a value for the field
     */
    public long toStored(E constant) {
        return stored[StructFields.checkPresent(field, constant).ordinal()];
    }
}
