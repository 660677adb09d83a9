package ecal.api.struct;

import ecal.api.core.EcalException;
import java.lang.foreign.MemorySegment;
import java.util.List;
import java.util.Optional;

/** The layout of one struct. Its fields are in ascending order, do not overlap, and lie within its size. */
final class Shape implements FieldType {
    private final String name;
    private final long size;
    private final Field[] fields;
    private final boolean padded;
    private final int depth;
    private final long fieldsAtAnyDepth;

    /**
     * One field.
     *
     * @param length the number of elements, or 0 if it is no array
     */
    record Field(String name, FieldType type, int length, long offset) {
        int count() {
            return Math.max(length, 1);
        }

        long size() {
            return type.size() * count();
        }

        @Override
        public String toString() {
            return "'" + name + "' (" + type.spelling() + (length > 0 ? "[" + length + "]" : "") + " at offset "
                    + offset + ")";
        }
    }

    Shape(String name, long size, List<Field> fields) {
        this.name = name;
        this.size = size;
        this.fields = fields.toArray(Field[]::new);
        List<Shape> nested = fields.stream()
                .map(Field::type)
                .filter(Shape.class::isInstance)
                .map(Shape.class::cast)
                .toList();
        padded = fields.stream().mapToLong(Field::size).sum() != size
                || nested.stream().anyMatch(shape -> shape.padded);
        depth = 1 + nested.stream().mapToInt(Shape::depth).max().orElse(0);
        fieldsAtAnyDepth = fields.size()
                + nested.stream().mapToLong(Shape::fieldsAtAnyDepth).sum();
    }

    String name() {
        return name;
    }

    List<Field> fields() {
        return List.of(fields);
    }

    /** An array counts as one of its elements. */
    long fieldsAtAnyDepth() {
        return fieldsAtAnyDepth;
    }

    int depth() {
        return depth;
    }

    @Override
    public long size() {
        return size;
    }

    @Override
    public String spelling() {
        return "struct:" + name;
    }

    MemorySegment checkSize(MemorySegment payload) {
        if (payload.byteSize() != size) {
            throw new EcalException("it has " + payload.byteSize() + " bytes, but the struct " + name + " has " + size);
        }
        return payload;
    }

    void clearPadding(MemorySegment memory, long base) {
        if (!padded) {
            return;
        }
        long end = 0;
        for (Field field : fields) {
            clear(memory, base + end, base + field.offset());
            if (field.type() instanceof Shape nested && nested.padded) {
                for (int i = 0; i < field.count(); i++) {
                    nested.clearPadding(memory, base + field.offset() + i * nested.size);
                }
            }
            end = field.offset() + field.size();
        }
        clear(memory, base + end, base + size);
    }

    /** Describes the first place where another layout differs from this one. The names of types do not count. */
    Optional<String> firstDifference(Shape other, String path) {
        for (int i = 0; i < Math.max(fields.length, other.fields.length); i++) {
            if (i >= other.fields.length) {
                return Optional.of(path + " lacks the field " + fields[i]);
            }
            if (i >= fields.length) {
                return Optional.of(path + " has the extra field " + other.fields[i]);
            }
            Optional<String> difference = firstDifference(fields[i], other.fields[i], path);
            if (difference.isPresent()) {
                return difference;
            }
        }
        return size == other.size
                ? Optional.empty()
                : Optional.of(path + " has " + other.size + " bytes instead of " + size);
    }

    private static Optional<String> firstDifference(Field own, Field other, String path) {
        boolean samePlace =
                own.name().equals(other.name()) && own.offset() == other.offset() && own.length() == other.length();
        if (samePlace && own.type() instanceof Shape a && other.type() instanceof Shape b) {
            return a.firstDifference(b, path + "." + own.name());
        }
        if (samePlace && own.type() instanceof Enumeration a && other.type() instanceof Enumeration b) {
            return a.firstDifference(b).map(difference -> path + "." + own.name() + " " + difference);
        }
        return samePlace && own.type().equals(other.type())
                ? Optional.empty()
                : Optional.of(path + " has the field " + other + " instead of " + own);
    }

    private static void clear(MemorySegment memory, long from, long to) {
        for (long at = from; at < to; at++) {
            memory.set(StructFields.BYTE, at, (byte) 0);
        }
    }
}
