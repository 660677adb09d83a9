package ecal.api.struct;

import ecal.api.core.EcalException;
import java.lang.foreign.MemorySegment;
import java.util.List;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * The layout of one struct. Its fields are in ascending order, do not overlap, and lie within its size. That is the
 * fixed part of a message, which {@link StructData} may follow.
 */
final class Shape implements FieldType {
    /** Beyond every limit, and small enough to be summed up. */
    private static final long COUNTLESS = 1L << 40;

    /** To clear a larger array of a loan would cost as much as a copy. */
    static final long CLEARED_BYTES = 4096;

    private final String name;
    private final long size;
    final boolean extensible;
    private final Field[] fields;
    private final boolean padded;
    private final boolean hasData;
    final int depth;

    /** An array counts as one of its elements. */
    final long fieldsAtAnyDepth;

    /**
     * One field.
     *
     * @param length the number of elements in all dimensions, the most of a variable field, or 0 for a single value
     * @param dimensions empty unless it is a fixed array
     */
    record Field(String name, FieldType type, int length, List<Integer> dimensions, long offset) {
        boolean isVariable() {
            return length > 0 && dimensions.isEmpty();
        }

        /** Whether it or a struct in it has a variable length. */
        boolean hasData() {
            return isVariable() || elementsHaveData();
        }

        boolean elementsHaveData() {
            return type instanceof Shape nested && nested.hasData;
        }

        /** The number of its values in the struct at {@code base}. */
        int count(MemorySegment memory, long base) {
            return isVariable() ? StructData.count(memory, base + offset) : Math.max(length, 1);
        }

        /** The length of each of its dimensions in the struct at {@code base}. */
        List<Integer> lengths(MemorySegment memory, long base) {
            return isVariable() ? List.of(count(memory, base)) : dimensions;
        }

        /** What it takes of the fixed part. */
        long size() {
            return isVariable() ? StructData.SLOT_SIZE : type.size() * Math.max(length, 1);
        }

        /** The bytes after the fixed part for so many elements, without padding. Text has a terminating zero. */
        long dataSize(long count) {
            return count * type.size() + (type == Primitive.UTF8 && count > 0 ? 1 : 0);
        }

        @Override
        public String toString() {
            String lengths = isVariable()
                    ? "[<=" + length + "]"
                    : dimensions.stream().map(each -> "[" + each + "]").collect(Collectors.joining());
            return "'" + name + "' (" + type.spelling() + lengths + " at offset " + offset + ")";
        }
    }

    Shape(String name, long size, boolean extensible, List<Field> fields) {
        this.name = name;
        this.size = size;
        this.extensible = extensible;
        this.fields = fields.toArray(Field[]::new);
        List<Shape> nested = fields.stream()
                .map(Field::type)
                .filter(Shape.class::isInstance)
                .map(Shape.class::cast)
                .toList();
        padded = fields.stream().mapToLong(Field::size).sum() != size
                || nested.stream().anyMatch(shape -> shape.padded);
        hasData = fields.stream().anyMatch(Field::hasData);
        depth = 1 + nested.stream().mapToInt(shape -> shape.depth).max().orElse(0);
        fieldsAtAnyDepth = Math.min(
                COUNTLESS,
                fields.size()
                        + nested.stream()
                                .mapToLong(shape -> shape.fieldsAtAnyDepth)
                                .sum());
    }

    String name() {
        return name;
    }

    /** Whether a field at any depth has a variable length. */
    boolean hasData() {
        return hasData;
    }

    List<Field> fields() {
        return List.of(fields);
    }

    int fieldCount() {
        return fields.length;
    }

    Field field(int index) {
        return fields[index];
    }

    @Override
    public long size() {
        return size;
    }

    @Override
    public String spelling() {
        return "struct:" + name;
    }

    /** Returns the payload, or throws {@link EcalException} unless it is one whole struct. */
    MemorySegment check(MemorySegment payload) {
        if (hasData) {
            DataCheck.check(this, payload);
        } else if (payload.byteSize() != size) {
            throw new EcalException("it has " + payload.byteSize() + " bytes, but the struct " + name + " has " + size);
        }
        return payload;
    }

    /** Why a buffer of this size cannot take the struct, or null. */
    @Nullable
    String problemWith(long bufferSize) {
        long least = hasData ? StructData.padded(size) : size;
        return bufferSize == least || (hasData && bufferSize > least)
                ? null
                : "the struct " + name + " has " + (hasData ? "at least " : "") + least + " bytes, but the buffer has "
                        + bufferSize;
    }

    /** Makes arbitrary bytes a valid struct, by zeroing its padding and emptying its variable fields. */
    void prepare(MemorySegment memory, long base) {
        if (!needsPreparing()) {
            return;
        }
        long end = 0;
        for (Field field : fields) {
            StructData.zero(memory, base + end, field.offset() - end);
            if (field.isVariable()) {
                StructData.setSlot(memory, base + field.offset(), 0, 0);
            } else if (field.type() instanceof Shape nested) {
                nested.prepareEach(memory, base + field.offset(), field.count(memory, base));
            }
            end = field.offset() + field.size();
        }
        StructData.zero(memory, base + end, size - end);
    }

    /** Zeroes all but the large fixed arrays. */
    void clearSmallFields(MemorySegment memory, long base) {
        if (size <= CLEARED_BYTES) {
            StructData.zero(memory, base, size);
            return;
        }
        for (Field field : fields) {
            if (field.size() <= CLEARED_BYTES) {
                StructData.zero(memory, base + field.offset(), field.size());
            } else if (field.length() == 0 && field.type() instanceof Shape nested) {
                nested.clearSmallFields(memory, base + field.offset());
            }
        }
    }

    void prepareEach(MemorySegment memory, long start, int count) {
        for (int i = 0; i < count && needsPreparing(); i++) {
            prepare(memory, start + i * size);
        }
    }

    private boolean needsPreparing() {
        return padded || hasData;
    }
}
